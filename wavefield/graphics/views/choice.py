"""The views by name, and how finely they are planned."""

import importlib
import math

from wavefield.errors import warn
from wavefield.graphics.drawing.picture import Quality, Size, View
from wavefield.graphics.views.scales import centre_sea
from wavefield.graphics.views.slab.barrier import stand_wall_at_an_end
from wavefield.graphics.views.slab.ground import bring_shore_into_view
from wavefield.options.view import ViewSettings
from wavefield.seas.sea import Sea
from wavefield.theory.features import check_features

# The detail for pictures up to each multiple of 1000 × 720, and for larger ones.
_DETAIL_UP_TO = {0.6: 0.7, 1.4: 1.0, 2.4: 1.5, float("inf"): 2.2}
_MOST_DETAIL = 2.6


def detail_for(quality: Quality, size: Size) -> float:
    """How fine a view's grids are. They grow with the picture in a few steps, so a resized window seldom replans."""
    scale = min(size[1] / 720, size[0] / 1000)
    by_size = next(detail for limit, detail in _DETAIL_UP_TO.items() if scale < limit)
    return min(quality.detail * by_size, _MOST_DETAIL)


def make_view(sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None = None) -> View:
    """Plan the view that the settings name. Its class has that name, in a module of that name.

    It needs no OpenGL, so a live window can do this in the background.
    """
    check_features(sea, settings.view)
    if settings.drift:
        check_drift(sea)
    module = importlib.import_module(f"{__package__}.{settings.view}")
    settings = bring_shore_into_view(sea, stand_wall_at_an_end(sea, settings))
    moved = sea if settings.centre is None else centre_sea(sea, settings.centre)  # every view works about the origin
    return getattr(module, settings.view.title())(moved, settings, title, detail, loop)


def check_drift(sea: Sea) -> None:
    if not sea.is_steep:  # whose drift the views trace for themselves
        check_features(sea, "drift")


def warn_if_probe_moved(settings: ViewSettings, view: View) -> None:
    kept = view.complete_settings(settings)
    if settings.probe and kept.probe and kept.span and math.dist(settings.probe, kept.probe) > 1e-6 * kept.span:
        asked, moved = ("({:.9g}, {:.9g}) m".format(*place) for place in (settings.probe, kept.probe))
        warn(
            f"the probe at {asked} is outside the block, so it was moved to {moved}; "
            "move the block there with centre, or widen its span"
        )
