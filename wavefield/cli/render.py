"""`wavefield render`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from wavefield.base.atomic import lock_for_writing
from wavefield.cli.options import SEA_HELP, SeaOptions, open_sea
from wavefield.cli.picture import PictureOptions, picture_arguments


def render(
    sea: Annotated[str | None, Parameter(help=SEA_HELP)] = None,
    /,
    *,
    output: Annotated[Path, Parameter(name=["--output", "-o"])],
    duration: float = 10.0,
    fps: float = 30.0,
    loop: bool = False,
    camera: str | None = None,
    quality: str = "high",
    picture: PictureOptions | None = None,
    options: SeaOptions | None = None,
) -> None:
    """Write a video or a picture of a sea. No display is needed.

    Parameters
    ----------
    output
        The file to write: .mp4, .webm, .gif, .png, or numbered pictures such as frame-%04d.png.
    duration
        In s.
    fps
        Frames a second.
    loop
        Move the frequencies so that the end meets the start.
    camera
        fixed or orbit. If not given, it follows a scene's keyframes, or else is fixed.
    quality
        low, medium, high or ultra.
    """
    shown = picture_arguments(picture, camera=camera, quality=quality)
    with lock_for_writing(output):
        from wavefield.graphics import api

        print(api.render(open_sea(sea, options), output, duration=duration, fps=fps, loop=loop, **shown))
