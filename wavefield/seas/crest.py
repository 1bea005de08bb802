"""A design crest inside a random sea: the least change to the components, each weighted by its variance."""

import math
from collections.abc import Callable

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError, warn
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import bound_rows

# The crest that is reached may miss by this share of itself, and its rate and slopes likewise.
_EXACT_WITHIN = 1e-9


def place_crest(modes: Modes, crest: float, x: float, y: float, time: float) -> tuple[Floats, Floats]:
    """Find amplitudes (m) and phases (degrees) for which η is `crest` there and then, with zero rate and slopes."""
    if not modes.energy.any():
        raise InputError("a sea with no energy cannot hold a crest; give it an Hs above 0")
    turns = modes.turns(x, y, time)[0]
    if abs(x) > modes.reach("x") or abs(y) > modes.reach("y") or abs(time) > modes.reach("time"):
        raise InputError("the crest's place or time is so far away that float64 loses the phase; use a nearer origin")
    phasors = np.exp(1j * math.tau * (turns % 1))
    before = modes.elevation * phasors
    weight = (amplitude := np.sqrt(modes.energy)) / np.linalg.norm(amplitude)
    typical_omega, typical_k = np.linalg.norm(weight * modes.omega), np.linalg.norm(weight * modes.k)
    rates = np.array([modes.omega / typical_omega, modes.kx / typical_k, modes.ky / typical_k])
    # The pseudo-inverse serves long-crested seas too, whose two slopes are one condition.
    levelling = weight[:, None] * np.linalg.pinv(rates * weight, rcond=1e-10)

    def change_waves(aims: Floats) -> np.ndarray:
        """The waves whose linear sum has this height, rate and slopes."""
        return before + weight**2 * (aims[0] - before.real.sum()) + 1j * levelling @ (aims[1:] - rates @ before.imag)

    aims = np.array([crest, 0, 0, 0])
    after = change_waves(aims) if modes.paired is None else _solve_at_second_order(modes, rates, aims, change_waves)
    if modes.omega**2 @ after.real <= 0:
        warn(
            f"η is {crest:g} m and level at that place and time, but so low among these waves that it is the bottom "
            "of a dip; ask for a higher crest, or another time"
        )
    return np.abs(after), (360 * modes.phase + np.degrees(np.angle(after * phasors.conj()))) % 360


def _solve_at_second_order(
    modes: Modes, rates: Floats, wanted: Floats, change_waves: Callable[[Floats], np.ndarray]
) -> np.ndarray:
    """The linear crest is lowered until, with its bound waves, it is the one wanted."""
    from scipy.optimize import least_squares  # slow to import

    paired, square = modes.paired, _unit_elevations(modes)

    def miss(aims: Floats) -> Floats:
        waves = change_waves(aims)
        phasors = np.stack([waves[paired].real, waves[paired].imag], axis=1)
        sums, differences = ((half @ phasors + half.T @ phasors) @ [0.5, 0.5j] for half in square)
        bound = np.zeros_like(waves)
        bound[paired] = waves[paired] * (sums + differences.conj())  # each wave's half of the pairs that it is in
        return np.append((waves + bound).real.sum(), rates @ (waves + 2 * bound).imag) - wanted

    found = least_squares(miss, wanted, jac="3-point", xtol=1e-14, ftol=1e-14, gtol=1e-14, max_nfev=100)
    if np.abs(found.fun).max() > _EXACT_WITHIN * wanted[0]:
        raise InputError(
            f"no change to this sea gives a second-order crest of {wanted[0]:g} m, because its bound waves are too "
            "large; lower the crest or the cutoff, or place the crest before second_order()"
        )
    return change_waves(found.x)


def _unit_elevations(modes: Modes) -> tuple[Floats, Floats]:
    """The bound elevation of each pair of unit waves, as one matrix for the sums and one for the differences."""
    assert modes.paired is not None
    sums, start = np.empty((len(modes.paired), len(modes.paired))), 0
    differences = np.empty_like(sums)
    for rows in bound_rows(modes.with_unit_height()):
        some = slice(start, start := start + len(rows))
        sums[some], differences[some] = np.triu(rows.elevation, some.start), np.tril(rows.elevation, some.start - 1)
    return sums, differences
