"""A sea's figure and its captions. Unless another plot suits the sea, it shows the frequency and polar spectra."""

import math
import os
import warnings
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import NullLocator
from scipy import ndimage

from wavefield.base import atomic
from wavefield.base.checks import Floats, opposite_convention
from wavefield.errors import InputError
from wavefield.plots.ashore import draw_approach
from wavefield.plots.axes import BLUE, GREY, INK, ORANGE, RULE, WATER, style_curve_axes, style_polar_axes
from wavefield.plots.content import PlotContent, PlottedWaves
from wavefield.plots.reflection import describe_gauges, draw_reflection
from wavefield.plots.timeline import draw_timeline

FIGURE_SIZE = (13, 6.6)  # in inches
_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")
# With no more frequencies than this, a density would mean nothing, so each wave is drawn as a line.
_FEW = 48
_MOST_DOTS = 4096
_BANDS, _SECTORS = 240, 240


def plot_spectrum(content: PlotContent, path: str | os.PathLike[str]) -> None:
    target = atomic.output_path(path)
    if (kind := target.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise InputError(f"cannot tell a picture format from {target.name!r}; end it with .png, .svg, .pdf or .jpg")
    figure = spectrum_figure(content)
    with atomic.replacing(target) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a file's name may be in a script that the font lacks
        figure.savefig(scratch, format=kind, dpi=200, facecolor="white")


def spectrum_figure(content: PlotContent) -> Figure:
    figure = Figure(figsize=FIGURE_SIZE)
    draw_spectrum(figure, content)
    return figure


def draw_spectrum(figure: Figure, content: PlotContent) -> None:
    if content.timeline is not None:
        draw_timeline(figure, content.timeline)
    elif content.approach is not None:
        draw_approach(figure, content.approach, content.regular_height is not None)
    elif content.separation is not None:
        draw_reflection(figure, content.separation)
    else:
        _draw_panels(figure, content)
    name = content.name if len(content.name) <= 72 else f"{content.name[:30]}…{content.name[-40:]}"
    figure.text(0.065, 0.935, name, size=19, weight="bold", color=INK, parse_math=False)
    figure.text(0.065, 0.885, _subtitle(content), size=12, color=GREY)
    if physics := _physics_caption(content):
        figure.text(0.065, 0.853, physics, size=10.5, color=GREY)


def _draw_panels(figure: Figure, content: PlotContent) -> None:
    waves, dense = content.waves, content.dense_waves or content.waves
    curve = figure.add_axes((0.065, 0.11, 0.41, 0.62))
    polar = cast(PolarAxes, figure.add_axes((0.545, 0.075, 0.345, 0.68), projection="polar"))
    lines = not content.hs or (content.density is None and len(np.unique(waves.omega[waves.amplitude > 0])) <= _FEW)
    highest = _highest_frequency(dense, 1 - 1e-9 if lines else 0.975)
    if lines:
        _draw_lines(curve, polar, waves, highest)
    else:
        _draw_density(curve, content, highest)
        _draw_polar_density(figure, polar, dense, highest)
    if content.shows_sea:
        _draw_components(figure, polar, waves, highest, lines)
    style_curve_axes(curve, highest)
    style_polar_axes(polar, highest, waves.heading[waves.omega <= 2 * math.pi * highest])


def _subtitle(content: PlotContent) -> str:
    if content.regular_height is not None:
        parts = [f"H {content.regular_height:.3g} m", f"T {content.tp:.3g} s"]
    else:
        height = f"Crest {content.focused_crest:.3g} m" if content.focused_crest else f"Hs {content.hs:.3g} m"
        parts = [height, f"Tp {content.tp:.3g} s"]
    heading = round(content.heading) % 360
    settings = {
        "heading": f"heading {heading}° (coming from {opposite_convention(heading):.0f}°)",
        "spread": f"spread {content.spread:.0f}°" if content.spread else "long-crested",
    }
    if content.timeline is not None:
        parts[0] = f"The highest of {len(content.timeline.records.time):,} records has {parts[0]}"
    if content.separation is not None:
        parts, settings = describe_gauges(content.separation), {}
    if content.shows_sea:
        settings["depth"] = f"depth {content.depth:.4g} m" if math.isfinite(content.depth) else "deep water"
    parts += [text + ", assumed" * (option in content.assumed) for option, text in settings.items()]
    return "   ·   ".join(parts)


def _physics_caption(content: PlotContent) -> str:
    """What the sea has that a spectrum of free waves does not show."""
    parts = []
    if content.current is not None:
        parts.append(f"current {content.current.speed:.3g} m/s to {round(content.current.heading) % 360}°")
        parts.append("Doppler-shifted" if content.doppler else "no Doppler shift")
    if content.blocked_share:
        fate = "travels offshore, and is dropped" if content.approach else "blocked"
        parts.append(f"{'up to ' * bool(content.timeline)}{100 * content.blocked_share:.3g} % {fate}")
    if content.design_crest:
        parts.append(f"design crest {content.design_crest:.3g} m")
    if content.order > 1:
        parts.append("second order, not drawn")
    return "   ·   ".join(parts)


def _highest_frequency(waves: PlottedWaves, share: float) -> float:
    """A frequency high enough that the plot shows this share of the energy."""
    ranking = np.argsort(waves.omega)
    energy = np.cumsum(waves.amplitude[ranking] ** 2)
    reach = waves.omega[ranking][np.searchsorted(energy, share * energy[-1])] / (2 * math.pi)
    return float(max(1.15 * reach, 1.7 / waves.tp))


def _smoothed_density(waves: PlottedWaves, highest: float) -> Floats:
    """The density in m²/Hz/degree by band and sector, smoothed over about the spacing of the components."""
    # The bands run past the picture, so that smoothing does not dim its edge.
    bins = np.linspace(0, 2 * highest, 2 * _BANDS + 1), np.linspace(0, 360, _SECTORS + 1)
    frequency = waves.omega / (2 * math.pi)
    energy = np.histogram2d(frequency, (waves.heading + 180 / _SECTORS) % 360, bins, weights=waves.amplitude**2 / 2)[0]
    shown = max(int(np.sum(frequency < highest)), 1)
    widths = max(2.0, 250 / shown), max(2.5, 120 / math.sqrt(shown)) if waves.spread else 2.5
    smooth = ndimage.gaussian_filter(energy, widths, mode=("constant", "wrap"))
    return smooth[:_BANDS] / (highest / _BANDS * 360 / _SECTORS)


def _draw_density(curve: Axes, content: PlotContent, highest: float) -> None:
    if content.density is not None:
        frequency = np.linspace(0, highest, 3000)
        density = content.density(frequency)
    else:
        frequency = (np.arange(_BANDS) + 0.5) * highest / _BANDS
        density = _smoothed_density(content.waves, highest).sum(axis=1) * 360 / _SECTORS
    curve.fill_between(frequency, density, color="#7cc6d9", alpha=0.4, linewidth=0)
    curve.plot(frequency, density, color=BLUE, linewidth=2, solid_joinstyle="round")
    period = content.tp
    peak = (1 / period, float(np.interp(1 / period, frequency, density)))
    curve.vlines(peak[0], 0, peak[1], color=BLUE, linewidth=0.9, linestyle=(0, (3, 3)))
    curve.annotate(f"Tp {period:.3g} s", peak, (0, 9), textcoords="offset points", ha="center", color=BLUE, size=11)
    curve.set_ylim(0, 1.14 * density.max() or 1)
    curve.set_ylabel("Variance density (m²/Hz)", color=INK, size=12)


def _draw_polar_density(figure: Figure, polar: PolarAxes, waves: PlottedWaves, highest: float) -> None:
    density = _smoothed_density(waves, highest)
    closed = np.column_stack([density, density[:, 0]])
    top = float(density.max()) or 1.0
    levels = top * np.geomspace(10**-2.5, 1, 21)
    angles, radii = np.linspace(0, 2 * math.pi, _SECTORS + 1), (np.arange(_BANDS) + 0.5) * highest / _BANDS
    filled = polar.contourf(
        angles, radii, np.maximum(closed, top * 1e-4), levels, cmap=WATER, norm=LogNorm(levels[0], top), zorder=1
    )
    if not waves.spread:  # the width drawn is only the smoothing's, so its values mean nothing
        return
    bar: Any = figure.colorbar(filled, cax=figure.add_axes((0.92, 0.11, 0.011, 0.22)), format="%.3g")
    bar.set_ticks(10.0 ** np.arange(math.ceil(math.log10(levels[0])), math.log10(top)))
    bar.ax.yaxis.set_minor_locator(NullLocator())
    bar.ax.set_title("m²/Hz/°", color=GREY, size=10, loc="left")
    bar.ax.tick_params(colors=GREY, labelsize=10, length=2)
    bar.outline.set_edgecolor(RULE)


def _draw_lines(curve: Axes, polar: PolarAxes, waves: PlottedWaves, highest: float) -> None:
    shown = np.argsort(waves.amplitude)[::-1][:_MOST_DOTS]
    frequency, amplitude = waves.omega[shown] / (2 * math.pi), waves.amplitude[shown]
    curve.vlines(frequency, 0, amplitude, color=BLUE, linewidth=2.2 if len(waves.omega) < 12 else 1.3)
    curve.scatter(
        frequency, amplitude, s=70 if len(waves.omega) < 12 else 28, color=ORANGE, edgecolor="white", zorder=3
    )
    label = f"{amplitude[0]:.3g} m at {1 / frequency[0]:.3g} s"
    tallest = (frequency[0], amplitude[0])
    curve.annotate(label, tallest, (0, 11), textcoords="offset points", ha="center", color=BLUE, size=11)
    curve.set_ylim(0, 1.18 * amplitude[0] or 1)
    curve.set_ylabel("Amplitude (m)", color=INK, size=12)
    if len(waves.omega) < 12:
        arrow = {"arrowstyle": "-|>", "color": BLUE, "linewidth": 2.2, "shrinkA": 0, "shrinkB": 7}
        for heading, radius in zip(np.radians(waves.heading[shown]), frequency, strict=True):
            polar.annotate("", (heading, radius), (heading, 0), arrowprops=arrow | {"mutation_scale": 16})


def _draw_components(figure: Figure, polar: PolarAxes, waves: PlottedWaves, highest: float, lines: bool) -> None:
    inside = np.flatnonzero(waves.omega <= 2 * math.pi * highest)
    shown = inside[np.argsort(waves.amplitude[inside])[-_MOST_DOTS:]]
    largest = float(np.clip(1600 / max(len(shown), 1), 2.4, 120))
    dots = polar.scatter(
        np.radians(waves.heading[shown]),
        waves.omega[shown] / (2 * math.pi),
        s=largest * (0.35 + 0.65 * waves.amplitude[shown] / (waves.amplitude.max() or 1)),
        color=ORANGE if lines else "#f47b33",
        edgecolor="white",
        linewidth=1 if lines else 0,
        zorder=3,
    )
    count = f"{len(waves.omega):,}" if len(shown) == len(waves.omega) else f"{len(shown):,} of {len(waves.omega):,}"
    label = f"{count} component{'s' * (len(waves.omega) > 1)}{' in view' * (len(shown) < len(waves.omega))}"
    scale = math.sqrt(40 / largest)
    figure.legend(
        [dots], [label], loc="lower right", frameon=False, labelcolor=GREY, markerscale=scale, handletextpad=0
    )
