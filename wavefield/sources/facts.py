"""A sea's statistics, depth regime and limits, as plain values.

Where the sea is drawn from a spectrum, the statistics are the spectrum's, unless a crest, a tile or blocking has
changed its components. `wavefield info --json` has these keys:

- `name` is the preset or file, with its site and time.
- `hs` is in m; `tp`, `te`, `tm01` and `tm02` in s; and `heading`, `coming_from` and `spread` in degrees.
- `height` is that of a sea of one period, and `crest` that of a focused group. Otherwise they are `null`.
- `depth` is `null` for deep water. `gravity`, `density`, `components`, `shortest_period` and `longest_period` describe
  the water and the components.
- `wavelength`, `regime`, `phase_speed` and `group_speed` are at the peak period. With a Doppler shift, the speeds are
  over the ground along the mean heading.
- `limits` lists each limit's `name`, `value`, `threshold` and `exceeded`. `warnings` and `notes` list sentences.

These are present only where they apply:

- `current` has `speed` and `heading` at the surface, `parts`, `doppler`, and the `blocked_share` of the energy.
- `order`, `paired_components`, `pairs` (counting each with itself) and `pair_cutoff` (Hz, or `null`).
- `design_crest` has `crest`, `x`, `y` and `time`, and `tile` has `side` and `loop`.
- `steep` has `crest`, `trough` and `error`, and `wall` has `x` and `reflection`.
- `bed` has `breaking`, `surf_x`, `shoreline_x` and the `offshore_share` of the energy. Its `along` has lists of `x`,
  `depth`, `height`, `heading`, `spread`, and `breaking`, which is the share of the height that is left.
- `records`, for a sea that changes, has the date of time 0 as `start`; the `first`, `last` and `highest` record; and
  lists of `time`, `hs`, `tm01` and `heading`. The other keys are then the highest record's, except that a share of
  dropped energy is the worst record's.
- `gauges` has `reflection_coefficient`, `by_frequency`, `incident_hs`, `reflected_hs`, `unseparated_share`,
  `unseparated_frequencies` and `misfit_share`. They describe the gauges as measured, before any flag changes the sea.
  The coefficient is √(reflected ÷ incident energy) over the frequencies that can be separated, and is unknown if those
  hold under half of the energy. Either share is a warning above 5 %.
"""

import math
from typing import Any

import numpy as np

from wavefield.base import checks
from wavefield.plots.content import Separation
from wavefield.seas.derive import highest_sea
from wavefield.seas.modes import modes_of, pair_cutoff_of
from wavefield.seas.physics import doppler_speed
from wavefield.seas.sea import Sea, summary_of
from wavefield.seas.timeline import Trend
from wavefield.sources.conditions import Conditions
from wavefield.sources.source import Source
from wavefield.theory.ashore import describe_approach, follow_ashore
from wavefield.theory.bed import is_sloping
from wavefield.theory.change import History
from wavefield.theory.dispersion import angular_frequency, group_ratio
from wavefield.theory.doppler import wavenumber_on_current
from wavefield.theory.limits import depth_regime

_STATISTICS = ("hs", "tp", "te", "tm01", "tm02", "heading", "spread")


def facts_of(source: Source) -> dict[str, Any]:
    sea, summary = source.sea, summary_of(source.sea)
    applied = source.applied
    altered = applied is not None and (applied.blocked or applied.conditions.tile or applied.conditions.crest)
    bulk = summary if altered or source.spectrum is None else source.spectrum
    facts = {name: float(getattr(bulk, name)) for name in _STATISTICS}
    wavenumber, group_speed = _peak_wave(sea, math.tau / facts["tp"], facts["heading"])
    wavelength = 2 * math.pi / wavenumber
    phase_speed = wavelength / facts["tp"]
    return {
        "name": source.name,
        **facts,
        "coming_from": checks.opposite_convention(facts["heading"]),
        "height": summary.height if summary.regular and source.spectrum is None else None,
        "crest": source.crest,
        "wavelength": wavelength,
        "phase_speed": phase_speed,
        "group_speed": group_speed,
        "depth": sea.depth if math.isfinite(sea.depth) else None,
        "regime": depth_regime(wavelength, sea.depth),
        "gravity": sea.gravity,
        "density": sea.density,
        "components": len(sea),
        "shortest_period": 2 * math.pi / float(sea.omega.max()),
        "longest_period": 2 * math.pi / float(sea.omega.min()),
        **_facts_of_conditions(source),
        **({} if source.separation is None else {"gauges": _facts_of_gauges(source.separation)}),
        **({"records": _facts_of_records(sea, sea._history)} if sea._history else {}),
        "limits": [
            {"name": limit.name, "value": limit.value, "threshold": limit.threshold, "exceeded": bool(limit.exceeded)}
            for limit in source.limits
        ],
        "warnings": [*source.doubts, *(str(limit) for limit in source.limits if limit.exceeded)],
        "notes": list(source.notes),
    }


def _peak_wave(sea: Sea, omega: float, heading: float) -> tuple[float, float | None]:
    """The wave number of a wave of the sea, and the speed of its energy over the ground along its heading."""
    if sea.is_steep:  # the group speed is linear theory's
        return float(sea.wavenumber[0]), None
    conditions = Conditions.from_sea(sea)
    along = doppler_speed(conditions, heading)
    found, travels = wavenumber_on_current(np.array(omega), sea.depth, sea.gravity, along)
    k, fits = float(found), bool(travels) if along else sea.lattice is None
    if not fits:  # the nearest component, which is on the lattice and is not blocked
        nearest = np.lexsort([-sea.amplitude, np.abs(sea.omega - omega)])[0]
        k, along = float(sea.wavenumber[nearest]), doppler_speed(conditions, sea.heading[nearest])
    return k, float(angular_frequency(k, sea.depth, sea.gravity) / k * group_ratio(k * sea.depth)) + along


def _facts_of_conditions(source: Source) -> dict[str, Any]:
    """The keys that only a sea with conditions, such as a current or a wall, has."""
    sea, applied, facts = source.sea, source.applied, dict[str, Any]()
    if sea.current is not None:
        facts["current"] = {
            "speed": sea.current.speed,
            "heading": sea.current.heading,
            "parts": [part._asdict() for part in sea.current.parts],
            "doppler": sea.doppler,
            "blocked_share": applied.blocked if applied else 0.0,
        }
    if sea.order == 2:
        paired, cutoff = modes_of(sea).paired, pair_cutoff_of(sea) / math.tau
        count = 0 if paired is None else len(paired)
        facts |= {"order": 2, "paired_components": count, "pairs": count * (count + 1) // 2}
        facts["pair_cutoff"] = cutoff if cutoff < math.inf else None
    if (wave := sea._steep) is not None:
        facts["steep"] = {"crest": wave.crest, "trough": wave.crest - 2 * float(sea.amplitude[0]), "error": wave.error}
    if sea._wall is not None:
        facts["wall"] = {"x": sea._wall.x, "reflection": sea._wall.reflection}
    if is_sloping(sea.bed):
        facts["bed"] = _facts_of_bed(sea) | {"offshore_share": applied.blocked if applied else 0.0}
    if applied and source.design_crest:
        place = {name: getattr(applied.conditions, f"crest_{name}") for name in ("x", "y", "time")}
        facts["design_crest"] = {"crest": source.design_crest, **place}
    if side := sea.lattice or (applied and applied.conditions.tile):
        facts["tile"] = {"side": side, "loop": applied and applied.loop}
    return facts


def _facts_of_bed(sea: Sea) -> dict[str, Any]:
    """The sea at up to a dozen round x, and where the surf begins."""
    modes = modes_of(highest_sea(sea))
    approach = describe_approach(modes)
    start, end = approach.x[0], approach.shoreline or approach.x[-1]
    decade = 10.0 ** math.floor(math.log10((end - start) / 10))
    step = next(decade * size for size in (1, 2, 5, 10) if 10.5 * decade * size > end - start)
    rounded = step * np.arange(math.floor(start / step) + 1, math.ceil(end / step))
    marks = [start, *(x for x in rounded if approach.surf is None or abs(x - approach.surf) > step / 20)]
    x = np.unique(marks + [approach.surf] * (approach.surf is not None) + [end] * (approach.shoreline is None))
    course = {name: values.tolist() for name, values in follow_ashore(modes, x)._asdict().items()}
    return {
        "breaking": sea.breaking,
        "surf_x": approach.surf,
        "shoreline_x": approach.shoreline,
        "along": {"x": x.tolist(), **course},
    }


def _facts_of_records(sea: Sea, history: History) -> dict[str, Any]:
    """The other facts are those of the highest record."""
    figures = Trend(sea, history).records._asdict()
    return {
        "start": history.start and f"{history.start.isoformat()}Z",
        **{
            name: history.describe_time(time) for name, time in (("first", history.time[0]), ("last", history.time[-1]))
        },
        "highest": history.describe_time(sea._highest_time),
        **{name: [None if math.isnan(v) else v for v in values.tolist()] for name, values in figures.items()},
    }


def _facts_of_gauges(found: Separation) -> dict[str, Any]:
    known = ~np.isnan(found.coefficients)
    return {
        "x": found.x.tolist(),
        "reflection_coefficient": found.coefficient,
        "incident_hs": found.incident_hs,
        "reflected_hs": found.reflected_hs,
        "unseparated_frequencies": [list(ends) for ends in found.unseparated],
        "unseparated_share": found.unseparated_share,
        "misfit_share": found.misfit_share,
        "by_frequency": {
            "frequency": found.frequency[known].tolist(),
            "reflection_coefficient": found.coefficients[known].tolist(),
        },
    }
