"""`wavefield view`."""

from typing import Annotated

from cyclopts import Parameter

from wavefield.cli.options import SEA_HELP, SeaOptions, open_sea
from wavefield.cli.picture import PictureOptions, picture_arguments


def view(
    sea: Annotated[str | None, Parameter(help=SEA_HELP)] = None,
    /,
    *,
    quality: str | None = None,
    panel: Annotated[bool, Parameter(negative="--no-panel")] = True,
    fullscreen: bool = False,
    picture: PictureOptions | None = None,
    options: SeaOptions | None = None,
) -> None:
    """Show a sea live in a window. Press ? there for the controls.

    Parameters
    ----------
    quality
        low, medium, high or ultra. It adapts to the machine if not given.
    panel
        Start with the lecture panel open. The key m folds it away.
    fullscreen
        Fill the screen, as the key f does.
    """
    from wavefield.graphics import api

    shown = picture_arguments(picture, quality=quality)
    api.view(open_sea(sea, options), panel=panel, fullscreen=fullscreen, **shown)
