"""The field table: field = Re Σ gain · profile(z) · a · exp(i(ωt − k·x + ψ))."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from wavefield.checks import Floats
from wavefield.theory.profiles import Profile


class Waves(NamedTuple):
    """What a gain may depend on, one value a component."""

    omega: Floats
    k: Floats
    east: Floats  # cos(heading)
    north: Floats  # sin(heading)
    coth: Floats  # 1 / tanh(kh)
    gravity: float
    density: float


@dataclass(frozen=True)
class Field:
    units: str
    long_name: str
    # Real for a field that goes as cos θ, imaginary for one that goes as sin θ.
    gain: Callable[[Waves], Any]
    # None for a field of the surface, which has no z.
    profile: Profile | None = None
    # A particle's field belongs to its rest position, so it is never stretched.
    of_particle: bool = False
    # For a field that is another one plus a steady part: that field's name, and which part.
    base: str | None = None
    steady: Literal["x", "y", "z", "hydrostatic"] | None = None
    standard_name: str | None = None


FIELDS: dict[str, Field] = {
    "eta": Field("m", "surface elevation", lambda w: 1.0, standard_name="sea_surface_height_above_mean_sea_level"),
    "slope_x": Field("1", "surface slope along x", lambda w: -1j * w.k * w.east),
    "slope_y": Field("1", "surface slope along y", lambda w: -1j * w.k * w.north),
    "potential": Field("m2 s-1", "velocity potential", lambda w: 1j * w.gravity / w.omega, "cosh"),
    "u": Field(
        "m s-1",
        "velocity along x",
        lambda w: w.omega * w.coth * w.east,
        "cosh",
        standard_name="sea_water_x_velocity",
    ),
    "v": Field(
        "m s-1",
        "velocity along y",
        lambda w: w.omega * w.coth * w.north,
        "cosh",
        standard_name="sea_water_y_velocity",
    ),
    "w": Field("m s-1", "upward velocity", lambda w: 1j * w.omega, "sinh", standard_name="upward_sea_water_velocity"),
    "acceleration_x": Field("m s-2", "acceleration along x", lambda w: 1j * w.omega**2 * w.coth * w.east, "cosh"),
    "acceleration_y": Field("m s-2", "acceleration along y", lambda w: 1j * w.omega**2 * w.coth * w.north, "cosh"),
    "acceleration_z": Field("m s-2", "upward acceleration", lambda w: -(w.omega**2), "sinh"),
    "dynamic_pressure": Field("Pa", "dynamic pressure", lambda w: w.density * w.gravity, "cosh"),
    "displacement_x": Field(
        "m", "particle displacement along x", lambda w: -1j * w.coth * w.east, "cosh", of_particle=True
    ),
    "displacement_y": Field(
        "m", "particle displacement along y", lambda w: -1j * w.coth * w.north, "cosh", of_particle=True
    ),
    "displacement_z": Field("m", "upward particle displacement", lambda w: 1.0, "sinh", of_particle=True),
}


def _with_steady_part(base: str, steady: Any, long_name: str, standard_name: str | None = None) -> Field:
    return replace(FIELDS[base], base=base, steady=steady, long_name=long_name, standard_name=standard_name)


FIELDS["total_pressure"] = _with_steady_part(
    "dynamic_pressure", "hydrostatic", "total gauge pressure", "sea_water_pressure_due_to_sea_water"
)
FIELDS.update(
    (f"position_{axis}", _with_steady_part(f"displacement_{axis}", axis, f"particle position along {axis}"))
    for axis in "xyz"
)

GROUPS: dict[str, tuple[str, ...]] = {
    "velocity": ("u", "v", "w"),
    **{name: tuple(f"{name}_{axis}" for axis in "xyz") for name in ("acceleration", "displacement", "position")},
}
