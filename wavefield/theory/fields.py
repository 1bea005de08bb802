"""The field table: field = Re Σ gain · profile(z) · exp(iθ), over the modes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wavefield.base.arrays import namespace_of
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import Profile

FieldName = Literal[
    "eta", "slope_x", "slope_y", "potential", "dynamic_pressure", "total_pressure",
    "velocity", "u", "v", "w",
    "acceleration", "acceleration_x", "acceleration_y", "acceleration_z",
    "displacement", "displacement_x", "displacement_y", "displacement_z",
    "position", "position_x", "position_y", "position_z",
    "piston", "flap",
]  # fmt: skip
Steady = Literal["x", "y", "z", "hydrostatic"]
Gain = Callable[[Modes], np.ndarray]


@dataclass(frozen=True)
class Field:
    units: str
    long_name: str
    # Each mode's value at z = 0: real for a field that goes as cos θ, imaginary for one that goes as sin θ.
    gain: Gain
    # None for a field of the surface, which has no z.
    profile: Profile | None = None
    # A particle's field belongs to its rest position, so it is never stretched.
    of_particle: bool = False
    of_paddle: bool = False
    # For a field that is another one plus a steady part: that field's name, and which part.
    base: str | None = None
    steady: Steady | None = None
    standard_name: str | None = None

    @property
    def is_first_order(self) -> bool:
        """Whether bound waves add nothing to it."""
        return self.of_particle or self.of_paddle


def _paddle_gain(modes: Modes, is_hinged: bool) -> np.ndarray:
    """a cos β sin θ over Biésel's ratio of wave height to stroke, which is 2 in deep water."""
    gain = -0.5j * modes.elevation * modes.kx / modes.k
    if modes.finite_depth is None:
        return gain
    xp, kh = namespace_of(modes.k), modes.k * modes.depth
    tanh = xp.tanh(kh)
    gain = gain * (tanh + kh * (1 - tanh**2)) / tanh**2
    return gain / (1 - xp.tanh(kh / 2) / kh) if is_hinged else gain


FIELDS: dict[str, Field] = {
    "eta": Field(
        "m", "surface elevation", lambda m: m.elevation, standard_name="sea_surface_height_above_mean_sea_level"
    ),
    "slope_x": Field("1", "surface slope along x", lambda m: -1j * m.kx * m.elevation),
    "slope_y": Field("1", "surface slope along y", lambda m: -1j * m.ky * m.elevation),
    "potential": Field("m2 s-1", "velocity potential", lambda m: 1j * m.potential, "cosh"),
    "u": Field("m s-1", "velocity along x", lambda m: m.kx * m.potential, "cosh", standard_name="sea_water_x_velocity"),
    "v": Field("m s-1", "velocity along y", lambda m: m.ky * m.potential, "cosh", standard_name="sea_water_y_velocity"),
    "w": Field(
        "m s-1",
        "upward velocity",
        lambda m: 1j * m.vertical_k * m.potential,
        "sinh",
        standard_name="upward_sea_water_velocity",
    ),
    "acceleration_x": Field("m s-2", "acceleration along x", lambda m: 1j * m.intrinsic * m.kx * m.potential, "cosh"),
    "acceleration_y": Field("m s-2", "acceleration along y", lambda m: 1j * m.intrinsic * m.ky * m.potential, "cosh"),
    "acceleration_z": Field(
        "m s-2", "upward acceleration", lambda m: -m.intrinsic * m.vertical_k * m.potential, "sinh"
    ),
    "dynamic_pressure": Field("Pa", "dynamic pressure", lambda m: m.density * m.intrinsic * m.potential, "cosh"),
    "displacement_x": Field(
        "m", "particle displacement along x", lambda m: -1j * m.kx * m.potential / m.intrinsic, "cosh", of_particle=True
    ),
    "displacement_y": Field(
        "m", "particle displacement along y", lambda m: -1j * m.ky * m.potential / m.intrinsic, "cosh", of_particle=True
    ),
    "displacement_z": Field(
        "m",
        "upward particle displacement",
        lambda m: m.vertical_k * m.potential / m.intrinsic,
        "sinh",
        of_particle=True,
    ),
}


def _with_steady_part(base: str, steady: Steady, long_name: str, standard_name: str | None = None) -> Field:
    return replace(FIELDS[base], base=base, steady=steady, long_name=long_name, standard_name=standard_name)


FIELDS["total_pressure"] = _with_steady_part(
    "dynamic_pressure", "hydrostatic", "total gauge pressure", "sea_water_pressure_due_to_sea_water"
)
FIELDS.update(
    (f"position_{axis}", _with_steady_part(f"displacement_{axis}", axis, f"particle position along {axis}"))
    for axis in ("x", "y", "z")
)
FIELDS["piston"] = Field("m", "displacement of a piston paddle", lambda m: _paddle_gain(m, False), of_paddle=True)
FIELDS["flap"] = Field(
    "m", "displacement at still water of a flap hinged on the bed", lambda m: _paddle_gain(m, True), of_paddle=True
)

GROUPS: dict[str, tuple[str, ...]] = {
    "velocity": ("u", "v", "w"),
    **{name: tuple(f"{name}_{axis}" for axis in "xyz") for name in ("acceleration", "displacement", "position")},
}
