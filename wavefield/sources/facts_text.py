"""A sea's facts as the text that `wavefield info` prints."""

import math
from typing import Any


def format_facts(facts: dict[str, Any]) -> str:
    rows = _rows_of_gauges(facts["gauges"]) if "gauges" in facts else {}
    rows |= _rows_of_records(facts["records"]) if "records" in facts else {}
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
    if facts["group_speed"] is not None:
        rows["Group speed c_g"] = "{group_speed:.4g} m/s"
    rows["Depth"] = "infinite (deep water)" if facts["depth"] is None else "{depth:g} m ({regime} water)"
    rows["Components"] = "{components:,}"
    if facts["height"] is None:
        rows["Components"] += ", with periods from {shortest_period:.3g} to {longest_period:.4g} s"
    rows |= _rows_of_conditions(facts)
    for limit in facts["limits"]:
        side = "ABOVE" if limit["exceeded"] else "within"
        label = limit["name"][0].upper() + limit["name"][1:]
        rows[label] = f"{limit['value']:.3g}, {side} the limit of {limit['threshold']:.3g}"
    lines = [facts["name"], *(f"  {label:<23}{text.format(**facts)}" for label, text in rows.items())]
    return "\n".join(lines + (_format_bed(facts["bed"], facts["height"] is not None) if "bed" in facts else []))


def _rows_of_gauges(gauges: dict[str, Any]) -> dict[str, str]:
    coefficient, misfit = gauges["reflection_coefficient"], gauges["misfit_share"]
    rows = {
        "Reflection coefficient": "unknown" if coefficient is None else f"{coefficient:.3f}",
        "Incident Hs": f"{gauges['incident_hs']:.4g} m",
        "Reflected Hs": f"{gauges['reflected_hs']:.4g} m",
        "Not separated": f"{100 * gauges['unseparated_share']:.1f} % of the energy",
    }
    return rows if misfit is None else rows | {"Misfit": f"{100 * misfit:.1f} % of the energy"}


def _rows_of_conditions(facts: dict[str, Any]) -> dict[str, str]:
    rows, worst = {}, " at the worst record" * ("records" in facts)
    if current := facts.get("current"):
        parts, described = current["parts"], "{speed:.4g} m/s, heading {heading:.1f}°, {profile}"
        texts = [
            described.format(**part) + (f" to {part['reach']:g} m down" if part["reach"] else "") for part in parts
        ]
        rows["Current"] = texts[0] if len(parts) == 1 else described.format(**current, profile="at the surface")
        rows |= {f"  part {number}": text for number, text in enumerate(texts, 1) if len(parts) > 1}
        rows["Doppler shift"] = "on; periods and speeds are over the ground" if current["doppler"] else "off"
        if current["blocked_share"]:
            rows["Blocked"] = f"{100 * current['blocked_share']:.3g} % of the energy{worst}, which was dropped"
    if "order" in facts:
        cutoff = "with no cut-off" if facts["pair_cutoff"] is None else "up to {pair_cutoff:.3g} Hz"
        rows["Second order"] = "{pairs:,} pairs of the {paired_components:,} components " + cutoff
    if steep := facts.get("steep"):
        rows["Stream function"] = "crest {crest:.4g} m, trough {trough:.4g} m, error {error:.0e} of H".format(**steep)
    if wall := facts.get("wall"):
        rows["Wall"] = "at x {x:g} m, with a reflection of {reflection:g}; the heights include it".format(**wall)
    if bed := facts.get("bed"):
        rows["Bed"] = "slopes from x {:g} m, where the values above hold".format(bed["along"]["x"][0])
        rows["Shoreline"] = "none" if bed["shoreline_x"] is None else "at x {shoreline_x:.5g} m".format(**bed)
        no_surf = "none" if bed["breaking"] else "none, since breaking is off"
        rows["Surf"] = no_surf if bed["surf_x"] is None else "from x {surf_x:.5g} m".format(**bed)
        if bed["offshore_share"]:
            rows["Offshore"] = f"{100 * bed['offshore_share']:.3g} % of the energy{worst}, which was dropped"
    if crest := facts.get("design_crest"):
        rows["Design crest"] = "{crest:g} m at x {x:g} m, y {y:g} m, time {time:g} s".format(**crest)
    if tile := facts.get("tile"):
        rows["Repeats"] = f"every {tile['side']:g} m" + (f" and every {tile['loop']:g} s" if tile["loop"] else "")
    return rows


def _rows_of_records(records: dict[str, Any]) -> dict[str, str]:
    time, hs = records["time"], records["hs"]
    dated = f" UTC, which is t = {time[0]:.10g} to {time[-1]:.10g} s" * bool(records["start"])
    return {
        "Records": f"{len(time):,}, from {records['first']} to {records['last']}{dated}",
        "Range of Hs": f"{min(hs):.4g} to {max(hs):.4g} m",
        "Highest record": f"{records['highest']}, which the figures below are for",
    }


def _format_bed(bed: dict[str, Any], is_regular: bool) -> list[str]:
    along = bed["along"]
    digits = 3 - math.floor(math.log10(along["x"][-1] - along["x"][0] or 1))
    lines = ["", f"  {'x (m)':>10}{'depth (m)':>12}{'H (m)' if is_regular else 'Hs (m)':>10}{'heading':>10}"]
    for x, depth, height, heading in zip(*(along[name] for name in ("x", "depth", "height", "heading")), strict=True):
        row = f"  {round(x, digits):10.10g}{depth:12.3g}{height:#10.3g}{round(heading, 1) + 0.0:9.1f}°"
        lines.append(row + "   the surf begins" * (x == bed["surf_x"]))
    return lines
