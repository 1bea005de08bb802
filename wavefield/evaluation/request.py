"""What a user asks to have evaluated, checked once for the kernels and the oracle alike."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import DTypeLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError, PointError, warn
from wavefield.theory.bed import Bed, is_sloping, wet_part_of
from wavefield.theory.features import SeaPhysics, check_features
from wavefield.theory.fields import FIELDS, GROUPS, FieldName

Fields = FieldName | Iterable[FieldName]
Stretching = Literal["none", "vertical", "extrapolation", "wheeler"]
Method = Literal["auto", "separable", "gridding", "record", "direct", "interpolation"]

DEFAULT_MEMORY = 1e9
_SHARE_OF_DEVICE = 0.25  # which leaves room for results, and for a few evaluators at once
# How far rounding may put a point outside the water: in m, and as a share of a depth written to six digits.
_ROUNDING, ROUNDING_OF_DEPTH = 1e-6, 5e-6


@dataclass(frozen=True)
class Request:
    """Fields and options. Build it with `Request.from_arguments`; it is hashable, so jit can take it as static."""

    fields: tuple[str, ...]
    stretching: str = "none"
    drift: bool = False
    dtype: str = "float32"
    method: str = "auto"
    memory: float = DEFAULT_MEMORY
    memory_follows_device: bool = False
    marks_ground: bool = True  # if not, as pictures want, the ground has the flow on the bed, and land has none
    profile_error: float = 0.0  # that may be made over a sloping bed, if it is more than the dtype allows

    @classmethod
    def from_arguments(
        cls,
        fields: str | Iterable[str],
        stretching: str = "none",
        drift: bool = False,
        dtype: DTypeLike = "float32",
        method: str | None = "auto",
        memory: float | None = None,
    ) -> "Request":
        try:
            precision: object = np.dtype(dtype).name
        except TypeError:
            precision = dtype
        return cls(
            _field_names(fields),
            checks.choice("stretching", stretching, get_args(Stretching)),
            bool(drift),
            checks.choice("dtype", precision, ("float32", "float64")),
            checks.choice("method", method or "auto", get_args(Method)),
            DEFAULT_MEMORY if memory is None else checks.number("memory (bytes)", memory, least=1e6),
            memory_follows_device=memory is None,
        )

    def for_sea(self, sea: SeaPhysics) -> "Request":
        """Refuse fields that the sea does not have. A steep wave needs no stretching: its flow holds to the surface."""
        if any(FIELDS[name].of_particle for name in self.fields):
            check_features(sea, "particles")
        if any(FIELDS[name].of_paddle for name in self.fields):
            check_features(sea, "paddles")
        if self.drifts:
            check_features(sea, "drift")
        if self.method == "interpolation" and is_sloping(sea.bed):
            raise InputError('method "interpolation" is for a flat bed; use "auto"')
        return replace(self, stretching="true surface") if sea.is_steep else self

    def fit_to_device(self, device_memory: float | None) -> "Request":
        """Scale a budget that the user left open to the device's own memory, if it has one."""
        if not self.memory_follows_device or not device_memory:
            return self
        scale = _SHARE_OF_DEVICE * device_memory / DEFAULT_MEMORY
        return replace(self, memory=self.memory * scale, memory_follows_device=False)

    def is_stretched(self, name: str) -> bool:
        """Whether this field follows the stretching rule, and so is zero in the air."""
        field = FIELDS[name]
        return self.stretching != "none" and field.profile is not None and not field.of_particle

    def follows_surface(self, name: str) -> bool:
        """Whether this field is taken at Wheeler's level, which moves with η."""
        return self.stretching == "wheeler" and self.is_stretched(name)

    @property
    def follows_wheeler(self) -> bool:
        return any(self.follows_surface(name) for name in self.fields)

    @property
    def drifts(self) -> bool:
        """Whether any field moves with the Stokes drift and the current."""
        return any(map(self.is_adrift, self.fields))

    @property
    def only_drifts(self) -> bool:
        return all(map(self.is_adrift, self.fields))

    def is_adrift(self, name: str) -> bool:
        """Whether this field, or sum, is taken at the place to which its particle has drifted."""
        return self.drift and name in GROUPS["position"]

    def split_by_drift(self) -> list["Request"]:
        """Part the fields that drift from the rest, which have quicker methods open to them."""
        parts = (tuple(name for name in self.fields if self.is_adrift(name) == adrift) for adrift in (False, True))
        return [replace(self, fields=names) for names in parts if names]

    def sum_behind(self, name: str) -> str:
        return name if self.is_adrift(name) else FIELDS[name].base or name

    @property
    def needs_surface(self) -> bool:
        return any(self.is_stretched(name) for name in self.fields)

    @property
    def sums(self) -> tuple[str, ...]:
        """The wave sums behind the fields, each once, with η first where stretching needs it."""
        return tuple(dict.fromkeys(["eta"] * self.needs_surface + list(map(self.sum_behind, self.fields))))

    def result_dtype(self, name: str) -> np.dtype:
        """float64 for a field with a steady part: in float32 that part would swamp the waves."""
        return np.dtype("float64" if FIELDS[name].steady else self.dtype)

    def warn_about_stretching(self, order: int) -> None:
        if order == 2 and self.needs_surface and self.stretching != "extrapolation":
            warn(
                f'stretching "{self.stretching}" is a rule for linear seas. At second order it makes the flow and the '
                'pressure under a crest too weak, and a design load by as much as a quarter; choose "extrapolation"'
            )

    def check_levels(self, z: Floats, depth: float) -> None:
        """Refuse a z outside the water. One that only rounding puts there has the flow of the bed or the surface."""
        z = np.ravel(z)
        lowest, highest = int(np.argmin(z)), int(np.argmax(z))
        if _is_under(z[lowest], depth):
            raise PointError(
                f"z = {z[lowest]:.10g} m is below the bed at z = {-depth:.10g} m; raise z, or give a greater depth",
                lowest,
            )
        submerged = [name for name in self.fields if FIELDS[name].profile]
        if z[highest] <= _ROUNDING or not submerged:
            return
        if self.stretching == "none":
            raise PointError(
                f"z = {z[highest]:.10g} m is above still water (z is 0 there and negative below); to go above it, "
                'choose stretching "vertical", "extrapolation" or "wheeler"',
                highest,
            )
        if particles := [name for name in submerged if FIELDS[name].of_particle]:
            raise PointError(
                f"z = {z[highest]:.10g} m is above still water, where no particle rests, so {particles[0]} has no "
                "value there; ask for it separately, with z at most 0",
                highest,
            )

    def find_ground(self, bed: Bed | None, x: Floats, z: Floats) -> tuple[np.ndarray, np.ndarray] | None:
        """Return which x are on land, and which places are in the ground, land included; or None if none is."""
        if bed is None or not self.marks_ground:
            return None
        land = (depth := bed.depth_at(x)) <= wet_part_of(bed).film
        ground = land | _is_under(z, depth)
        return (land, ground) if ground.any() else None

    def check_points(self, x: Floats, z: Floats, depth: float, bed: Bed | None) -> None:
        """Refuse a point outside the water."""
        if bed is not None and (found := self.find_ground(bed, x, z)):
            index = int(np.argmax(found[1]))
            x, z, is_land = (np.broadcast_to(values, found[1].shape).flat[index] for values in (x, z, found[0]))
            where = "on dry land" if is_land else f"below the bed, which is at z = {-bed.depth_at(x):.10g} m there"
            raise PointError(f"x = {x:.10g} m, z = {z:.10g} m is {where}; only a grid may reach into the ground", index)
        self.check_levels(z, depth)


def _is_under(z: Floats, depth: float | Floats) -> np.ndarray:
    return z < -depth - np.maximum(_ROUNDING, ROUNDING_OF_DEPTH * depth)


def _field_names(fields: str | Iterable[str]) -> tuple[str, ...]:
    if isinstance(fields, str):
        fields = fields.replace(",", " ").split()
    elif not isinstance(fields, Iterable):
        raise InputError(f"fields must be a list of names, such as ['eta', 'velocity']; got {fields!r:.60}")
    asked = [checks.choice("field", name, [*FIELDS, *GROUPS]) for name in fields]
    if not asked:
        raise InputError("fields is empty; name at least one, such as 'eta'")
    return tuple(dict.fromkeys(part for name in asked for part in GROUPS.get(name, (name,))))
