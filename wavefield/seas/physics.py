"""What a sea may have beyond linear waves in still water, and what that does to its components."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.theory.bed import Bed, travels_ashore
from wavefield.theory.change import History
from wavefield.theory.current import Current
from wavefield.theory.doppler import doppler_wavenumber
from wavefield.theory.lattice import SIDE_RANGE
from wavefield.theory.stream_function import SteepWave, solve_steep_wave


@dataclass(frozen=True, kw_only=True)
class Physics:
    """What a sea holds beside its components and its water. The defaults are free, linear waves in still water."""

    current: Current | None = None
    doppler: bool = True
    order: int = 1
    pair_cutoff: float | None = None  # Hz
    lattice: float | None = None  # m: the side of the tile, for a sea that both tiles and loops
    is_steep: bool = False  # whether its one wave is the stream function's
    bed: Bed | None = None
    breaking: bool = True  # whether the waves break on that bed


def doppler_speed(physics: Physics, heading: float) -> float:
    """The part of the surface current that gives a wave of this heading its Doppler shift, in m/s."""
    if physics.current is None or not physics.doppler:
        return 0.0
    return physics.current.speed * math.cos(math.radians(heading - physics.current.heading))


class BlockedWaves(NamedTuple):
    """The components that a current or a bed dropped."""

    components: int = 0
    share: float = 0.0  # of the energy


_Travelling = tuple[dict[str, Floats], History | None, BlockedWaves]


def check_physics(physics: Physics) -> dict[str, Any]:
    """The values as a sea holds them. One that has no effect takes its default, so that equal seas compare equal."""
    current, doppler, pair_cutoff, lattice = physics.current, physics.doppler, physics.pair_cutoff, physics.lattice
    if not isinstance(current, Current | None):
        raise InputError(f"current must be a Current, as in Current(speed=1.2); got {current!r:.60}")
    if not isinstance(physics.bed, Bed | None):
        raise InputError(f"bed must be a Bed, as in Bed(x=[0, 900], depth=[20, 0]); got {physics.bed!r:.60}")
    for name, switch in (("doppler", doppler), ("breaking", physics.breaking)):
        if not isinstance(switch, bool | np.bool_):
            raise InputError(f"{name} must be True or False; got {switch!r:.60}")
    order = checks.whole_number("order", physics.order, least=1, most=2)
    if pair_cutoff is not None:
        pair_cutoff = checks.number("the cutoff of pairs", pair_cutoff, above=0, infinite=True)
    if lattice is not None:
        lattice = checks.number("lattice", lattice, above=0, least=SIDE_RANGE[0], most=SIDE_RANGE[1])
        if order == 2 or (current is not None and doppler):
            raise InputError(
                "a sea that both tiles and loops is not made of free waves, so it takes neither second order nor "
                "a Doppler shift; leave out the repeat period, or keep it linear and turn the Doppler shift off"
            )
    return {
        "is_steep": bool(physics.is_steep),
        "doppler": bool(doppler) or current is None,
        "breaking": bool(physics.breaking) or physics.bed is None,
        "order": order,
        "pair_cutoff": pair_cutoff if order == 2 else None,
        "lattice": lattice,
    }


def steepen_wave(columns: dict[str, Floats], physics: Physics, depth: float, gravity: float) -> SteepWave:
    """Solve for the stream-function wave that has the height and period of the one component."""
    if (count := len(columns["omega"])) > 1:
        raise InputError(
            f"the stream function is a theory of one regular wave, and this sea has {count:,} components; start from "
            "a height and a period, or take this sea to second order"
        )
    amplitude, omega, heading, k = (float(columns[name][0]) for name in ("amplitude", "omega", "heading", "wavenumber"))
    return solve_steep_wave(2 * amplitude, omega, depth, gravity, k, doppler_speed(physics, heading))


def shift_by_current(
    columns: dict[str, Floats], history: History | None, current: Current, depth: float, gravity: float
) -> _Travelling:
    """Give the components their Doppler-shifted wave numbers, and drop those that cannot travel."""
    along = current.speed * np.cos(np.radians(columns["heading"] - current.heading))
    wavenumber, travels = doppler_wavenumber(columns["omega"], along, depth if depth < math.inf else None, gravity)
    if not travels.any():
        raise InputError(
            f"a current of {current.speed:.3g} m/s blocks every wave of this sea; give a slower current or longer "
            "waves, or leave out the Doppler shift"
        )
    return _keep_travelling(columns | {"wavenumber": wavenumber}, history, travels)


def keep_onshore(columns: dict[str, Floats], history: History | None) -> _Travelling:
    """Drop the components that do not travel up a sloping bed."""
    if not (travels := travels_ashore(columns["heading"])).any():
        raise InputError(
            "no wave of this sea travels towards the shore, which lies towards +x; give it a heading within 90° of 0°"
        )
    return _keep_travelling(columns, history, travels)


def _keep_travelling(columns: dict[str, Floats], history: History | None, travels: np.ndarray) -> _Travelling:
    energy = columns["amplitude"] ** 2 * (history.energy if history else np.ones((1, 1)))
    shares = energy[:, ~travels].sum(axis=1) / np.maximum(energy.sum(axis=1), 1e-300)
    kept = {key: row[travels] for key, row in columns.items()}
    return kept, history and history.select(travels), BlockedWaves(int(np.sum(~travels)), float(shares.max()))
