"""The incident and reflected spectra in a flume, beside the reflection coefficient by frequency."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wavefield.plots.axes import BLUE, GREY, INK, ORANGE, style_curve_axes
from wavefield.plots.content import Separation

_UNSEPARATED = {"facecolor": "#f1f3f6", "edgecolor": "#c9d1da", "hatch": "///", "linewidth": 0}


def draw_reflection(figure: Figure, found: Separation) -> None:
    spectra, ratios = (figure.add_axes((left, 0.17, 0.41, 0.56)) for left in (0.075, 0.565))
    _draw_spectra(spectra, found)
    _draw_coefficients(ratios, found)
    for axes in (spectra, ratios):
        for low, high in found.unseparated:
            axes.axvspan(low, high, zorder=0, **_UNSEPARATED)  # type: ignore[arg-type]
        style_curve_axes(axes, float(found.frequency[-1]))
    label = f"cannot be separated, and taken as incident: {100 * found.unseparated_share:.1f} % of the energy"
    key = Patch(**_UNSEPARATED, label=label)  # type: ignore[arg-type]
    figure.legend(handles=[key], loc="lower center", frameon=False, labelcolor=GREY, fontsize=11, handleheight=1.3)


def describe_gauges(found: Separation) -> list[str]:
    """The parts of the plot's subtitle."""
    places = ", ".join(f"{x:g}" for x in found.x) if len(found.x) <= 5 else f"{found.x.min():g} to {found.x.max():g}"
    coefficient = "unknown" if found.coefficient is None else f"{found.coefficient:.3f}"
    return [f"Reflection coefficient {coefficient}", f"{len(found.x)} gauges at x = {places} m"]


def _draw_spectra(axes: Axes, found: Separation) -> None:
    for density, colour, label in (
        (found.incident, BLUE, f"incident, Hs {found.incident_hs:.3g} m"),
        (found.reflected, ORANGE, f"reflected, Hs {found.reflected_hs:.3g} m"),
    ):
        axes.fill_between(found.frequency, density, color=colour, alpha=0.16, linewidth=0)
        axes.plot(found.frequency, density, color=colour, linewidth=2, solid_joinstyle="round", label=label)
    axes.set_ylim(0, 1.22 * np.nanmax([found.incident, found.reflected]) or 1)
    axes.set_ylabel("Variance density (m²/Hz)", color=INK, size=12)
    axes.legend(loc="upper right", edgecolor="none", framealpha=0.9, labelcolor=INK, fontsize=11)


def _draw_coefficients(axes: Axes, found: Separation) -> None:
    axes.plot(found.frequency, found.coefficients, color=ORANGE, linewidth=1.2, alpha=0.6)
    sizes = 16 + 90 * found.incident / (found.incident.max() or 1)
    label = "by frequency; larger dots hold more energy"
    axes.scatter(
        found.frequency,
        found.coefficients,
        sizes,
        color=ORANGE,
        edgecolor="white",
        zorder=3,
        clip_on=False,
        label=label,
    )
    if found.coefficient is not None:
        label = f"overall, {found.coefficient:.3f}"
        axes.axhline(found.coefficient, color=INK, linewidth=1, linestyle=(0, (4, 3)), label=label)
    axes.set_ylim(0, 1.3 * max(np.nanmax(found.coefficients, initial=0.08), found.coefficient or 0))
    axes.set_ylabel("Reflected height over incident height", color=INK, size=12)
    axes.legend(loc="upper right", edgecolor="none", framealpha=0.9, labelcolor=INK, fontsize=11)
