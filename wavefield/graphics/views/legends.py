"""The writing around a view: the title, the sea's figures, the colour bar, the scale and the heading."""

import math
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.colours import BOUND, CURRENT, INK, MUTED, PRESSURE_COLOURS, SHADOW
from wavefield.graphics.drawing.picture import Size
from wavefield.graphics.drawing.sketch import Colour, Sketch, fade
from wavefield.graphics.views.scales import Scales
from wavefield.options.view import ViewSettings
from wavefield.seas.timeline import Trend
from wavefield.theory.current import Current
from wavefield.theory.limits import depth_regime

MARGIN = 32
_BAR_FROM = 0.62  # the share of the width that the header has before any colour bar


class Page(NamedTuple):
    """The picture's size, and the pixels in one unit of layout; a 1280 × 720 picture has 1."""

    width: int
    height: int
    unit: float
    labelled: bool
    is_light: bool = False

    @classmethod
    def lay_out(cls, size: Size, settings: ViewSettings) -> "Page":
        width, height = size
        # Text stops shrinking while it can still be read, and is left out once it no longer fits.
        unit = max(0.8, min(width / 1100, height / 720))
        return cls(
            width,
            height,
            unit,
            settings.labels is not False and width >= 480 and height >= 270,
            settings.background == "light",
        )

    @property
    def drawing_unit(self) -> float:
        """The unit of the lines on the water, which go on shrinking once there is no text."""
        return self.unit if self.labelled else min(self.unit, self.height / 500)


def number(value: float, digits: int = 3) -> str:
    rounded = float(f"{value:.{digits}g}") + 0.0
    return (f"{rounded:,.0f}" if abs(rounded) >= 1000 else f"{rounded:g}").replace("-", "−")


def length(metres: float) -> str:
    if metres >= 2000:
        return f"{number(metres / 1000)} km"
    if 0 < metres < 0.01:
        return f"{number(metres * 1000)} mm"
    return f"{number(metres * 100)} cm" if 0 < metres < 0.3 else f"{number(metres)} m"


def coordinate(metres: float, step: float) -> str:
    """Write a coordinate with enough figures to tell it from a place one `step` away, however far from the origin."""
    return number(metres, 3 + max(0, math.ceil(math.log10(max(abs(metres) / step, 1)))))


class Bar(NamedTuple):
    """What the colours mean."""

    title: str
    colours: Floats
    low: float
    high: float

    @classmethod
    def for_pressure(cls, limit: float, colours: Floats = PRESSURE_COLOURS) -> "Bar":
        name, pascals = ("kPa", 1000.0) if limit >= 1000 else ("Pa", 1.0)
        return cls(f"dynamic pressure ({name})", colours, -limit / pascals, limit / pascals)


class Readout(NamedTuple):
    """Where the header shows the time; and for a sea that changes, the Hs, mean period and date of the moment."""

    x: float
    y: float
    unit: float
    digits: int
    outline: Colour | None
    trend: Trend | None = None
    slots: tuple[tuple[float, float, float], ...] = ()  # the x, y and size of each figure of the moment

    def show(self, time: float) -> Sketch:
        figures = () if self.trend is None else _describe_moment(self.trend, time)
        return _write_readings(self, (f"{time:.{self.digits}f} s".replace("-", "−"), *figures))


def _describe_moment(trend: Trend, time: float) -> tuple[str, ...]:
    """Each figure keeps its decimals, so that it stands still in a film."""
    now, date = trend.at(np.array([time])), None
    with suppress(OverflowError):
        date = trend.history.date_at(time)
    period = f"{now.tm01[0]:.1f} s" if now.hs[0] else "none"
    return _write_height(trend, now.hs[0]), period, f"{date:%Y-%m-%d %H:%M} UTC" if date else ""


def _write_height(trend: Trend, height: float) -> str:
    """With the decimals that give the highest record three figures."""
    return f"{height:.{max(0, 2 - math.floor(math.log10(trend.records.hs.max() or 1)))}f} m"


@lru_cache(8)
def _write_readings(readout: Readout, readings: tuple[str, ...]) -> Sketch:
    sketch = Sketch(readout.unit, outline=readout.outline)
    for reading, (x, y, size) in zip(readings, ((readout.x, readout.y, 15), *readout.slots), strict=False):
        sketch.text(reading, x, y, INK, size)
    return sketch


class Writing(NamedTuple):
    """All the writing around a view, or none."""

    fixed: tuple[Sketch, ...] = ()
    readout: Readout | None = None

    def at(self, time: float) -> list[Sketch]:
        return [*self.fixed, self.readout.show(time)] if self.readout else [*self.fixed]


def write_header(
    sketch: Sketch, page: Page, scales: Scales, title: str, *, y: float = 38, muted: Colour = MUTED
) -> Readout:
    """Write the title, then the sea's figures, and then those of its peak wave. `y` is in units."""
    unit, period = page.unit, scales.period
    left, right = MARGIN * unit, page.width - MARGIN * unit
    if title:
        sketch.text(title, left, y * unit, INK, 21, bold=True, room=min(right - left, _BAR_FROM * page.width))
        y += 29
    height = scales.focus or scales.height * (scales.slope > 0)
    sea = {
        "linear " * (scales.order > 1) + "crest" if scales.focus else "H" if scales.regular else "Hs": length(height),
        "T"
        if scales.regular
        else "Tp"
        if scales.peaked
        else "Tm": f"{number(period, 3 if scales.regular or period >= 9.95 else 2)} s",
        "depth": "infinite" if math.isinf(scales.depth) else length(scales.depth),
        "t": "",
    }
    wave = {
        "λ": length(scales.wavelength),
        "c": f"{number(scales.phase_speed)} m/s",
        "c_g": f"{number(scales.group_speed)} m/s",
        f"{depth_regime(scales.wavelength, scales.depth)} water": "",
    }
    if scales.steep_crest is not None:
        del wave["c_g"]
    ends, slots, moving = [], [], dict[str, str]()
    if trend := scales.trend:  # room is left for the widest of each figure
        moving = {"Hs": _write_height(trend, height), "Tm": "00.0 s"}
        moving |= {"at": "0000-00-00 00:00 UTC"} if trend.history.start else {}
        sea = {"Hs": moving["Hs"], "Tm": moving["Tm"], "depth": sea["depth"], "t": ""}
        wave = {"at": moving["at"]} if trend.history.start else {}
        wave |= {"highest Hs": length(height), "with Tp": f"{number(period)} s"}
    for figures, size, below in ((sea, 15, 0), (wave, 13, 22)):
        x, middle = left, (y + below) * unit
        for name, value in figures.items():
            x += write_symbol(sketch, name, x, middle, muted, size) + 6 * unit
            slots += [(x, middle, size)] * (name in moving)
            x += (
                (Sketch(unit) if name in moving else sketch).text(value, x, middle, INK, size) + 20 * unit
                if value
                else 0
            )
        ends.append(x)
    # With no title this line is level with any colour bar, and the one under it is free.
    end = _BAR_FROM * page.width + 56 * unit if middle < 75 * unit else math.inf
    for words, colour in _physics_notes(scales):
        if (x := x + 14 * unit) + Sketch(unit).text(words, 0, 0, colour, 13) > end:
            x, middle, end = left, middle + 25 * unit, math.inf
        if x < right:
            x += sketch.text(words, x, middle, colour, 13, room=right - x) + 6 * unit
    return Readout(ends[0], y * unit, unit, 1 if period > 2 else 2, sketch.outline, trend, tuple(slots))


def _physics_notes(scales: Scales) -> list[tuple[str, Colour]]:
    """What sets the sea apart from linear waves in still water."""
    notes = [("second order", BOUND)] * (scales.order > 1) + [("stream function", BOUND)] * (
        scales.steep_crest is not None
    )
    if scales.reflection is not None:
        notes.append((f"a wall reflects {100 * scales.reflection:.3g} %", INK))
    if scales.shore:
        notes.append((scales.shore.summary, INK))
    if (current := scales.current) is None:
        return notes
    return [(f"current {number(current.speed)} m/s to {round(current.heading) % 360}°", CURRENT), *notes]


def write_symbol(sketch: Sketch, symbol: str, x: float, y: float, colour: Colour, size: float) -> float:
    """Write a name whose part after `_` is a subscript, and return its width."""
    name, _, subscript = symbol.partition("_")
    width = sketch.text(name, x, y, colour, size)
    if subscript:
        width += 1 + sketch.text(subscript, x + width + 1, y + 0.27 * size * sketch.unit, colour, 0.78 * size)
    return width


def draw_colour_bar(sketch: Sketch, left: float, right: float, y: float, bar: Bar, titled: bool = True) -> None:
    """Draw a colour bar with its middle at height `y`, and figures under it."""
    unit = sketch.unit
    colours = bar.colours[np.linspace(0, len(bar.colours) - 1, 33).round().astype(int)]
    x = np.linspace(left, right, len(colours))
    upper, lower = (np.stack([x, np.full_like(x, y + side * 5 * unit)], axis=1) for side in (-1, 1))
    sketch.band(upper, lower, colours)
    values = np.linspace(bar.low, bar.high, 5 if right - left > 190 * unit else 3)
    for value, at in zip(values, np.linspace(left, right, len(values)), strict=True):
        sketch.text(number(value), at, y + 18 * unit, MUTED, 12, align=0.5)
    sketch.text(bar.title, (left + right) / 2, y + (-18 if titled else 38) * unit, INK, 13, align=0.5)


def draw_corner_bar(sketch: Sketch, page: Page, bar: Bar) -> None:
    """Draw the colour bar at the top right, if the header leaves room for it."""
    end, room = page.width - (MARGIN + 10) * page.unit, (1 - _BAR_FROM) * page.width - 110 * page.unit
    if room > 130 * page.unit:
        draw_colour_bar(sketch, end - min(room, 220 * page.unit), end, 54 * page.unit, bar)


def outdoor_header(page: Page, scales: Scales, title: str, notes: list[str]) -> Writing:
    """The header at the foot of a picture that fills its frame, and `notes` on its scale in the other corner."""
    if not page.labelled:
        return Writing()
    sketch, unit, pale = Sketch(page.unit, outline=fade(SHADOW, 0.25)), page.unit, fade(INK, 0.82)
    # Foam and glitter are as pale as the letters, so the water is veiled, or else gives way to a strip of the page.
    veil, top = Sketch(unit, erases=page.is_light), page.height - (108 if title else 76) * unit
    if page.is_light:
        veil.box(0, top, page.width, page.height, SHADOW)
    else:
        veil.shade([(0, page.height), (page.width, page.height)], (0, 1.6 * (top - page.height)), fade(SHADOW, 0.6))
    readout = write_header(sketch, page, scales, title, y=page.height / unit - (83 if title else 54), muted=pale)
    sketch.text("; ".join(notes), page.width - MARGIN * unit, page.height - 14 * unit, pale, 12, align=1)
    return Writing((veil, sketch), readout)


def write_briefly(page: Page, settings: ViewSettings, brief: str) -> Writing:
    """The statement of scale in a picture that is too small for labels."""
    sketch = Sketch(page.drawing_unit)
    if brief and settings.labels is not False and page.width >= 160:
        sketch.text(brief, page.width - 6, page.height - 10, MUTED, 10 / sketch.unit, align=1)
    return Writing((sketch,))


def omission_note(scales: Scales, settings: ViewSettings) -> str:
    """A caption that says what the surface shows and the water under it does not, if anything."""
    if settings.pile and settings.view == "cutaway":
        return f"A pile of radius {length(settings.pile)}; only the surface shows its waves"
    if scales.steep_crest is not None:
        return "The dashed surface is linear theory's" + ". The orbits leave out their drift" * (not settings.drift)
    return "The flow under the surface is first order" * (scales.order > 1)


def write_caption(sketch: Sketch, page: Page, caption: str, note: str) -> float:
    """Write the statement of scale under any `note`, and return the x at which the note begins."""
    right = page.width - MARGIN * page.unit
    sketch.text(caption, right, page.height - 20 * page.unit, MUTED, 12, align=1)
    return right - sketch.text(note, right, page.height - 37 * page.unit, MUTED, 12, align=1) if note else right


def draw_compass(
    sketch: Sketch,
    centre: Floats,
    east: Floats,
    north: Floats,
    heading: float | None,
    current: Current | None,
    label: str = "heading",
) -> None:
    """Draw a level ring with +x, +y and the headings. `east` and `north` are its radii in pixels."""

    def at(degrees: ArrayLike, radius: float) -> np.ndarray:
        angle = np.radians(degrees)[..., None]
        return np.add(centre, radius * (np.cos(angle) * east + np.sin(angle) * north))

    sketch.lines(at(np.linspace(0, 360, 49), 1), MUTED, 1, 0.55)
    for name, degrees in (("x", 0.0), ("y", 90.0)):
        sketch.lines([centre, at(degrees, 1)], MUTED, 1, 0.55)
        outward = at(degrees, 1) - centre
        x, y = at(degrees, 1) + outward / np.hypot(*outward) * 10 * sketch.unit
        sketch.text(name, x, y, MUTED, 12, align=0.5)
    if current is not None and current.speed:
        sketch.arrows(centre, at(current.heading, 0.95), CURRENT, 1.8)
    if heading is None:
        return
    sketch.arrows(at(heading, -0.85), at(heading, 0.95), INK, 2.2)
    beside = centre[0] + 58 * sketch.unit
    sketch.text(label, beside, centre[1] - 9 * sketch.unit, MUTED, 12)
    sketch.text(f"{round(heading) % 360}°", beside, centre[1] + 9 * sketch.unit, INK, 15)
