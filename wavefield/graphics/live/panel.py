"""The lecture panel: what the pointer and typing do to its parts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.graphics.drawing.picture import Size
from wavefield.graphics.drawing.sketch import Sketch
from wavefield.graphics.live import layout, widgets
from wavefield.graphics.live.dials import DIALS, dial_readings, set_dial
from wavefield.graphics.live.state import Live
from wavefield.graphics.live.typed import TIMES, typed_value
from wavefield.graphics.live.widgets import Widget
from wavefield.sources.source import Source

Pixel = tuple[float, float]

_LONGEST_DRAFT = 24  # letters
_LATEST = 1e9  # s
_END_OF_PAGE = 0.999  # of the time bar; at its very end the page would turn


@dataclass
class _Draft:
    """What is being typed in a field."""

    name: str
    text: str
    selected: bool = True
    wrong: bool = False


class _Grip(NamedTuple):
    """A slider that is held, and how things stood when it was taken. Sliding back undoes all that sliding did."""

    name: str
    track: tuple[float, float]
    source: Source
    paused: bool


class _Still(NamedTuple):
    """The part of the panel that does not move with time."""

    source: Source
    state: tuple[object, ...]  # all else that it shows
    widgets: list[Widget]
    pointed_at: tuple[str, str] | None
    sketch: Sketch


class Panel:
    """The lecture panel. `actions` says what each button with an icon does, and pixels are the window's."""

    def __init__(self, live: Live, actions: Mapping[str, Callable[[], None]], *, folded: bool) -> None:
        self._live, self._actions, self.folded = live, actions, folded
        self.size = live.size
        self.widgets: list[Widget] = []  # as last drawn
        self._pointer: Pixel = (-1, -1)
        self._draft: _Draft | None = None
        self._grip: _Grip | None = None
        self._slid_to: float | None = None  # a value that the sea has yet to take
        self._still: _Still | None = None

    @property
    def is_typing(self) -> bool:
        return self._draft is not None

    @property
    def view_size(self) -> Size:
        return self.size if self.folded else layout.beside_panel(self.size)

    @property
    def hint(self) -> str:
        """What the button under the pointer does, if it has only an icon."""
        widget = None if self._grip else self._widget_under(self._pointer)
        return layout.HINTS.get(widget.text, "") if widget else ""

    def fold(self) -> None:
        if not layout.fits(self.size):
            raise InputError("the panel needs a larger window")
        self.folded = not self.folded

    def covers(self, pixel: Pixel) -> bool:
        return any(widget.box.holds(*pixel) for widget in self.widgets)

    def press(self, pixel: Pixel) -> None:
        """The left button went down, anywhere in the window."""
        widget = self._widget_under(pixel)
        command = widget.command if widget else None
        if self._draft and command != ("type", self._draft.name):
            try:
                self._enter(self._draft)
            finally:
                self._draft = None
        if widget is None or command is None:
            return
        live, (kind, name) = self._live, command
        if kind == "do":
            self._actions[name]()
        elif kind == "view":
            live.switch_view(name)
        elif kind == "sea":
            live.open(name)
        elif kind == "switch":
            live.toggle(name)
        elif kind == "type":
            self._draft = self._draft or _Draft(name, widget.text)
        elif kind == "slide":
            self._grip = _Grip(name, widgets.track(widget, layout.unit_for(self.size)), live.source, live.clock.paused)
            self.move(pixel)
        else:
            live.change(**{kind: name})

    def move(self, pixel: Pixel) -> None:
        self._pointer = pixel
        if self._grip is None:
            return
        share = float(np.interp(pixel[0], self._grip.track, (0, 1)))
        if self._grip.name == "time":
            start, end = layout.time_range(self._live)
            self._live.clock.set(paused=True, reading=start + min(share, _END_OF_PAGE) * (end - start))
        else:
            self._slid_to = DIALS[self._grip.name].stop(share)

    def release(self) -> None:
        try:
            self.follow_slider()
        finally:
            if self._grip and self._grip.name == "time":
                self._live.clock.set(paused=self._grip.paused)
            elif self._grip:
                self._live.fit_depth(self._grip.source.sea)
            self._grip = None

    def follow_slider(self) -> None:
        """Give the sea the held slider's value. The pointer moves far more often than a sea can be planned."""
        value, self._slid_to = self._slid_to, None
        if self._grip and value is not None and value != dial_readings(self._live.source).get(self._grip.name):
            self._live.alter(*set_dial(self._grip.source, self._grip.name, value), sliding=True)

    def type(self, key: str) -> None:
        draft = self._draft
        assert draft is not None
        if key == "Escape":
            self._draft = None
        elif key in ("Enter", "Tab"):
            self._enter(draft)
        elif key in ("Backspace", "Delete") or len(key) == 1:
            kept = "" if draft.selected else draft.text
            self._draft = _Draft(draft.name, (kept + key)[:_LONGEST_DRAFT] if len(key) == 1 else kept[:-1], False)

    def sketch(self) -> list[Sketch]:
        """The panel as things stand, or its handle if it is folded."""
        live, still = self._live, self._still
        clock = layout.lay_out_clock(live, self.size) if self.view_size != self.size else []
        state = (
            (self.size, self.folded, self._pointer, self._grip and self._grip.name, self._slid_to),
            self._draft and tuple(vars(self._draft).values()),
            (live.settings, live.view, live.busy, live.chosen),
            clock and (live.clock.paused, live.clock.speed, layout.time_range(live)),
        )
        if still is None or still.source is not live.source or still.state != state:
            fixed, whole = self._current_widgets(), Sketch(layout.unit_for(self.size))
            self.widgets = fixed + clock
            under = self._widget_under(self._pointer)
            pointed_at = ("slide", self._grip.name) if self._grip else under.command if under else None
            for widget in fixed:
                whole.include(self._sketch_widget(widget, pointed_at))
            still = self._still = _Still(live.source, state, fixed, pointed_at, whole)
        self.widgets = still.widgets + clock
        return [still.sketch, *(self._sketch_widget(widget, still.pointed_at) for widget in clock)]

    def _sketch_widget(self, widget: Widget, pointed_at: tuple[str, str] | None) -> Sketch:
        if self._draft and widget.command == ("type", self._draft.name):
            look = widgets.wrong_field if self._draft.wrong else widgets.open_field
            widget = widget._replace(look=look, text=self._draft.text, on=self._draft.selected)
        elif pointed_at and widget.command == pointed_at:
            widget = widget._replace(hot=True)
        return widgets.sketch_widget(widget, layout.unit_for(self.size))

    def _current_widgets(self) -> list[Widget]:
        if self.view_size != self.size:
            values = dial_readings(self._live.source)
            if self._grip and self._slid_to is not None:
                values[self._grip.name] = self._slid_to
            return layout.lay_out_panel(self._live, values, self.size, can_fill_screen="fullscreen" in self._actions)
        self._draft = None
        handle = layout.handle(self.size)
        wanted = self._live.settings.labels is not False or handle.box.holds(*self._pointer)
        return [handle] if wanted and layout.fits(self.size) else []

    def _widget_under(self, pixel: Pixel) -> Widget | None:
        if pixel[0] < layout.beside_panel(self.size)[0]:
            return None
        return next((widget for widget in reversed(self.widgets) if widget.command and widget.box.holds(*pixel)), None)

    def _enter(self, draft: _Draft) -> None:
        """Take what was typed. If it is refused the field stays open, to be typed again."""
        live, name = self._live, draft.name
        if draft.text.strip() and (draft.wrong or not draft.selected):
            draft.selected = draft.wrong = True
            if name == "time":
                time = checks.number(name, typed_value(name, draft.text, TIMES), least=-_LATEST, most=_LATEST)
                live.clock.set(paused=live.clock.paused, reading=time)
            else:
                live.alter(*set_dial(live.source, name, typed_value(name, draft.text, DIALS[name].units)))
        self._draft = None
