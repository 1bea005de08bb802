"""The checked values that define a sea. `Sea` adds its methods, and the modules that those use take this class."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.seas.free_waves import Gauge
from wavefield.seas.physics import BlockedWaves, Physics, check_physics, keep_onshore, shift_by_current, steepen_wave
from wavefield.seas.summary import Summary, summarize
from wavefield.theory.bed import is_sloping
from wavefield.theory.change import History
from wavefield.theory.dispersion import DENSITY, GRAVITY, OMEGA_RANGE, solve_wavenumber
from wavefield.theory.features import check_features
from wavefield.theory.lattice import nearest_on_lattice
from wavefield.theory.stream_function import SteepWave
from wavefield.theory.wall import Wall

MAX_COMPONENTS = 1_000_000
MAX_AMPLITUDE = 1e6  # keeps every field within float32's range
COLUMNS = ("amplitude", "omega", "heading", "phase")
WATER = ("depth", "gravity", "density")
PHYSICS = vars(Physics())  # the names, with their defaults

AnySea = TypeVar("AnySea", bound="SeaDefinition")


class DesignCrest(NamedTuple):
    height: float
    x: float
    y: float
    time: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SeaDefinition(Physics):
    """The components, the water that they are in, and the physics that they obey."""

    amplitude: Floats
    omega: Floats
    heading: Floats
    phase: Floats
    depth: float = math.inf
    gravity: float = GRAVITY
    density: float = DENSITY
    _history: History | None = None  # if it changes with time; `amplitude` is then the greatest that each reaches
    _next_record: float | None = None  # if it is one record of a file, the seconds from one to the next there
    wavenumber: Floats = field(init=False)
    _steep: SteepWave | None = field(init=False, default=None)
    _wall: Wall | None = field(init=False, default=None)  # if `with_wall` made it
    _blocked: BlockedWaves = field(init=False)  # in making this very sea
    _crest: DesignCrest | None = field(init=False, default=None)  # if `with_crest` made it
    _gauge: Gauge | None = field(init=False, default=None)  # if it is a record, and still holds its bound waves

    def __post_init__(self) -> None:
        columns = self._check_columns()
        gravity, density = checks.gravity(self.gravity), checks.number("density", self.density, above=0, most=1e6)
        physics = check_physics(self)
        depth = checks.water_depth(self.depth if self.bed is None else self.bed.depth[0])
        self.__dict__.update(physics, depth=depth, gravity=gravity, density=density)
        if self.bed is not None:
            check_features(self, "bed")
        if self.is_steep:
            check_features(self, "steep")
        if self.lattice is not None:
            check_features(self, "tile")

        history, blocked = self._history, BlockedWaves()
        if is_sloping(self.bed):
            columns, history, blocked = keep_onshore(columns, history)
        elif self.current is not None and self.doppler:
            columns, history, blocked = shift_by_current(columns, history, self.current, depth, gravity)
        self.__dict__.update(_history=history, _blocked=blocked)
        if "wavenumber" not in columns:
            columns["wavenumber"] = solve_wavenumber(columns["omega"], depth, gravity)
        if self.lattice is not None:
            columns["wavenumber"], _ = nearest_on_lattice(columns["wavenumber"], columns["heading"], self.lattice)
        if self.is_steep:
            wave = self.__dict__["_steep"] = steepen_wave(columns, self, depth, gravity)
            columns["wavenumber"] = np.array([wave.wavenumber])
        # An array over bytes cannot be made writable again.
        self.__dict__.update({key: np.frombuffer(row.tobytes()) for key, row in columns.items()})

    def _check_columns(self) -> dict[str, Floats]:
        lowest, highest = OMEGA_RANGE
        columns = {
            "amplitude": checks.series("amplitude", self.amplitude, least=0, most=MAX_AMPLITUDE),
            "omega": checks.series("omega", self.omega, above=0, least=lowest, most=highest),
            "heading": checks.series("heading", self.heading),
            "phase": checks.series("phase", self.phase),
        }
        lengths = {name: len(values) for name, values in columns.items() if values.ndim}
        if len(set(lengths.values())) > 1:
            listed = ", ".join(f"{name} has {length}" for name, length in lengths.items())
            raise InputError(f"the component arrays must have the same length, but {listed}")
        count = checks.whole_number("components", max(lengths.values(), default=1), most=MAX_COMPONENTS)
        if self._history and (listed_count := self._history.energy.shape[1]) != count:
            raise InputError(f"the records have energies for {listed_count:,} components, and the sea has {count:,}")
        return {key: np.broadcast_to(row, count) for key, row in columns.items()}

    def __len__(self) -> int:
        return len(self.amplitude)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SeaDefinition):
            return NotImplemented
        alike = all(getattr(self, name) == getattr(other, name) for name in (*WATER, *PHYSICS, "_history"))
        return alike and all(np.array_equal(getattr(self, name), getattr(other, name)) for name in COLUMNS)

    def __hash__(self) -> int:
        return hash((self.omega.tobytes(), self.depth))

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in (*COLUMNS, *WATER, *PHYSICS, "_history", "_gauge", "_wall")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()

    @cached_property
    def _summary(self) -> Summary:
        """That of the highest record, for a sea that changes."""
        amplitude = self.amplitude if self._history is None else self._amplitude_at(self._highest_time)
        return summarize(amplitude, self.omega, self.heading, self.phase)

    @cached_property
    def _highest_time(self) -> float:
        return float(self._history.time[self._history.find_highest(self.amplitude)]) if self._history else 0.0

    def _amplitude_at(self, time: float) -> Floats:
        return self.amplitude * self._history.energy_at(time)[0] ** 0.5 if self._history else self.amplitude
