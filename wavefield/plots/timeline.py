"""A sea that changes: its height, spectrum, mean period and heading against time."""

from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from wavefield.base.checks import Floats
from wavefield.plots.axes import BLUE, GREY, INK, ORANGE, WATER, style_axes
from wavefield.plots.content import Timeline

_MOST_DOTS, _MOST_LARGE_DOTS = 300, 50  # records; more would hide the curve
# For ticks a year, a month, a day, an hour, a minute and a second apart; and for those that begin the next larger unit.
_DATES = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
_FIRST_DATES = ["%Y", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M:%S"]


def draw_timeline(figure: Figure, timeline: Timeline) -> None:
    height, spectrum, period, heading = (
        figure.add_axes((left, foot, 0.395, 0.29)) for foot in (0.485, 0.1) for left in (0.065, 0.53)
    )
    records, between = timeline.records, timeline.between
    unit, seconds = _choose_unit(timeline)
    start = 0.0 if timeline.start is None else dates.date2num(timeline.start)
    dots, line = (start + each.time / seconds for each in (records, between))
    turned, is_sparse = _unwrap(between.heading), len(dots) <= _MOST_LARGE_DOTS
    for axes, curve, colour, title in (
        (height, between.hs, BLUE, "Significant height Hs (m)"),
        (period, between.tm01, BLUE, "Mean period Tm01 (s)"),
        (heading, turned, ORANGE, "Mean heading (° counter-clockwise from +x)"),
    ):
        axes.plot(line, curve, color=colour, linewidth=2 if is_sparse else 1.2, solid_joinstyle="round")
        if len(dots) <= _MOST_DOTS:
            at_records = curve[np.searchsorted(between.time, records.time)]
            size = 6 if is_sparse else 3.2
            axes.plot(dots, at_records, "o", color=colour, markersize=size, markeredgewidth=0, clip_on=False)
        style_axes(axes)
        _label_panel(axes, title, line, unit)
    height.fill_between(line, between.hs, color=BLUE, alpha=0.14, linewidth=0)
    height.set_ylim(0, 1.1 * between.hs.max() or 1)
    for axes, least in ((period, 1.0), (heading, 20.0)):  # or a steady value would show its rounding errors
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, (low + high - least) / 2), max(high, (low + high + least) / 2))
    heading.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value % 360:g}"))

    scale = PowerNorm(0.5, 0, timeline.density.max() or 1)
    shades = spectrum.pcolormesh(
        line, timeline.frequency, timeline.density.T, cmap=WATER, norm=scale, shading="gouraud", rasterized=True
    )
    style_axes(spectrum, is_ruled=False)
    _label_panel(spectrum, "Variance density (m²/Hz) by frequency (Hz)", line, unit)
    bar = figure.colorbar(shades, figure.add_axes((0.937, 0.485, 0.011, 0.29)))
    bar.ax.set_frame_on(False)
    bar.ax.tick_params(colors=GREY, labelsize=10, length=0)
    for axes in (period, heading):
        axes.set_xlabel("Time (UTC)" if unit is None else f"Time ({unit})", color=INK, size=11)


def _choose_unit(timeline: Timeline) -> tuple[str | None, float]:
    """The name of the unit of time, which is None for dates; and the seconds in it."""
    if timeline.start is not None:
        return None, 86_400.0
    return ("h", 3600.0) if np.ptp(timeline.records.time) >= 7200 else ("s", 1.0)


def _unwrap(heading: Floats) -> Floats:
    """Headings that do not leap at 360°."""
    turned, known = heading.copy(), ~np.isnan(heading)
    turned[known] = np.unwrap(heading[known], period=360)
    return turned


def _label_panel(axes: Axes, title: str, time: Floats, unit: str | None) -> None:
    axes.set_title(title, color=INK, size=12, loc="left")
    axes.set_xlim(time[0], time[-1])
    if unit is None:
        locator: Any = dates.AutoDateLocator(minticks=3, maxticks=8)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(
            dates.ConciseDateFormatter(locator, formats=_DATES, zero_formats=_FIRST_DATES, show_offset=False)
        )
