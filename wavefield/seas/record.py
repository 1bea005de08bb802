"""A measured elevation record as Fourier components."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.base.cutoff import Band, Cutoff, parse_cutoff
from wavefield.errors import InputError, warn
from wavefield.seas.band import find_tide_and_noise, remove_slow_motion

MAX_SAMPLES = 2_000_001
# A logger's clock may stray this far from even, as a share of the step.
_JITTER = 0.01


def name_row(index: int) -> str:
    return f"row {index + 1} (index {index})"


class RecordWaves(NamedTuple):
    """The waves that pass through every sample, and warnings of what in the samples may not be waves."""

    amplitude: Floats  # m
    omega: Floats  # rad/s
    phase: Floats  # degrees
    doubts: tuple[str, ...]
    start: float  # s
    duration: float  # s, after which the waves repeat


def record_components(time: ArrayLike, eta: ArrayLike, cutoff: Cutoff | None) -> tuple[Floats, Floats, Floats]:
    """Return the record's amplitudes, ω and phases, and warn if it has a tide or noise."""
    record = analyse_record(time, eta, parse_cutoff(cutoff))
    for doubt in record.doubts:
        warn(doubt)
    return record.amplitude, record.omega, record.phase


def analyse_record(
    time: ArrayLike, eta: ArrayLike, band: Band, place: Callable[[int], str] = name_row, *, at_surface: bool = True
) -> RecordWaves:
    """The record's waves within the band. `place` names a sample in a message.

    Noise is judged only `at_surface`: below it, what matters is how much the correction raises it.
    """
    times = checks.series("time", _as_seconds(time), least=-1e15, most=1e15)
    levels = checks.series("eta", eta, least=-1e6, most=1e6)
    if times.shape != levels.shape:
        raise InputError(f"time has {times.size} values and eta has {levels.size}; they must match")
    if not 4 <= (count := times.size) <= MAX_SAMPLES:
        raise InputError(f"a record needs at least 4 samples, and at most {MAX_SAMPLES:,}; got {count:,}")
    step = even_step(times, place)
    frequency = np.fft.rfftfreq(count, step)[1:]
    kept = (frequency >= band.low) & (frequency <= band.high)
    if not kept.any():
        raise InputError(
            f"the cutoff leaves none of the record's frequencies, {frequency[0]:g} to {frequency[-1]:g} Hz"
        )
    if band.low:
        levels = remove_slow_motion(levels, step, band.low)
    phasor = np.fft.rfft(levels)[1:] * (2 / count)
    if count % 2 == 0:
        phasor[-1] /= 2  # the Nyquist term has no mirror image
    phasor, frequency = phasor[kept], frequency[kept]
    phase = np.degrees(np.angle(phasor)) - 360 * (frequency * times[0] % 1)
    doubts = find_tide_and_noise(levels, step, band, noise=at_surface)
    return RecordWaves(np.abs(phasor), 2 * np.pi * frequency, phase % 360, doubts, float(times[0]), count * step)


def even_step(times: Floats, place: Callable[[int], str] = name_row) -> float:
    """The step of times that are even but for rounding, as 1.28 Hz is when written to two decimals."""
    indices, elapsed, steps = np.arange(len(times)), times - times[0], np.diff(times)
    usual = float(np.quantile(steps, 0.5, method="lower"))
    if usual <= 0:
        index = int(np.argmax(steps <= 0)) + 1
        raise InputError(
            f"time must rise in even steps, but does not rise at {place(index)}; "
            "give one gauge's samples in order, with enough decimals to tell them apart"
        )
    noise = 4 * float(np.spacing(np.abs(times).max()))
    step = float(elapsed[-1] / indices[-1])
    if np.abs(elapsed - step * indices).max() <= noise:
        return step
    rounding = _rounding_unit(times, steps, usual)
    odd = np.abs(steps - usual) > max(rounding, 2 * _JITTER * usual) + noise
    if odd.any():
        index = int(np.argmax(odd)) + 1
        jump = steps[index - 1]
        fault = "a gap" if jump > 1.5 * usual else "an uneven step" if jump > 0 else "a repeated or earlier time"
        raise InputError(
            f"time must rise in even steps, but there is {fault} at {place(index)}: it goes from "
            f"{times[index - 1]:.12g} to {times[index]:.12g} s, where the usual step is {usual:.6g} s; "
            "fill it in, or keep one unbroken stretch"
        )
    fitted = float(np.polyfit(indices, elapsed, 1)[0])
    # Instruments run at round rates, so the roundest that explains every time is the true one.
    rounded = [(float(f"{fitted:.{n}g}"), 1 / float(f"{1 / fitted:.{n}g}")) for n in range(1, 8)]
    for trial in (trial for pair in rounded for trial in pair):
        if np.ptp(elapsed - trial * indices) <= rounding + noise:
            return trial
    stray = elapsed - fitted * indices
    if np.ptp(stray) > max(1.5 * rounding, 2 * _JITTER * usual) + noise:
        index = int(np.argmax(np.abs(elapsed - step * indices)))
        raise InputError(
            f"time must rise in even steps, but the step changes near {place(index)}; resample the record evenly"
        )
    return fitted


def _rounding_unit(times: Floats, steps: Floats, usual: float) -> float:
    """The last decimal place of the times, or 0 where that is so coarse that it could hide a fault."""
    last = times[-64:]  # a fixed count of digits rounds the latest times the most
    slack = 4 * np.spacing(np.abs(last).max())
    places = (10.0**-decimals for decimals in range(10))
    unit = next((unit for unit in places if np.abs(last - np.round(last / unit) * unit).max() <= slack), 0.0)
    if np.array_equal(times, times.astype(np.float32)):
        unit = max(unit, float(np.spacing(np.float32(np.abs(times).max()))))
    recurring = np.sum(np.abs(steps - usual) > unit / 2) > 2
    return unit if unit <= usual * (0.51 if recurring else 0.05) else 0.0


def _as_seconds(time: ArrayLike) -> ArrayLike:
    """NumPy's and pandas' dates count from the first sample."""
    kind = getattr(getattr(time, "dtype", None), "kind", "")
    if kind not in ("M", "m") or not np.size(time):
        return time
    stamps = np.asarray(time, dtype=f"{kind}8[ns]")
    return (stamps - stamps.flat[0] if kind == "M" else stamps) / np.timedelta64(1, "s")
