"""What `as_jax` works out on the host: the sea with its known parameters applied in float64, as tables."""

import math
from dataclasses import replace
from typing import NamedTuple

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError, warn
from wavefield.evaluation.points import Components
from wavefield.evaluation.request import Request
from wavefield.evaluation.results import Water, drift_weights
from wavefield.evaluation.tracing.bound import Pairing
from wavefield.evaluation.tracing.varied import FreeWaves
from wavefield.kernels.numerics import Array
from wavefield.kernels.phase import step_for, wrap_turns
from wavefield.seas.adjust import adjust_sea
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, blocked_note
from wavefield.theory.doppler import doppler_wavenumber, intrinsic_frequency
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import MOST_PAIRED, paired_among, usual_cutoff


class Tables(NamedTuple):
    unit_waves: Components  # for an `amplitude` of 1
    unit_drift: tuple[Array, ...]
    amplitude: Array
    height: Array  # what each amplitude is multiplied by: 0 for a wave that the current blocks
    phase: Array  # in turns
    water: Water
    pairing: Pairing | None


class Plan(NamedTuple):
    request: Request
    modes: Modes
    steps: dict[str, float]  # what x, y and time are split by
    tables: Tables
    free: FreeWaves


def planned(sea: Sea, request: Request, dtype: str, device: jax.Device, traced: frozenset[str], **fixed: float) -> Plan:
    """Every component keeps its place, blocked or not, since the caller may give an amplitude for each."""
    request, varies = replace(request, dtype=dtype), bool(traced - {"hs"})
    if sea.lattice is not None and (moving := sorted((traced | set(fixed)) - {"hs"})):
        raise InputError(f"this sea tiles and loops, which a change of {moving[0]} would undo; load it with that value")
    still = _adjusted(replace(sea, current=None, order=1), fixed)
    height = np.full(len(sea), fixed["hs"] / sea.hs if "hs" in fixed and sea.hs else 1.0)
    modes = unshifted = replace(modes_of(still).of_unit_height(), current=sea.current)
    surface = np.array(sea.current.velocity()) if sea.current and sea.doppler else None
    if surface is not None and not varies:
        if blocked := blocked_note(replace(still, current=sea.current)):
            warn(blocked)
        modes, travels = _shifted(unshifted, surface)
        height *= travels
    rates = {"x": modes.per_x, "y": modes.per_y, "time": modes.per_time}
    steps = {name: step_for(rate) for name, rate in rates.items()}
    tables = Tables(
        Components.of(modes, request, tuple(rates.values())),
        tuple(weights.astype(dtype) for weights in drift_weights(modes)),
        sea.amplitude.astype(dtype),
        height.astype(dtype),
        wrap_turns(sea.phase / 360, dtype),
        Water.of(modes, dtype),
        _pairing(sea, modes, height, request, traced) if sea.order == 2 else None,
    )
    # These are kept, so they must be arrays and not tracers even if the first call is under jit. They are not
    # committed to the device, so that they can follow arguments that are elsewhere.
    with jax.ensure_compile_time_eval(), jax.default_device(device):
        kept = jax.device_put((tables, FreeWaves.of(unshifted, tuple(steps.values()), surface, dtype)))
    return Plan(request, modes, steps, *kept)


def _adjusted(sea: Sea, fixed: dict[str, float]) -> Sea:
    try:
        return adjust_sea(sea, **fixed) if fixed else sea
    except InputError as error:
        listed = " and ".join(f"{name}={fixed[name]:g}" for name in ("hs", "tp") if name in fixed)
        raise InputError(f"this sea cannot take {listed}: {error}") from None


def _shifted(unit: Modes, surface: Floats) -> tuple[Modes, np.ndarray]:
    """The waves on a current, and which of them travel."""
    along = (unit.kx * surface[0] + unit.ky * surface[1]) / unit.k
    k, travels = doppler_wavenumber(unit.omega, along, unit.finite_depth, unit.gravity)
    k = np.where(travels, k, unit.k)
    intrinsic = intrinsic_frequency(k, unit.finite_depth, unit.gravity)
    return replace(
        unit, kx=unit.kx / unit.k * k, ky=unit.ky / unit.k * k, intrinsic=intrinsic
    ).of_unit_height(), travels


def _pairing(sea: Sea, unit: Modes, height: Floats, request: Request, traced: frozenset[str]) -> Pairing | None:
    """Where traced values decide which waves pair, all are tabled and the choice is made on the device."""
    shares = sea.hs**2 * sea.amplitude**2 / (np.sum(sea.amplitude**2) or 1)
    cutoff = None if sea.pair_cutoff is None else math.tau * sea.pair_cutoff
    deciding = {"tp"} | ({"hs"} if cutoff is None else set())
    if sea.current and sea.doppler:
        deciding |= {"heading", "depth"}
    if traced & deciding:
        paired = np.arange(len(sea))
        if len(sea) > MOST_PAIRED:
            raise InputError(
                f"with {' or '.join(sorted(traced & deciding))} traced, any of this sea's {len(sea):,} components may "
                f"pair at second order, and the limit is {MOST_PAIRED:,}; use fewer components"
            )
    else:
        highest = cutoff or usual_cutoff(math.sqrt(shares @ height**2), sea.gravity)
        paired, cutoff = paired_among(unit.intrinsic, highest), math.inf
    if not len(paired):
        return None
    return Pairing.of(replace(unit, paired=paired), cutoff, shares, request, varies=bool(traced - {"hs"}))
