"""What `as_jax` works out on the host: the sea with its known parameters applied in float64, as tables."""

import math
from dataclasses import replace
from typing import Annotated, Any, NamedTuple

import jax
import numpy as np

from wavefield.errors import InputError, warn
from wavefield.evaluation.blocks import Block, divide_rows, tabulate_pairs, with_paired_first
from wavefield.evaluation.finish import Water
from wavefield.evaluation.request import Request
from wavefield.evaluation.terms import SteadyPressure
from wavefield.kernels.numerics import Array, cast_arrays
from wavefield.kernels.pairs import Pairs
from wavefield.kernels.phase import Rate, split_rate, step_for, wrap_turns
from wavefield.seas.adjust import adjust_sea, factors_to_reach
from wavefield.seas.definition import PHYSICS
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.seas.validity import blocked_note
from wavefield.theory.features import check_features
from wavefield.theory.modes import MODE_COLUMNS, Modes
from wavefield.theory.pairs import MOST_PAIRED, Closeness, Parents
from wavefield.theory.shoaling import Shoaling, shoaling_of


class Pairing(NamedTuple):
    parents: Parents  # the modes that may pair
    block: Block  # the whole square; it is made on the device if the waves vary
    cutoff: float | None  # rad/s, by which the device chooses among the parents; None for the usual rule
    shares: Annotated[Array, "modes"]  # of Hs², in m², that each mode has before any traced change


class Tables(NamedTuple):
    columns: dict[str, Annotated[Array, "modes"]]  # of the modes
    gravity: Array
    density: Array
    water: Water
    rates: tuple[Rate, ...]
    steps: Annotated[Any, "coordinates"]  # what x, y, time and the distance beyond a bed are split by
    surface_current: Annotated[Array, "2"] | None  # if the device is to shift the waves by it
    components: Annotated[Array, "modes"]  # the index of each mode among the sea's components
    twins: Annotated[Array, "modes"]
    scale: Array  # what a known hs multiplies the caller's amplitudes by
    pairing: Pairing | None
    top: Any  # the z from which the columns' profiles are counted
    steady: SteadyPressure | None
    shoaling: Shoaling | None


class Plan(NamedTuple):
    request: Request
    modes: Modes
    steps: dict[str, float]
    tables: Tables


def plan_sea(sea: Sea, request: Request, dtype: str, device: jax.Device, given: frozenset[str], **known: float) -> Plan:
    """`given` names the arguments that the device will apply: traced parameters, and any amplitudes or phases."""
    request, varies = replace(request, dtype=dtype), bool(given & {"tp", "heading", "depth"})
    check_features(sea, "varied as_jax" if {*given, *known} & {"tp", "heading", "depth"} else "as_jax")
    shifts_on_device = bool(varies and sea.current and sea.doppler)
    changed, components = _apply_known(sea, known, shifts_on_device)
    modes = replace(modes_of(changed), current=sea.current)
    if (refused := given if sea.is_steep else given - {"hs"}) and len(modes) != len(changed):
        raise InputError(f"this sea is more than its free waves, so it cannot take {min(refused)}")
    if "amplitude" in given:
        if modes.bed and modes.breaking:
            raise InputError("breaking is tabled for the sea's own amplitudes; give hs instead, or breaking=False")
        modes = modes.with_unit_height()
    deciding = given & ({"tp"} | ({"hs"} if sea.pair_cutoff is None else set()))
    if sea.order == 2 and (deciding or shifts_on_device):
        modes = _pair_every_mode(modes, deciding or given & {"heading", "depth"})
    in_water, (modes, indices) = modes, with_paired_first(modes.measure_from_top(), request)

    pairing = None
    if modes.paired is not None:
        paired, (rows,) = modes.select(modes.paired), divide_rows(len(modes.paired), 1)
        parents = Parents.from_modes(paired)._replace(closeness=Closeness.find(paired, dtype) if varies else None)
        block = Block(Pairs(rows, modes.paired), None, None) if varies else tabulate_pairs(parents, rows, request)
        cutoff = (sea.pair_cutoff and math.tau * sea.pair_cutoff) if deciding or shifts_on_device else math.inf
        energy = np.resize(changed.amplitude, len(modes))[indices] ** 2
        pairing = Pairing(parents, block, cutoff, changed.hs**2 * energy / (energy.sum() or 1))
    rates = {"x": modes.per_x, "y": modes.per_y, "time": modes.per_time}
    if shoaling := shoaling_of(in_water):
        rates["beyond"] = shoaling.rate_beyond
    steps = {name: step_for(rate) for name, rate in rates.items()}
    tables = Tables(
        {name: getattr(modes, name) for name in MODE_COLUMNS} | {"phase": wrap_turns(modes.phase, dtype)},
        np.asarray(modes.gravity),
        np.asarray(modes.density),
        Water.from_modes(in_water),
        tuple(split_rate(rates[name], step, dtype) for name, step in steps.items()),
        np.array(list(steps.values())),
        np.array(sea.current.velocity()) if sea.current and shifts_on_device else None,
        np.resize(components, len(modes))[indices],
        modes.twins,
        np.asarray(factors_to_reach(sea, hs=known.get("hs")).height),
        pairing,
        in_water.top,
        SteadyPressure.from_modes(modes),
        shoaling and shoaling.for_precision(dtype),
    )
    # These are kept, so they must be arrays and not tracers even if the first call is under jit. They are not
    # committed to the device, so that they can follow arguments that are elsewhere.
    with jax.ensure_compile_time_eval(), jax.default_device(device):
        return Plan(request, in_water, steps, jax.device_put(cast_arrays(tables, dtype)))


def _apply_known(sea: Sea, known: dict[str, float], leave_still: bool) -> tuple[Sea, np.ndarray]:
    """Return the sea with the known parameters, and the indices of the components that its current lets travel."""
    if not (known or leave_still):
        return sea, np.arange(len(sea))
    try:
        still = adjust_sea(replace(sea, current=None, order=1), **known)
    except InputError as error:
        listed = " and ".join(f"{name}={known[name]:g}" for name in ("hs", "tp") if name in known)
        raise InputError(f"this sea cannot take {listed}: {error}") from None
    changed = still if leave_still else replace(still, **{name: getattr(sea, name) for name in PHYSICS})
    if blocked := blocked_note(changed):
        warn(blocked)
    return changed, np.flatnonzero(np.isin(still.omega + 1j * still.heading, changed.omega + 1j * changed.heading))


def _pair_every_mode(modes: Modes, deciding: frozenset[str]) -> Modes:
    """Where traced values decide which waves pair, all are tabled and the choice is made on the device."""
    if len(modes) > MOST_PAIRED:
        raise InputError(
            f"with {' or '.join(sorted(deciding))} traced, any of this sea's {len(modes):,} components may "
            f"pair at second order, and the limit is {MOST_PAIRED:,}; use fewer components"
        )
    return replace(modes, paired=np.arange(len(modes)))
