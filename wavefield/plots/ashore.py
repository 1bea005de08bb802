"""The height and heading of a sea along a sloping bed, over that bed's profile."""

import numpy as np
from matplotlib.figure import Figure

from wavefield.plots.axes import BLUE, GREY, INK, ORANGE, RULE, style_axes
from wavefield.theory.ashore import Approach

_SAND, _WATER = "#e3cf9f", "#d6e9f5"


def draw_approach(figure: Figure, approach: Approach, is_regular: bool) -> None:
    x, (depth, height, heading, spread, breaking) = approach.x, approach.course
    waves = np.where(height > 0, 1, np.nan)
    heights, headings, bed = (
        figure.add_axes((0.075, foot, 0.9, tall)) for foot, tall in ((0.535, 0.27), (0.315, 0.18), (0.095, 0.18))
    )
    heights.fill_between(x, height, color=BLUE, alpha=0.14, linewidth=0)
    heights.plot(x, height, color=BLUE, linewidth=2)
    if breaking.min() < 0.99:
        unbroken = waves * height / np.maximum(breaking, 1e-9)
        heights.plot(x, unbroken, color=BLUE, linewidth=1, linestyle=(0, (4, 3)), label="without breaking")
        heights.legend(loc="upper left", edgecolor="none", framealpha=0.9, labelcolor=GREY, fontsize=11)
    heights.set_ylim(0, 1.45 * np.quantile(height, 0.97) or 1)
    headings.fill_between(x, waves * (heading - spread), heading + spread, color=ORANGE, alpha=0.14, linewidth=0)
    headings.plot(x, waves * heading, color=ORANGE, linewidth=2)
    headings.set_ylim(min(headings.get_ylim()[0], -2), max(headings.get_ylim()[1], 2))
    bed.fill_between(x, np.maximum(depth, 0), color=_WATER, linewidth=0)
    bed.fill_between(x, depth, 1.08 * depth[0], facecolor=_SAND, edgecolor="none")
    bed.set_ylim(1.08 * depth[0], min(depth.min(), 0) - 0.05 * depth[0])
    labels = "H (m)" if is_regular else "Hs (m)", "Heading (°)" + "\n± spread" * bool(spread.max() > 0.01), "Depth (m)"
    for axes, label in zip((heights, headings, bed), labels, strict=True):
        style_axes(axes, ticks=4)
        axes.set_xlim(x[0], x[-1])
        axes.set_ylabel(label, color=INK, size=12)
        axes.yaxis.set_label_coords(-0.045, 0.5)
        if axes is not bed:
            axes.spines["bottom"].set_color(RULE)
            axes.tick_params(bottom=False, labelbottom=False)
        if approach.surf is not None:
            axes.axvline(approach.surf, color=INK, linewidth=0.8)
    if approach.surf is not None:
        heights.annotate(
            f"surf begins at x = {approach.surf:.4g} m",
            (approach.surf, 0),
            (-6, 6),
            textcoords="offset points",
            ha="right",
            color=INK,
            size=11,
        )
    bed.set_xlabel("x (m)", color=INK, size=12)
