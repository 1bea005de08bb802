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
    picture: PictureOptions | None = None,
    options: SeaOptions | None = None,
) -> None:
    """Show a sea live in a window. Press ? there for the controls.

    Parameters
    ----------
    quality
        low, medium, high or ultra. It adapts to the machine if not given.
    """
    from wavefield.graphics import api

    shown = picture_arguments(picture, quality=quality)
    api.view(open_sea(sea, options), **shown)
