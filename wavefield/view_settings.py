"""How a sea is shown: what `view` and `render` take as keywords, and a scene file keeps in its [view] table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, TypedDict, get_args

from wavefield import checks
from wavefield.checks import Floats
from wavefield.errors import InputError

ViewName = Literal["cutaway", "ocean", "section"]
QualityName = Literal["low", "medium", "high", "ultra"]
CameraPath = Literal["fixed", "orbit"]
Pair = Sequence[float] | Floats

VIEWS: tuple[ViewName, ...] = get_args(ViewName)

_BOUNDS: dict[str, checks.Bounds] = {
    "time": {},
    "azimuth": {},
    "elevation": {"least": 1, "most": 89},
    "zoom": {"least": 0.1, "most": 20},
    "span": {"above": 0, "least": 1e-3, "most": 1e7},
    "floor": {"above": 0, "least": 1e-4, "most": 1e7},
    "exaggeration": {"least": 0.01, "most": 1e4},
}
_PAIRS: dict[str, checks.Bounds] = {"pan": {}, "probe": {}, "body": {"above": 0}}
# A camera and scales suit only the view that they were set for; these values leave them to the view.
OWN_TO_A_VIEW: dict[str, Any] = {"zoom": 1.0, "pan": (0.0, 0.0)} | dict.fromkeys(
    ("azimuth", "elevation", "span", "floor", "exaggeration")
)
_IGNORED_BY = {"ocean": ("floor", "probe", "body", "arrows", "drift"), "section": ("azimuth", "elevation", "probe")}
STEEPEST_OVER_OCEAN = 30.0
_SWITCHES = ("pressure", "orbits", "arrows", "drift", "labels")


class ViewOptions(TypedDict, total=False):
    """The settings as keywords of `view`, `render` and `frames`. None leaves one as it is."""

    time: float | None
    azimuth: float | None
    elevation: float | None
    zoom: float | None
    pan: Pair | None
    span: float | None
    floor: float | None
    exaggeration: float | None
    probe: Pair | None
    body: Pair | None
    pressure: bool | None
    orbits: bool | None
    arrows: bool | None
    drift: bool | None
    labels: bool | None


@dataclass(frozen=True, kw_only=True)
class ViewSettings:
    """None leaves a setting to the view, which takes it from the sea."""

    view: ViewName = "cutaway"
    time: float = 0.0  # of the first frame, in s
    azimuth: float | None = None  # where the camera stands, in degrees counter-clockwise from +x
    elevation: float | None = None  # degrees above the horizontal
    zoom: float = 1.0
    pan: tuple[float, float] = (0.0, 0.0)  # right and up, in picture heights
    span: float | None = None  # the length of water shown, in m
    floor: float | None = None  # the depth of water shown, in m
    exaggeration: float | None = None  # how many times too large the wave motion is drawn
    probe: tuple[float, float] | None = None  # x and y, in m
    body: tuple[float, float] | None = None  # half-beam and draft of a floating section, in m
    pressure: bool = True
    orbits: bool = True
    arrows: bool | None = None
    drift: bool = False
    labels: bool | None = None

    def __post_init__(self) -> None:
        checks.choice("view", self.view, VIEWS)
        for setting in fields(self):
            name, value = setting.name, getattr(self, setting.name)
            if value is None and setting.default is None:
                continue
            if name in _BOUNDS:
                self.__dict__[name] = checks.number(name, value, **_BOUNDS[name])
            elif name in _PAIRS:
                pair = checks.numbers(name, value, **_PAIRS[name])
                if pair.shape != (2,):
                    raise InputError(f"{name} must be two numbers; got {value!r:.60}")
                self.__dict__[name] = tuple(pair.tolist())
            elif name in _SWITCHES and not isinstance(value, bool):
                raise InputError(f"{name} must be true or false; got {value!r:.60}")

    def updated(self, changes: Mapping[str, Any]) -> "ViewSettings":
        """A copy with the changes that are not None. A misspelt name is an error with a suggestion."""
        for name in changes:
            checks.choice("view setting", name, [setting.name for setting in fields(self)])
        base = self
        if changes.get("view") not in (None, self.view):
            base = replace(self, **OWN_TO_A_VIEW)
        return replace(base, **{name: value for name, value in changes.items() if value is not None})

    def overridden(self, changes: Mapping[str, Any]) -> "ViewSettings":
        """As `updated`, but a change that the view would ignore is refused."""
        settings = self.updated(changes)
        for name in _IGNORED_BY.get(settings.view, ()):
            if changes.get(name) is not None and changes[name] is not False:
                raise InputError(f"{name} does not apply to the {settings.view} view")
        if settings.view == "ocean" and changes.get("elevation") is not None:
            checks.number("elevation in the ocean view", settings.elevation, most=STEEPEST_OVER_OCEAN)
        return settings

    def table(self) -> dict[str, Any]:
        """The settings that are set; `ViewSettings().updated(table)` gives them back."""
        return {name: value for name, value in vars(self).items() if value is not None}
