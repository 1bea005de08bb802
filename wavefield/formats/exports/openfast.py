"""Writing the two inputs of OpenFAST's SeaState: components (.Comp) and an elevation record (.Elev).

A `.Comp` file (`WaveMod` 7) may hold only multiples of 2π/`WaveTMax`, each at most once.

- A sea that repeats keeps its frequencies, and `WaveTMax` is its period. Any other gets the shortest round duration at
  which they move by under 0.1 % (rms), unless `--duration` is given. Heights, headings, and the phases at the origin at
  time 0 are kept.
- SeaState drops components outside `WvLowCOff` and `WvHiCOff` without a word, so use the printed values, which the
  file's first line keeps too.
- It tests frequencies in single precision. Some exact multiples beyond the 8,192nd fail that test, so we skip them.
- It counts its steps of half `WaveDT` in single precision too, where 0.25 often gives 0.12495. So the report prints a
  value such as 0.2501, which gives exactly 0.125.

An `.Elev` file (`WaveMod` 5) holds the elevation at the origin from time 0 to `WaveTMax`, and the heading goes in
`WaveDir`. Unless they are given, the duration is the sea's period if it repeats, or else 3,600 s, and the step is a
round one with at least 24 to the mean wave and 4 to the shortest. SeaState pads a record unless the number of steps is
even and its half has no prime factor above 23, so the step is shortened until that holds.

A `.Comp` file keeps a linear design crest exact, and a record is made long enough to hold one. That takes `--crest`, a
scene that states it, or `with_crest`, since a stored sea no longer knows where its crest is.
"""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from wavefield.base import atomic
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.exports import harmonics
from wavefield.formats.exports.design_crest import duration_with_crest, missed_crest_note, with_crest_kept
from wavefield.formats.exports.exported import Exported, Settings, finite_depth, setting_text
from wavefield.formats.exports.periodic import as_periodic, describe_ends, describe_wrap, elevation_record
from wavefield.formats.exports.seastate_grid import fft_count, fine_step, grid_notes, halving_step, longest_step
from wavefield.formats.exports.seastate_physics import half_turn, physics_settings, with_other_pairs
from wavefield.seas.definition import MAX_COMPONENTS
from wavefield.seas.sea import Sea, design_crest_of, summary_of
from wavefield.theory.features import check_features, is_long_crested

_HOUR = 3600.0
# Tried in turn. SeaState keeps its whole grid for the whole duration, so shorter is cheaper.
_DURATIONS = (600.0, 1200.0, 1800.0, *(hours * _HOUR for hours in (1, 2, 3, 4, 6, 8, 12, 18, 24, 48, 96, 192, 384)))
# Relative frequency shifts (rms): what a chosen duration aims for, and what a given one may cause.
_AIMED_SHIFT, _WORST_SHIFT = 1e-3, 2e-2
_MAX_STEPS = 2 * MAX_COMPONENTS


def write_comp(path: Path, sea: Sea, duration: float | None, time_step: float | None) -> Exported:
    """Write for WaveMod 7, which puts each component on its own multiple of 2π/WaveTMax."""
    whole, crest = harmonics.merge_components(sea), design_crest_of(sea)
    check_features(whole, ".Comp")
    sea = replace(whole, current=None, order=1)  # so that no trial of a duration loses a wave to the current
    duration = duration or _comp_duration(sea)
    if sea.omega[-1] * duration / (2 * math.pi) > harmonics.MAX_HARMONICS:
        longest = 2 * math.pi * harmonics.MAX_HARMONICS / sea.omega[-1]
        raise InputError(f"duration {duration:g} s is too long for this sea's shortest waves; give under {longest:.3g}")
    moved = harmonics.on_harmonics(sea, duration)
    if (shift := harmonics.frequency_shifts(sea, moved)[0]) > _WORST_SHIFT:
        enough = _fitting_duration(sea)
        longer = f"give a duration of {enough:g} s or none, " if enough else ""
        fewer = int(len(sea) * duration / enough) if enough else 0
        raise InputError(
            f"a .Comp file gives each component its own multiple of 1/duration, and with {duration:g} s that would "
            f"move these {len(sea):,} by {100 * shift:.2g} % (the limit is {100 * _WORST_SHIFT:g} %); {longer}"
            f"use {f'about {fewer:,}' if fewer else 'fewer'} components, or draw it with --repeat-period {duration:g}"
        )
    held = with_crest_kept(whole, replace(whole, omega=moved.omega), crest)
    depth, notes = finite_depth(held)
    step, count = halving_step(moved, duration, time_step or fine_step(moved))
    if time_step and time_step >= longest_step(moved):
        notes += (f"WaveDT is not {time_step:g} s, because at that SeaState would drop the shortest waves.",)
    physics, differences = physics_settings(held)
    settings = _settings(7, path.name, moved, duration, step, depth) | physics
    notes += (
        *differences,
        f"SeaState halves WaveDT, to steps of {duration / count:.6g} s. Copy all its digits: a rounder value can give "
        "another step.",
        "The waves repeat after WaveTMax, and a simulation may run for longer.",
        *grid_notes(held, count, "a shorter WaveTMax, as from a sea drawn with --repeat-period 600"),
    )
    columns = [held.omega, 2 * held.amplitude, half_turn(held.heading), held.phase]
    _write(path, settings, "omega(rad/s) height(m) heading(deg) phase(deg)", columns)
    change = with_other_pairs(harmonics.describe_shift(sea, moved, crest), held, settings, duration / count, crest)
    return Exported(
        path=path, format="OpenFAST SeaState components", sea=held, change=change, settings=settings, notes=notes
    )


def write_elev(path: Path, sea: Sea, duration: float | None, time_step: float | None) -> Exported:
    """Write for WaveMod 5, which takes the elevation at the origin as one period of a long-crested sea."""
    given, sea, crest = sea, harmonics.merge_components(sea), design_crest_of(sea)
    check_features(sea, ".Elev")
    if not is_long_crested(sea):
        check_features(given, ".Elev")  # a wall may be why
        raise InputError(
            f"an .Elev file holds a long-crested sea, and this one has a spread of {summary_of(sea).spread:.3g}°; "
            "export it as .Comp, or give it spread 0"
        )
    duration = duration or duration_with_crest(harmonics.repeat_period(sea.omega) or _HOUR, sea, crest)
    step, longest = time_step or fine_step(sea), longest_step(sea)
    if step > longest * (1 + 1e-9):
        raise InputError(f"time_step {step:g} s misses this sea's shortest waves; give less than {longest:.4g} s")
    if not 4 <= duration / step <= _MAX_STEPS:
        raise InputError(
            f"a duration of {duration:g} s at a time_step of {step:g} s is {duration / step:.3g} steps; "
            f"choose them to give from 4 to {_MAX_STEPS:,}"
        )
    count = 2 * fft_count(duration / step / 2)
    step = float(f"{duration / count:.14g}")
    while duration / step > count:  # SeaState rounds this up, and would pad the record
        step = math.nextafter(step, math.inf)
    eta = elevation_record(sea, duration / count, count + 1)
    held = as_periodic(sea, eta[:-1], duration)
    depth, notes = finite_depth(sea)
    if time_step and not math.isclose(step, time_step):
        notes += (f"The time step is {step:.6g} s, not {time_step:g} s, to give a length that SeaState does not pad.",)
    if path.suffix != ".Elev":
        notes += (f"SeaState opens {path.stem}.Elev, so rename the file where letter case matters.",)
    # SeaState reads the file's last time in single precision, and stops if WaveTMax is beyond it.
    settings = _settings(5, path.stem, sea, min(duration, float(np.float32(duration))), step, depth)
    settings.update(WvLowCOff=0, WvHiCOff=math.ceil(math.pi / step))
    settings.update(WaveDir=float(f"{half_turn(sea.heading[0]):.12g}"), WaveDirMod=0)
    physics, differences = physics_settings(sea)
    settings.update(physics)
    notes += (
        *differences,
        *missed_crest_note(crest, 0, duration),
        *describe_ends(sea, held, duration, count),
        f"A simulation longer than WaveTMax, {duration:g} s, is a fatal error in SeaState; for one, give a longer "
        "--duration, or export a .Comp file, which repeats.",
        *grid_notes(sea, count, "a shorter --duration"),
    )
    _write(path, settings, "time(s) eta(m)", [np.linspace(0, duration, count + 1), eta])
    change = with_other_pairs(describe_wrap(sea, held, duration, count), sea, settings, step, crest)
    return Exported(
        path=path, format="OpenFAST SeaState elevation", sea=held, change=change, settings=settings, notes=notes
    )


def _comp_duration(sea: Sea) -> float:
    """The sea's own period if it repeats, or else the shortest round duration that barely moves it."""
    if (shared := sea.omega[1:][np.diff(sea.omega) == 0]).size:
        raise InputError(
            f"a .Comp file holds one heading for each frequency, and this sea has several at {shared[0]:.4g} rad/s; "
            "export it as .swd, or give a duration to have them moved apart, which lets a standing pattern drift"
        )
    if duration := harmonics.repeat_period(sea.omega) or _fitting_duration(sea):
        return duration
    raise InputError(
        f"no practical WaveTMax gives each of these {len(sea):,} components its own frequency within "
        f"{100 * _AIMED_SHIFT:g} %; use fewer components, draw the sea with a --repeat-period, or export it as .swd"
    )


def _fitting_duration(sea: Sea) -> float | None:
    for duration in _DURATIONS:
        if sea.omega[-1] * duration / (2 * math.pi) > harmonics.MAX_HARMONICS:
            break
        if harmonics.frequency_shifts(sea, harmonics.on_harmonics(sea, duration))[0] <= _AIMED_SHIFT:
            return duration
    return None


def _settings(mode: int, name: str, sea: Sea, duration: float, step: float, depth: float) -> Settings:
    return {
        "WaveMod": mode,
        "WvKinFile": name,
        "WaveTMax": duration,
        "WaveDT": step,
        "WvLowCOff": 0,
        "WvHiCOff": math.ceil(1.01 * sea.omega[-1]),
        "WtrDpth": depth,
        "WtrDens": sea.density,
        "Gravity": sea.gravity,
    }


def _write(path: Path, settings: Settings, names: str, columns: list[Floats]) -> None:
    # The file is of no use without these, so it carries them.
    title = " ".join(f"{key}={setting_text(value)}" for key, value in settings.items() if key != "WvKinFile")
    with atomic.replacing(path) as scratch:
        np.savetxt(scratch, np.column_stack(columns), fmt="%.15g", header=f"# SeaState: {title}\n{names}", comments="")
