"""A sea's frequency spectrum beside its polar spectrum, with the components on it."""

import math
import os
import warnings
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import NullLocator
from scipy import ndimage

from wavefield.base import atomic
from wavefield.base.checks import Floats, opposite_convention
from wavefield.errors import InputError, ValidityWarning
from wavefield.graphics.plots.axes import GREY, INK, RULE, frame_curve, frame_polar
from wavefield.seas.overrides import Source
from wavefield.seas.sea import Sea, summary_of

FIGURE_SIZE = (13, 6.6)  # in inches
_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")
_BLUE, _ORANGE = "#17629b", "#e4572e"
_WATER = LinearSegmentedColormap.from_list("water", ["#f3fafb", "#c6e8ee", "#7cc6d9", "#2b8cbe", "#124e86", "#0a2342"])
# With no more frequencies than this, a density would mean nothing, so each wave is drawn as a line.
_FEW = 48
_MOST_DOTS = 4096
_BANDS, _SECTORS = 240, 240


def plot_spectrum(source: Source, path: str | os.PathLike[str]) -> None:
    target = atomic.output_path(path)
    if (kind := target.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise InputError(f"cannot tell a picture format from {target.name!r}; end it with .png, .svg, .pdf or .jpg")
    figure = spectrum_figure(source)
    with atomic.replacing(target) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a file's name may be in a script that the font lacks
        figure.savefig(scratch, format=kind, dpi=200, facecolor="white")


def spectrum_figure(source: Source) -> Figure:
    figure = Figure(figsize=FIGURE_SIZE)
    draw_spectrum(figure, source)
    return figure


def draw_spectrum(figure: Figure, source: Source, *, with_sea: bool = True) -> None:
    """Without the sea, neither its components nor its depth are shown: only the spectrum that it was drawn from."""
    sea = source.sea
    curve = figure.add_axes((0.065, 0.11, 0.41, 0.62))
    polar = cast(PolarAxes, figure.add_axes((0.545, 0.075, 0.345, 0.68), projection="polar"))
    dense = sea
    if source.spectrum is not None:
        # Very many components stand for any spectrum alike, even a long-crested one, whose density is infinite.
        with warnings.catch_warnings(action="ignore", category=ValidityWarning):
            dense = source.spectrum.realize(40_000)
    lines = not sea.hs or (source.spectrum is None and len(np.unique(sea.omega[sea.amplitude > 0])) <= _FEW)
    highest = _highest_frequency(dense, 1 - 1e-9 if lines else 0.975)
    if lines:
        _draw_lines(curve, polar, sea, highest)
    else:
        _draw_density(curve, source, highest)
        _draw_polar_density(figure, polar, dense, highest)
    if with_sea:
        _draw_components(figure, polar, sea, highest, lines)
    frame_curve(curve, highest)
    frame_polar(polar, highest, sea.heading[sea.omega <= 2 * math.pi * highest])
    name = source.name if len(source.name) <= 72 else f"{source.name[:30]}…{source.name[-40:]}"
    figure.text(0.065, 0.935, name, size=19, weight="bold", color=INK, parse_math=False)
    figure.text(0.065, 0.885, _subtitle(source, with_sea), size=12, color=GREY)
    if physics := _physics(source):
        figure.text(0.065, 0.853, physics, size=10.5, color=GREY)


def _subtitle(source: Source, with_depth: bool) -> str:
    summary = summary_of(source.sea)
    bulk = source.spectrum or summary
    if summary.regular and source.spectrum is None:
        parts = [f"H {summary.height:.3g} m", f"T {bulk.tp:.3g} s"]
    else:
        parts = [f"Crest {source.crest:.3g} m" if source.crest else f"Hs {bulk.hs:.3g} m", f"Tp {bulk.tp:.3g} s"]
    heading = round(bulk.heading) % 360
    settings = {
        "heading": f"heading {heading}° (coming from {opposite_convention(heading):.0f}°)",
        "spread": f"spread {bulk.spread:.0f}°" if bulk.spread else "long-crested",
        "depth": f"depth {source.sea.depth:.4g} m" if math.isfinite(source.sea.depth) else "deep water",
    }
    if not with_depth:
        del settings["depth"]
    parts += [text + ", assumed" * (option in source.assumed) for option, text in settings.items()]
    return "   ·   ".join(parts)


def _physics(source: Source) -> str:
    """What the sea has that a spectrum of free waves does not show."""
    sea, parts = source.sea, []
    if sea.current is not None:
        parts.append(f"current {sea.current.speed:.3g} m/s to {round(sea.current.heading) % 360}°")
        parts.append("Doppler-shifted" if sea.doppler else "no Doppler shift")
    if source.applied and source.applied.blocked:
        parts.append(f"{100 * source.applied.blocked:.3g} % blocked")
    if source.design_crest:
        parts.append(f"design crest {source.design_crest:.3g} m")
    if sea.order > 1:
        parts.append("second order, not drawn")
    return "   ·   ".join(parts)


def _highest_frequency(sea: Sea, share: float) -> float:
    """Far enough to show this share of the energy."""
    order = np.argsort(sea.omega)
    energy = np.cumsum(sea.amplitude[order] ** 2)
    reach = sea.omega[order][np.searchsorted(energy, share * energy[-1])] / (2 * math.pi)
    return float(max(1.15 * reach, 1.7 / summary_of(sea).tp))


def _binned(sea: Sea, highest: float) -> Floats:
    """m²/Hz/degree by band and sector, smoothed over about the spacing of the components."""
    # The bands run past the picture, so that smoothing does not dim its edge.
    bins = np.linspace(0, 2 * highest, 2 * _BANDS + 1), np.linspace(0, 360, _SECTORS + 1)
    frequency = sea.omega / (2 * math.pi)
    energy = np.histogram2d(frequency, (sea.heading + 180 / _SECTORS) % 360, bins, weights=sea.amplitude**2 / 2)[0]
    shown = max(int(np.sum(frequency < highest)), 1)
    widths = max(2.0, 250 / shown), max(2.5, 120 / math.sqrt(shown)) if summary_of(sea).spread else 2.5
    smooth = ndimage.gaussian_filter(energy, widths, mode=("constant", "wrap"))
    return smooth[:_BANDS] / (highest / _BANDS * 360 / _SECTORS)


def _draw_density(curve: Axes, source: Source, highest: float) -> None:
    if source.spectrum is not None:
        frequency = np.linspace(0, highest, 3000)
        density = source.spectrum.density(frequency)
    else:
        frequency = (np.arange(_BANDS) + 0.5) * highest / _BANDS
        density = _binned(source.sea, highest).sum(axis=1) * 360 / _SECTORS
    curve.fill_between(frequency, density, color="#7cc6d9", alpha=0.4, linewidth=0)
    curve.plot(frequency, density, color=_BLUE, linewidth=2, solid_joinstyle="round")
    period = (source.spectrum or summary_of(source.sea)).tp
    peak = (1 / period, float(np.interp(1 / period, frequency, density)))
    curve.vlines(peak[0], 0, peak[1], color=_BLUE, linewidth=0.9, linestyle=(0, (3, 3)))
    curve.annotate(f"Tp {period:.3g} s", peak, (0, 9), textcoords="offset points", ha="center", color=_BLUE, size=11)
    curve.set_ylim(0, 1.14 * density.max() or 1)
    curve.set_ylabel("Variance density (m²/Hz)", color=INK, size=12)


def _draw_polar_density(figure: Figure, polar: PolarAxes, sea: Sea, highest: float) -> None:
    density = _binned(sea, highest)
    closed = np.column_stack([density, density[:, 0]])
    top = float(density.max()) or 1.0
    levels = top * np.geomspace(10**-2.5, 1, 21)
    angles, radii = np.linspace(0, 2 * math.pi, _SECTORS + 1), (np.arange(_BANDS) + 0.5) * highest / _BANDS
    filled = polar.contourf(
        angles, radii, np.maximum(closed, top * 1e-4), levels, cmap=_WATER, norm=LogNorm(levels[0], top), zorder=1
    )
    if not summary_of(sea).spread:  # the width drawn is only the smoothing's, so its values mean nothing
        return
    bar: Any = figure.colorbar(filled, cax=figure.add_axes((0.92, 0.11, 0.011, 0.22)), format="%.3g")
    bar.set_ticks(10.0 ** np.arange(math.ceil(math.log10(levels[0])), math.log10(top)))
    bar.ax.yaxis.set_minor_locator(NullLocator())
    bar.ax.set_title("m²/Hz/°", color=GREY, size=10, loc="left")
    bar.ax.tick_params(colors=GREY, labelsize=10, length=2)
    bar.outline.set_edgecolor(RULE)


def _draw_lines(curve: Axes, polar: PolarAxes, sea: Sea, highest: float) -> None:
    shown = np.argsort(sea.amplitude)[::-1][:_MOST_DOTS]
    frequency, amplitude = sea.omega[shown] / (2 * math.pi), sea.amplitude[shown]
    curve.vlines(frequency, 0, amplitude, color=_BLUE, linewidth=2.2 if len(sea) < 12 else 1.3)
    curve.scatter(frequency, amplitude, s=70 if len(sea) < 12 else 28, color=_ORANGE, edgecolor="white", zorder=3)
    label = f"{amplitude[0]:.3g} m at {1 / frequency[0]:.3g} s"
    tallest = (frequency[0], amplitude[0])
    curve.annotate(label, tallest, (0, 11), textcoords="offset points", ha="center", color=_BLUE, size=11)
    curve.set_ylim(0, 1.18 * amplitude[0] or 1)
    curve.set_ylabel("Amplitude (m)", color=INK, size=12)
    if len(sea) < 12:
        arrow = {"arrowstyle": "-|>", "color": _BLUE, "linewidth": 2.2, "shrinkA": 0, "shrinkB": 7}
        for heading, radius in zip(np.radians(sea.heading[shown]), frequency, strict=True):
            polar.annotate("", (heading, radius), (heading, 0), arrowprops=arrow | {"mutation_scale": 16})


def _draw_components(figure: Figure, polar: PolarAxes, sea: Sea, highest: float, lines: bool) -> None:
    inside = np.flatnonzero(sea.omega <= 2 * math.pi * highest)
    shown = inside[np.argsort(sea.amplitude[inside])[-_MOST_DOTS:]]
    largest = float(np.clip(1600 / max(len(shown), 1), 2.4, 120))
    dots = polar.scatter(
        np.radians(sea.heading[shown]),
        sea.omega[shown] / (2 * math.pi),
        s=largest * (0.35 + 0.65 * sea.amplitude[shown] / (sea.amplitude.max() or 1)),
        color=_ORANGE if lines else "#f47b33",
        edgecolor="white",
        linewidth=1 if lines else 0,
        zorder=3,
    )
    count = f"{len(sea):,}" if len(shown) == len(sea) else f"{len(shown):,} of {len(sea):,}"
    label = f"{count} component{'s' * (len(sea) > 1)}{' in view' * (len(shown) < len(sea))}"
    scale = math.sqrt(40 / largest)
    figure.legend(
        [dots], [label], loc="lower right", frameon=False, labelcolor=GREY, markerscale=scale, handletextpad=0
    )
