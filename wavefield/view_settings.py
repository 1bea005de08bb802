"""How a sea is shown: what `view` and `render` take as keywords, and a scene file keeps in its [view] table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, TypedDict, get_args

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError

ViewName = Literal["cutaway", "ocean", "section", "cloud", "underwater"]
QualityName = Literal["low", "medium", "high", "ultra"]
SkyName = Literal["noon", "sunset", "overcast"]
Colouring = Literal["speed", "pressure"]
CameraPath = Literal["fixed", "orbit"]
Pair = Sequence[float] | Floats

VIEWS: tuple[ViewName, ...] = get_args(ViewName)

_BOUNDS: dict[str, checks.Bounds] = {
    "time": {},
    "azimuth": {},
    "elevation": {"least": 1, "most": 89},
    "zoom": {"least": 0.1, "most": 20},
    "span": {"above": 0, "least": 1e-6, "most": 1e9},
    "floor": {"above": 0, "least": 1e-9, "most": 1e9},
    "exaggeration": {"least": 0.01, "most": 1e9},
    "pile": {"above": 0, "least": 1e-6, "most": 1e9},
}
_PAIRS: dict[str, checks.Bounds] = {"pan": {}, "centre": {}, "probe": {}, "sun": {}, "body": {"above": 0}}
_WORDS = {"sky": get_args(SkyName), "colour": get_args(Colouring)}
MOST_PARTICLES = 1_000_000
# A camera and scales suit only the view that they were set for; these values leave them to the view.
OWN_TO_A_VIEW: dict[str, Any] = {"zoom": 1.0, "pan": (0.0, 0.0)} | dict.fromkeys(
    ("azimuth", "elevation", "span", "floor", "exaggeration")
)
# The views that use a setting, where not all do.
USED_BY: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("azimuth", "elevation"), ("cutaway", "ocean", "cloud", "underwater")),
    **dict.fromkeys(("floor", "drift"), ("cutaway", "section", "cloud")),
    **dict.fromkeys(("body", "arrows", "pressure"), ("cutaway", "section")),
    **dict.fromkeys(("particles", "colour", "dye"), ("cloud",)),
    **dict.fromkeys(("envelope", "parts"), ("section",)),
    **dict.fromkeys(("sky", "sun"), ("ocean", "underwater")),
    "orbits": ("cutaway", "section", "cloud", "underwater"),
    "probe": ("cutaway",),
    "buoy": ("ocean",),
    "pile": ("cutaway", "ocean"),
}
_TOLERATED = {("ocean", "pressure"), ("ocean", "orbits")}  # released programs may give these, to no effect
STEEPEST_OVER_OCEAN = 30.0
_SWITCHES = ("pressure", "orbits", "arrows", "drift", "labels", "dye", "envelope", "parts", "buoy")


def within_bounds(name: str, value: float) -> float:
    """The nearest value that the setting takes, so that what a view chooses for itself can be saved."""
    return min(max(value, _BOUNDS[name]["least"] or 0), _BOUNDS[name]["most"] or value)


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
    centre: Pair | None
    particles: int | None
    colour: Colouring | None
    dye: bool | None
    envelope: bool | None
    parts: bool | None
    sky: SkyName | None
    sun: Pair | None
    buoy: bool | None
    pile: float | None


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
    centre: tuple[float, float] | None = None  # x and y of the middle of the view, in m
    particles: int | None = None  # in the cloud
    colour: Colouring | None = None  # of the cloud's particles
    dye: bool | None = None  # sheets of marked water in the cloud
    envelope: bool | None = None  # of the waves in the section, with markers that move at c and c_g
    parts: bool | None = None  # the strongest components, drawn apart above the section
    sky: SkyName | None = None
    sun: tuple[float, float] | None = None  # azimuth and elevation, in degrees
    buoy: bool | None = None
    pile: float | None = None  # the radius of an upright cylinder at the centre, in m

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
            elif name in _WORDS:
                checks.choice(name, value, _WORDS[name])
            elif name == "particles":
                self.__dict__[name] = checks.whole_number(name, value, most=MOST_PARTICLES)
            elif name in _SWITCHES and not isinstance(value, bool):
                raise InputError(f"{name} must be true or false; got {value!r:.60}")
        if self.sun:
            checks.number("the sun's elevation", self.sun[1], least=1, most=90)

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
        for name, views in USED_BY.items():
            given = changes.get(name) is not None and changes[name] is not False
            if given and settings.view not in views and (settings.view, name) not in _TOLERATED:
                raise InputError(f"{name} does not apply to the {settings.view} view")
        if settings.view == "ocean" and changes.get("elevation") is not None:
            checks.number("elevation in the ocean view", settings.elevation, most=STEEPEST_OVER_OCEAN)
        return settings

    def table(self) -> dict[str, Any]:
        """The settings that are set; `ViewSettings().updated(table)` gives them back."""
        return {name: value for name, value in vars(self).items() if value is not None}
