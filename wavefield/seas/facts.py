"""A sea's statistics, depth regime and limits, as plain values and as text."""

import math
from typing import Any

from wavefield import checks
from wavefield.seas.overrides import Source
from wavefield.seas.sea import summary_of
from wavefield.theory.dispersion import group_ratio, solve_wavenumber
from wavefield.theory.limits import depth_regime

_STATISTICS = ("hs", "tp", "te", "tm01", "tm02", "heading", "spread")


def facts_of(source: Source) -> dict[str, Any]:
    sea, summary = source.sea, summary_of(source.sea)
    facts = {name: float(getattr(source.spectrum or summary, name)) for name in _STATISTICS}
    wavenumber = float(solve_wavenumber(2 * math.pi / facts["tp"], sea.depth, sea.gravity))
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
        "group_speed": phase_speed * float(group_ratio(wavenumber * sea.depth)),
        "depth": sea.depth if math.isfinite(sea.depth) else None,
        "regime": depth_regime(wavelength, sea.depth),
        "gravity": sea.gravity,
        "density": sea.density,
        "components": len(sea),
        "shortest_period": 2 * math.pi / float(sea.omega.max()),
        "longest_period": 2 * math.pi / float(sea.omega.min()),
        "limits": [
            {"name": limit.name, "value": limit.value, "threshold": limit.threshold, "exceeded": bool(limit.exceeded)}
            for limit in source.limits
        ],
        "warnings": [*source.doubts, *(str(limit) for limit in source.limits if limit.exceeded)],
        "notes": list(source.notes),
    }


def report(facts: dict[str, Any]) -> str:
    rows = {}
    if facts["height"] is not None:
        rows["Height H"] = "{height:.4g} m"
        rows["Period T"] = "{tp:.4g} s"
    if facts["crest"] is not None:
        rows["Focused crest"] = "{crest:.4g} m"
    rows["Significant height Hs"] = "{hs:.4g} m"
    if facts["height"] is None:
        rows["Peak period Tp"] = "{tp:.4g} s"
        rows["Mean periods"] = "Te {te:.3g} s, Tm01 {tm01:.3g} s, Tm02 {tm02:.3g} s"
    heading, coming_from = (round(facts[name], 1) % 360 for name in ("heading", "coming_from"))
    rows["Heading"] = f"{heading:.1f}° counter-clockwise from +x (coming from {coming_from:.1f}°)"
    rows["Spread"] = "{spread:.1f}°" if facts["spread"] else "0° (long-crested)"
    rows["Wavelength" if facts["height"] else "Peak wavelength"] = "{wavelength:.4g} m"
    rows["Phase speed c"] = "{phase_speed:.4g} m/s"
    rows["Group speed c_g"] = "{group_speed:.4g} m/s"
    rows["Depth"] = "infinite (deep water)" if facts["depth"] is None else "{depth:g} m ({regime} water)"
    rows["Components"] = "{components:,}"
    if facts["height"] is None:
        rows["Components"] += ", with periods from {shortest_period:.3g} to {longest_period:.4g} s"
    for limit in facts["limits"]:
        side = "ABOVE" if limit["exceeded"] else "within"
        label = limit["name"][0].upper() + limit["name"][1:]
        rows[label] = f"{limit['value']:.3g}, {side} the limit of {limit['threshold']:.3g}"
    return "\n".join([facts["name"], *(f"  {label:<23}{text.format(**facts)}" for label, text in rows.items())])
