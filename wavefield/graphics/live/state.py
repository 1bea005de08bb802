"""A live view, apart from any window: the sea and camera as they stand, and the next picture of them."""

import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

from wavefield.errors import InputError
from wavefield.graphics.drawing.picture import QUALITIES, Picture, Size, View
from wavefield.graphics.film.path import follow_keyframes
from wavefield.graphics.live.dials import DialledSource, as_dialled
from wavefield.graphics.live.pacing import Clock, Governor
from wavefield.graphics.views.choice import check_drift, detail_for, make_view, warn_if_probe_moved
from wavefield.graphics.views.framing import drop_unfit_scales, round_down
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.scales import Scales
from wavefield.options.keyframes import with_keyframes
from wavefield.options.view import (
    CAMERA,
    OWN_TO_A_SEA,
    OWN_TO_A_VIEW,
    USED_BY,
    CameraFunction,
    Keyframe,
    QualityName,
    ViewSettings,
)
from wavefield.seas.sea import Sea
from wavefield.sources.build import build_source
from wavefield.sources.presets import presets
from wavefield.sources.source import Source

_NOTICE_SECONDS, _LETTERS_A_SECOND = 3.5, 15
_AS_OPENED = "opened"
_PILE_IN_WAVELENGTHS = 0.05  # the radius of one that is switched on
# The settings that a view is planned with, beside its scales.
_PLANNED = ("centre", "particles", "parts", "body", "pile")


class _Plan(NamedTuple):
    view: View
    source: DialledSource
    settings: ViewSettings
    detail: float
    afresh: bool  # whether it is a newly chosen sea, and not the one before it changed


class Live:
    """The state of a live view.

    Changes that need new tables are planned in the background, while the old view draws.
    """

    def __init__(
        self, sea: Sea | Source, settings: ViewSettings, title: str, quality: QualityName | None, size: Size
    ) -> None:
        if isinstance(sea, Sea):
            sea = Source(sea=sea, spectrum=None, view=settings, name=title, notes=(), assumed={})
        self.source = self._opened = as_dialled(replace(sea, view=settings, name=title))
        self.size, self.clock, self.governor = size, Clock(settings.time), Governor(quality)
        # The seas to choose from, and the one that is shown unchanged.
        self.seas = list(presets())
        self.chosen: str | None = sea.name if _is_preset(sea) else _AS_OPENED
        if self.chosen == _AS_OPENED:
            self.seas.append(_AS_OPENED)
        self._shown = self._plan(self.source, settings, self._detail, afresh=True, keep_framing=False)
        self.settings = self._shown.settings
        warn_if_probe_moved(settings, self.view)
        self._planner, self._computer = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        self._planning: Future[_Plan] | None = None
        self._outdated = self._afresh = False
        self._ahead: Future[Picture] | None = None
        self._drawn_at: float | None = None
        self._notice = ("", 0.0)
        self._asked_at: float | None = None
        self._on_path = True  # whether the camera follows any keyframes; it stops once it is moved by hand

    @property
    def sea(self) -> Sea:
        return self.source.sea

    @property
    def view(self) -> View:
        return self._shown.view

    @property
    def busy(self) -> bool:
        """Whether a change is still on its way to the screen."""
        return self._outdated or self._planning is not None

    @property
    def seconds_waiting(self) -> float:
        """For how many seconds a change that was asked for has been on its way; 0 if none is."""
        return time.perf_counter() - self._asked_at if self._asked_at and self.busy else 0.0

    @property
    def supersampling(self) -> float:
        return QUALITIES[self.governor.quality].supersampling

    @property
    def notice(self) -> str:
        text, until = self._notice
        return text if time.perf_counter() < until else ""

    def notify(self, text: str) -> None:
        self._notice = text, time.perf_counter() + max(_NOTICE_SECONDS, len(text) / _LETTERS_A_SECOND)

    def change(self, **settings: Any) -> None:
        """Change settings that need no new tables: the camera, the probe and the switches."""
        if self._on_path and self.settings.keyframes and settings.keys() & set(CAMERA):
            settings, self._on_path = {**self._plan_path(self.settings.keyframes)(self.clock.now()), **settings}, False
        self.settings = replace(self.settings, **settings)

    def add_keyframe(self) -> None:
        """Add the present camera to the path, in place of any keyframe at this time."""
        now = replace(self.present(), keyframes=())
        names = [name for name in CAMERA if now.view in USED_BY[name] and name not in now.list_overruled()]
        camera = {name: getattr(now, name) for name in names}
        tables = [keyframe.table() for keyframe in self.settings.keyframes if keyframe.time != round(now.time, 3)]
        path = with_keyframes(now, [*tables, {"time": round(now.time, 3), **camera}])
        self.settings, self._on_path = replace(self.settings, keyframes=path.keyframes, **camera), False
        self.notify(f"keyframe {len(tables) + 1} at {now.time:.1f} s; 0 plays the path, and w saves it")

    def replan(self, **settings: Any) -> None:
        self._outdated, self._asked_at = True, self._asked_at or time.perf_counter()
        self.change(**settings)

    def alter(self, source: DialledSource, remark: str, *, sliding: bool = False) -> None:
        """Show the present sea with a dial turned. While `sliding`, the bed is left to rise and fall in the picture."""
        before, self.source, self.chosen = self.sea, source, None
        if not sliding:
            self.fit_depth(before)
        self.replan()
        self.notify(remark)

    def fit_depth(self, before: Sea) -> None:
        """If the bed has moved, choose the scales afresh, so that the water fills the picture."""
        if before.bed != self.sea.bed:
            self.replan(span=None, floor=None, exaggeration=None)
        elif before.depth != self.sea.depth and self.settings.view in USED_BY["floor"]:
            self.replan(floor=None, exaggeration=None)

    def open(self, name: str) -> None:
        """Start one of `seas` from its beginning, in the present view unless it has settings of its own."""
        self.source = self._opened if name == _AS_OPENED else as_dialled(build_source(presets()[name], {}))
        self.chosen, self._afresh = name, True
        usual = ViewSettings()
        own = {key: value for key, value in self.source.view.table().items() if value != getattr(usual, key)}
        if own:
            own["view"] = self.source.view.view
        self.change(**OWN_TO_A_SEA)
        self.settings = replace(self.settings.with_changes(own), keyframes=self.source.view.keyframes)
        self.replan()

    def restart(self) -> None:
        self._on_path = True
        self.clock.set(paused=self.clock.paused, reading=self._find_start())

    def _find_start(self) -> float:
        """The time that the source starts at; or that of the first keyframe, if the path was made here."""
        opened, keyframes = self._shown.source.view, self.settings.keyframes
        return keyframes[0].time if keyframes and keyframes != opened.keyframes else opened.time

    def gather_scene(self) -> ViewSettings:
        """The settings to save. What the view chose from the sea is left out, so that it follows an edited sea."""
        now = self.present()
        kept = {name: getattr(now, name) for name in ("probe", *OWN_TO_A_VIEW)}
        return replace(self.settings, time=self._find_start() if now.keyframes else now.time, **kept)

    def switch_view(self, view: str) -> None:
        if view != self.settings.view:
            if not self.busy:  # the old view keeps its camera and switches until the new one comes
                self._shown = self._shown._replace(settings=self.settings)
            self.replan(view=view, keyframes=(), **OWN_TO_A_VIEW)

    def is_on(self, switch: str, present: ViewSettings) -> bool:
        if switch == "pile":
            return self.settings.pile is not None
        asked = getattr(self.settings, switch)
        value = getattr(present, switch) if asked is None else asked
        return switch == "labels" if value is None else value

    def toggle(self, switch: str) -> bool:
        on = not self.is_on(switch, self.present())
        if switch == "parts":  # they take their room from the water's depth
            self.replan(parts=on, floor=None)
        elif switch == "pile":  # it is framed afresh
            radius = round_down(_PILE_IN_WAVELENGTHS * Scales.measure(self.sea).wavelength)
            self.replan(pile=radius if on else None, probe=None, **OWN_TO_A_VIEW)
        else:
            if switch == "drift" and on:
                check_drift(self.sea)
            self.change(**{switch: on})
        return on

    def present(self, time: float | None = None) -> ViewSettings:
        """The settings in force, now or at another `time`, with the view's own choices and the time filled in."""
        asked, time = self.settings, self.clock.now() if time is None else time
        if self._on_path and asked.keyframes:
            asked = replace(asked, **self._plan_path(asked.keyframes)(time))
        return self._complete_settings(self.view, asked, self._shown.settings, self.busy).at(time)

    def next_picture(self, size: Size) -> Picture:
        """The picture for now. The one after it is started at once, to be computed while this one is drawn."""
        if size != self.size:
            self.size = size
            self.governor.restart()
        self._follow_plans()
        started, running = time.perf_counter(), not self.clock.paused
        if self._drawn_at is not None and running and not self.busy:
            self.governor.record(started - self._drawn_at)
        self._drawn_at = started if running else None

        picture = self._ahead.result() if self._ahead else None
        settings = self.present()
        if picture is None or picture.size != size or not running:
            picture = self.view.picture(settings, size)
        later = self.present(settings.time + self.clock.speed * self.governor.interval)
        self._ahead = self._computer.submit(self.view.picture, later, size) if running else None
        return picture

    def close(self) -> None:
        for pool in (self._planner, self._computer):
            pool.shutdown(cancel_futures=True)

    @keep_last
    def _complete_settings(self, view: View, asked: ViewSettings, planned: ViewSettings, busy: bool) -> ViewSettings:
        settings = asked if asked.view == planned.view else planned
        if busy:
            settings = replace(settings, **{name: getattr(planned, name) for name in _PLANNED})
        return view.complete_settings(settings)

    @keep_last
    def _plan_path(self, keyframes: tuple[Keyframe, ...]) -> CameraFunction:
        return follow_keyframes(keyframes)

    @property
    def _detail(self) -> float:
        return detail_for(QUALITIES[self.governor.quality], self.size)

    def _plan(
        self, source: DialledSource, settings: ViewSettings, detail: float, afresh: bool, keep_framing: bool
    ) -> _Plan:
        fitting = drop_unfit_scales(source.sea, settings) if keep_framing else settings
        view = make_view(source.sea, fitting, source.name, detail)
        view.picture(settings, self.size)  # compiles, so that the first real frame does not
        return _Plan(view, source, _copy_framing(settings, view.complete_settings(settings)), detail, afresh)

    def _follow_plans(self) -> None:
        if self._planning is not None and self._planning.done():
            planning, self._planning = self._planning, None
            try:
                self._show(planning.result())
            except InputError as error:
                self.notify(str(error))
                self.source, self.settings, self.chosen = self._shown.source, self._shown.settings, None
                self._outdated = self._afresh = False
        if not self.busy:
            self._asked_at = None
        if self._planning is None and (self._outdated or self._detail != self._shown.detail):
            settings = replace(self.settings, time=self.clock.now())
            altered = self.source is not self._shown.source and not self._afresh
            self._planning = self._planner.submit(
                self._plan, self.source, settings, self._detail, self._afresh, altered
            )
            self._outdated = self._afresh = False

    def _show(self, planned: _Plan) -> None:
        before, self._shown, self._drawn_at = self._shown, planned, None
        if planned.settings.view != before.settings.view:
            self.governor.restart()
        if planned.afresh:
            self.restart()
        else:
            # The clock stretches with the period, so that ωt carries on and no phase has to change.
            stretch = float(before.source.bare.sea.omega[0] / planned.source.bare.sea.omega[0])
            self.clock.set(paused=self.clock.paused, reading=self.clock.now() * stretch)
        if not self._outdated:
            self.settings = _copy_framing(self.settings, planned.settings)


def _is_preset(source: Source) -> bool:
    recipe = presets().get(source.name)
    return recipe is not None and build_source(recipe, {}).sea == source.sea


def _copy_framing(settings: ViewSettings, like: ViewSettings) -> ViewSettings:
    return replace(settings, span=like.span, floor=like.floor, exaggeration=like.exaggeration)
