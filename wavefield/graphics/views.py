"""The views by name."""

from collections.abc import Callable

from wavefield.graphics.cutaway import Cutaway
from wavefield.graphics.ocean import Ocean
from wavefield.graphics.picture import Quality, Size, View
from wavefield.graphics.section import Section
from wavefield.seas.sea import Sea
from wavefield.view_settings import ViewSettings

_VIEWS: dict[str, Callable[..., View]] = {"cutaway": Cutaway, "ocean": Ocean, "section": Section}


def detail_for(quality: Quality, size: Size) -> float:
    """Grids grow with the picture, in a few steps, so that resizing a window seldom plans them again."""
    scale = min(size[1] / 720, size[0] / 1000)
    return min(quality.detail * (0.7 if scale < 0.6 else 1.0 if scale < 1.4 else 1.5 if scale < 2.4 else 2.2), 2.6)


def make_view(sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None = None) -> View:
    """Plan a view. It needs no OpenGL, so a live window can do this in the background."""
    return _VIEWS[settings.view](sea, settings, title, detail, loop)
