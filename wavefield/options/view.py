"""How a sea is shown: the keywords and flags of `view` and `render`, and the keys of a scene's [view] table."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, make_dataclass, replace
from typing import Annotated, Any, Literal, NamedTuple, TypedDict, get_args

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.options.declaration import Option, read_options

ViewName = Literal["cutaway", "ocean", "section", "cloud", "underwater"]
QualityName = Literal["low", "medium", "high", "ultra"]
SkyName = Literal["noon", "sunset", "overcast"]
Colouring = Literal["speed", "pressure"]
Background = Literal["dark", "light", "transparent"]
CameraName = Literal["fixed", "orbit"]
CameraFunction = Callable[[float], Mapping[str, Any]]  # from the sea's time to some of the `CAMERA` settings
CameraPath = CameraName | Sequence[Mapping[str, Any]] | CameraFunction
Pair = Sequence[float] | Floats

VIEWS: tuple[ViewName, ...] = get_args(ViewName)
CAMERA = ("azimuth", "elevation", "zoom", "pan", "eye", "look", "fov")  # the settings that a path can move
MOST_PARTICLES = 1_000_000
STEEPEST_OVER_OCEAN = 30.0  # degrees of the camera's elevation

_IN_PERSPECTIVE: tuple[ViewName, ...] = ("cutaway", "ocean", "cloud", "underwater")
_WITH_A_FLOOR: tuple[ViewName, ...] = ("cutaway", "section", "cloud")
_WITH_A_CUT_FACE: tuple[ViewName, ...] = ("cutaway", "section")
_OUTDOORS: tuple[ViewName, ...] = ("ocean", "underwater")
_LENGTHS = {"above": 0, "least": 1e-6, "most": 1e9}
_TOLERATED = {("ocean", "pressure"), ("ocean", "orbits")}  # released programs may give these, to no effect


@dataclass(frozen=True)
class Setting(Option):
    _: KW_ONLY
    default: Any = None  # None leaves it to the view, which takes it from the sea
    views: tuple[ViewName, ...] = VIEWS  # those that use it
    reset_by: tuple[Literal["view", "sea"], ...] = ()  # a change of these puts it back to its default
    scene_version: int = 1  # the first version of the scene format that has it
    has_flag: bool = True


class ViewOptions(TypedDict, total=False):
    """The keywords of `view`, `render` and `frames`. None leaves a setting as it is."""

    view: Annotated[
        ViewName | None,
        Setting(f"{VIEWS[0]} (the default), {', '.join(VIEWS[1:-1])} or {VIEWS[-1]}.", default=VIEWS[0]),
    ]
    time: Annotated[float | None, Setting("The sea's time in the first frame, in s.", default=0.0)]
    azimuth: Annotated[
        float | None,
        Setting(
            "Where the camera stands: degrees counter-clockwise from +x.", views=_IN_PERSPECTIVE, reset_by=("view",)
        ),
    ]
    elevation: Annotated[
        float | None,
        Setting(
            "How steeply the camera looks down, in degrees.",
            bounds={"least": 1, "most": 89},
            views=_IN_PERSPECTIVE,
            reset_by=("view",),
        ),
    ]
    zoom: Annotated[
        float | None, Setting("Above 1 is closer.", default=1.0, bounds={"least": 0.1, "most": 20}, reset_by=("view",))
    ]
    pan: Annotated[
        Pair | None,
        Setting("Right and up, in picture heights.", default=(0.0, 0.0), count=2, reset_by=("view",), has_flag=False),
    ]
    span: Annotated[
        float | None, Setting("The length of water shown, in m.", bounds=_LENGTHS, reset_by=("view", "sea"))
    ]
    floor: Annotated[
        float | None,
        Setting(
            "The depth of water shown, in m.",
            bounds=_LENGTHS | {"least": 1e-9},
            views=_WITH_A_FLOOR,
            reset_by=("view", "sea"),
        ),
    ]
    exaggeration: Annotated[
        float | None,
        Setting(
            "Of the waves and orbits; 1 is true scale.", bounds={"least": 0.01, "most": 1e9}, reset_by=("view", "sea")
        ),
    ]
    probe: Annotated[
        Pair | None, Setting("X,Y of the probe, in m.", count=2, signed=True, views=("cutaway",), reset_by=("sea",))
    ]
    body: Annotated[
        Pair | None,
        Setting(
            "HALF_BEAM,DRAFT of a floating section, in m.",
            count=2,
            bounds={"above": 0},
            views=_WITH_A_CUT_FACE,
            reset_by=("sea",),
        ),
    ]
    pressure: Annotated[
        bool | None, Setting("Colour the water by dynamic pressure.", default=True, views=_WITH_A_CUT_FACE)
    ]
    orbits: Annotated[
        bool | None, Setting("Show particles on their orbits.", default=True, views=(*_WITH_A_FLOOR, "underwater"))
    ]
    arrows: Annotated[bool | None, Setting("Show velocity arrows.", views=_WITH_A_CUT_FACE)]
    drift: Annotated[
        bool | None,
        Setting("Let particles move with the Stokes drift and current.", default=False, views=_WITH_A_FLOOR),
    ]
    labels: Annotated[bool | None, Setting("Show the title, figures, scales and panel.")]
    centre: Annotated[
        Pair | None,
        Setting("X,Y of the middle of the view, in m.", count=2, signed=True, reset_by=("sea",), scene_version=2),
    ]
    particles: Annotated[
        int | None,
        Setting(
            "How many in the cloud: 50,000 unless given, a million at most.",
            bounds={"most": MOST_PARTICLES},
            views=("cloud",),
            scene_version=2,
        ),
    ]
    colour: Annotated[
        Colouring | None,
        Setting("What the cloud's colours show: speed or pressure.", views=("cloud",), scene_version=2),
    ]
    dye: Annotated[bool | None, Setting("Mark sheets of water in the cloud.", views=("cloud",), scene_version=2)]
    envelope: Annotated[
        bool | None,
        Setting(
            "Draw the envelope of the waves in the section.", views=("section",), reset_by=("sea",), scene_version=2
        ),
    ]
    parts: Annotated[
        bool | None,
        Setting(
            "Draw the strongest components above the section.", views=("section",), reset_by=("sea",), scene_version=2
        ),
    ]
    sky: Annotated[
        SkyName | None,
        Setting("noon, sunset or overcast; it follows the sea unless given.", views=_OUTDOORS, scene_version=2),
    ]
    sun: Annotated[
        Pair | None,
        Setting("AZIMUTH,ELEVATION of the sun, in degrees.", count=2, signed=True, views=_OUTDOORS, scene_version=2),
    ]
    buoy: Annotated[bool | None, Setting("Float a buoy of known size in the ocean.", views=("ocean",), scene_version=2)]
    pile: Annotated[
        float | None,
        Setting(
            "The radius, in m, of a pile at the centre that scatters the waves.",
            bounds=_LENGTHS,
            views=("cutaway", "ocean"),
            reset_by=("sea",),
            scene_version=3,
        ),
    ]
    markers: Annotated[
        bool | None,
        Setting(
            "Move markers at c and c_g along the section; they follow the envelope unless given.",
            views=("section",),
            reset_by=("sea",),
            scene_version=4,
        ),
    ]
    background: Annotated[Background | None, Setting("dark (the default), light or transparent.", scene_version=4)]
    eye: Annotated[
        Pair | None,
        Setting(
            "X,Y,Z of the camera, in m, with z up from still water.",
            count=3,
            signed=True,
            bounds={"least": -1e9, "most": 1e9},
            views=_OUTDOORS,
            reset_by=("view", "sea"),
            scene_version=4,
        ),
    ]
    look: Annotated[
        Pair | None,
        Setting(
            "HEADING,PITCH,ROLL of the camera, in degrees: counter-clockwise from +x, up, and right side down.",
            count=3,
            signed=True,
            views=_OUTDOORS,
            reset_by=("view",),
            scene_version=4,
        ),
    ]
    fov: Annotated[
        float | None,
        Setting(
            "The camera's vertical field of view, in degrees.",
            bounds={"least": 5, "most": 120},
            views=_OUTDOORS,
            reset_by=("view",),
            scene_version=4,
        ),
    ]


SETTINGS: dict[str, Setting] = read_options(ViewOptions)
USED_BY = {name: setting.views for name, setting in SETTINGS.items()}
# A camera and scales suit only the view or the sea that they were set for. These values leave them to the next.
OWN_TO_A_VIEW = {name: setting.default for name, setting in SETTINGS.items() if "view" in setting.reset_by}
OWN_TO_A_SEA = {name: setting.default for name, setting in SETTINGS.items() if "sea" in setting.reset_by}


class Keyframe(NamedTuple):
    time: float  # the sea's, in s
    camera: tuple[tuple[str, Any], ...]  # names and checked values

    def table(self) -> dict[str, Any]:
        return {"time": self.time, **dict(self.camera)}


_SettingFields: Any = make_dataclass(
    "SettingFields",
    [(name, setting.annotation, setting.default) for name, setting in SETTINGS.items()]
    + [("keyframes", tuple[Keyframe, ...], ())],
    frozen=True,
    kw_only=True,
)


def within_bounds(name: str, value: float) -> float:
    """The nearest value that the setting takes, so that what a view chooses for itself can be saved."""
    bounds = SETTINGS[name].bounds
    return min(max(value, bounds["least"]), bounds["most"])


class ViewSettings(_SettingFields):
    """A checked value for each of `ViewOptions`, as an attribute of the same name. Pairs are held as tuples.

    `keyframes` are the camera's path, in order of time.
    """

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        for name, setting in SETTINGS.items():
            if (value := getattr(self, name)) is not setting.default:
                self.__dict__[name] = setting.check(value)
        if self.sun:
            checks.number("the sun's elevation", self.sun[1], least=1, most=90)
        if self.look:
            checks.number("the pitch in look", self.look[1], least=-90, most=90)
        if self.eye and self.view in _OUTDOORS and not (self.eye[2] > 0 if self.view == "ocean" else self.eye[2] < 0):
            side, other = ("above", "underwater") if self.view == "ocean" else ("below", "ocean")
            raise InputError(
                f"the {self.view} view needs an eye {side} still water, z = 0; got z = {self.eye[2]:g} m. "
                f"The {other} view shows the other side"
            )

    def at(self, time: float) -> "ViewSettings":
        """A copy at another time. It is made for every frame, so nothing is checked again."""
        later = object.__new__(ViewSettings)
        later.__dict__.update(self.__dict__, time=time)
        return later

    def with_changes(self, changes: Mapping[str, Any]) -> "ViewSettings":
        """A copy with the changes that are not None. A misspelt name is an error with a suggestion."""
        for name in changes:
            checks.choice("view setting", name, SETTINGS)
        base = self
        if changes.get("view") not in (None, self.view):
            base = replace(self, **OWN_TO_A_VIEW, keyframes=())
        return replace(base, **{name: value for name, value in changes.items() if value is not None})

    def with_overrides(self, changes: Mapping[str, Any]) -> "ViewSettings":
        """As `with_changes`, but a change that the view would ignore is refused.

        A setting that is given no longer follows the keyframes.
        """
        settings, names = self.with_changes(changes), [name for name in changes if changes[name] is not None]
        kept = ((time, tuple(each for each in camera if each[0] not in names)) for time, camera in settings.keyframes)
        settings.__dict__["keyframes"] = tuple(Keyframe(time, camera) for time, camera in kept if camera)
        settings._refuse_overruled(names)
        for name, views in USED_BY.items():
            given = changes.get(name) is not None and changes[name] is not False
            if given and settings.view not in views and (settings.view, name) not in _TOLERATED:
                raise InputError(f"{name} does not apply to the {settings.view} view")
        if settings.view == "ocean" and changes.get("elevation") is not None:
            checks.number("elevation in the ocean view", settings.elevation, most=STEEPEST_OVER_OCEAN)
        return settings

    def list_overruled(self) -> dict[str, str]:
        """The settings that have no effect, each with the one that takes its place."""
        moved = {name for keyframe in self.keyframes for name, _ in keyframe.camera}
        aimed = ("elevation", "azimuth") if self.view == "underwater" else ("elevation",)
        overruled = dict.fromkeys(aimed if self.look or "look" in moved else (), "look")
        placed = ("azimuth", "elevation", "pan", "span")
        return overruled | dict.fromkeys(placed if self.eye or "eye" in moved else (), "eye")

    def _refuse_overruled(self, given: Collection[str]) -> None:
        for name, other in self.list_overruled().items():
            if name in given and self.view in _OUTDOORS:
                raise InputError(f"{name} has no effect on a camera that has its {other} set; drop one of the two")

    def table(self) -> dict[str, Any]:
        """The settings that are set; `ViewSettings().with_changes(table)` gives them back."""
        return {name: value for name, value in vars(self).items() if value is not None and name in SETTINGS}
