"""The colours, scales, rules and labels that the plots share."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from wavefield.base.checks import Floats

INK, GREY, RULE = "#14283c", "#5d6b7a", "#d5dde5"
BLUE, ORANGE = "#17629b", "#e4572e"
WATER = LinearSegmentedColormap.from_list("water", ["#f3fafb", "#c6e8ee", "#7cc6d9", "#2b8cbe", "#124e86", "#0a2342"])
_COMPASS = ("0°\n+x, east", "45°", "90°  +y, north", "135°", "180°\nwest", "225°", "270°  south", "315°")


def _tick_periods(highest: float) -> list[float]:
    """Round periods whose frequencies are well apart."""
    decade = 10.0 ** math.floor(math.log10(1 / highest))
    periods: list[float] = []
    for period in (decade * step for step in (1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 40, 50, 70)):
        if 0.12 * highest < 1 / period < (1 / periods[-1] - 0.11 * highest if periods else 0.97 * highest):
            periods.append(period)
    return periods


def style_axes(axes: Axes, *, ticks: int = 5, is_ruled: bool = True) -> None:
    """Leave a line along the foot as the only frame, and put at most this many round steps up the side."""
    axes.yaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    if is_ruled:
        axes.grid(axis="y", color=RULE, linewidth=0.7)
    axes.set_axisbelow(True)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set_color(GREY)
    axes.tick_params(colors=GREY, labelsize=11)
    axes.tick_params(axis="y", length=0)


def style_curve_axes(curve: Axes, highest: float) -> None:
    curve.set_xlim(0, highest)
    curve.set_xlabel("Frequency (Hz)", color=INK, size=12)
    style_axes(curve)
    top = curve.secondary_xaxis("top")
    periods = _tick_periods(highest)
    top.set_xticks([1 / period for period in periods], [f"{period:g}" for period in periods])
    top.set_xlabel("Period (s)", color=INK, size=12, labelpad=7)
    top.spines["top"].set_color(RULE)
    top.tick_params(colors=GREY, labelsize=11)


def style_polar_axes(polar: PolarAxes, highest: float, headings: Floats) -> None:
    polar.set_ylim(0, highest)
    polar.set_thetagrids(range(0, 360, 45), _COMPASS, color=GREY, size=11)
    polar.tick_params(axis="x", pad=4)
    polar.get_xticklabels()[0].set_horizontalalignment("left")
    polar.get_xticklabels()[4].set_horizontalalignment("right")
    periods = _tick_periods(highest)
    polar.set_yticks([1 / period for period in periods], [""] * len(periods))
    # The rings are labelled where the fewest components lie.
    crowd = np.histogram(headings % 360, 8, (0, 360))[0]
    angle = (
        (min((2, 1, 5, 6, 3, 4, 0, 7), key=lambda sector: crowd[sector] + (sector in (0, 3, 4, 7))) + 0.5) * math.pi / 4
    )
    patch = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "boxstyle": "round,pad=0.15"}
    for period in periods:
        polar.text(angle, 1 / period, f"{period:g} s", ha="center", va="center", size=10, color=GREY, bbox=patch)
    polar.set_axisbelow(False)
    polar.grid(color=GREY, alpha=0.25, linewidth=0.7)
    polar.spines["polar"].set_color(RULE)
    polar.set_title("Direction of travel and period", color=INK, size=12, pad=10)
