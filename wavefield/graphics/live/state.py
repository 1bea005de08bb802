"""A live view, apart from any window: the sea and camera as they stand, and the next picture of them."""

import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

from wavefield.errors import InputError
from wavefield.graphics.drawing.picture import QUALITIES, Picture, Size, View
from wavefield.graphics.live.pacing import Clock, Governor
from wavefield.graphics.views.choice import detail_for, make_view
from wavefield.graphics.views.framing import still_fitting
from wavefield.seas.sea import Sea
from wavefield.view_settings import QualityName, ViewSettings

_NOTICE_SECONDS = 3.5


class _Planned(NamedTuple):
    view: View
    sea: Sea
    settings: ViewSettings
    detail: float


class Live:
    """Changes that need new tables are planned in the background, while the old view goes on drawing."""

    def __init__(self, sea: Sea, settings: ViewSettings, title: str, quality: QualityName | None, size: Size) -> None:
        self.title, self.size = title, size
        self.clock, self.governor = Clock(settings.time), Governor(quality)
        self._shown = self._plan(sea, settings, self._detail, keep_framing=False)
        self.sea, self.settings = sea, self._shown.settings
        self._planner, self._computer = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        self._planning: Future[_Planned] | None = None
        self._outdated = False
        self._ahead: Future[Picture] | None = None
        self._drawn_at: float | None = None
        self._notice = ("", 0.0)

    @property
    def view(self) -> View:
        return self._shown.view

    @property
    def busy(self) -> bool:
        """Whether a change is still on its way to the screen."""
        return self._outdated or self._planning is not None

    @property
    def supersampling(self) -> float:
        return QUALITIES[self.governor.quality].supersampling

    @property
    def notice(self) -> str:
        text, until = self._notice
        return text if time.monotonic() < until else ""

    def notify(self, text: str) -> None:
        self._notice = text, time.monotonic() + _NOTICE_SECONDS

    def change(self, **settings: Any) -> None:
        """Change settings that need no new tables: the camera, the probe and the switches."""
        self.settings = replace(self.settings, **settings)

    def replan(self, sea: Sea | None = None, **settings: Any) -> None:
        self.sea, self._outdated = self.sea if sea is None else sea, True
        self.change(**settings)

    def present(self) -> ViewSettings:
        """The settings in force, with the view's own choices and the time filled in."""
        shown = self._shown
        settings = self.settings if self.settings.view == shown.settings.view else shown.settings
        return replace(shown.view.resolved(settings), time=self.clock.now())

    def next_picture(self, size: Size) -> Picture:
        """The picture for now. The one after it is started at once, to be computed while this one is drawn."""
        if size != self.size:
            self.size = size
            self.governor.restart()
        self._follow_plans()
        started, running = time.monotonic(), not self.clock.paused
        if self._drawn_at is not None and running and not self.busy:
            self.governor.record(started - self._drawn_at)
        self._drawn_at = started if running else None

        picture = self._ahead.result() if self._ahead else None
        settings = self.present()
        if picture is None or picture.size != size or not running:
            picture = self.view.picture(settings, size)
        later = replace(settings, time=settings.time + self.clock.speed * self.governor.interval)
        self._ahead = self._computer.submit(self.view.picture, later, size) if running else None
        return picture

    def close(self) -> None:
        for pool in (self._planner, self._computer):
            pool.shutdown(cancel_futures=True)

    @property
    def _detail(self) -> float:
        return detail_for(QUALITIES[self.governor.quality], self.size)

    def _plan(self, sea: Sea, settings: ViewSettings, detail: float, keep_framing: bool) -> _Planned:
        view = make_view(sea, still_fitting(sea, settings) if keep_framing else settings, self.title, detail)
        view.picture(settings, self.size)  # compiles, so that the first real frame does not
        return _Planned(view, sea, _framed(settings, view.resolved(settings)), detail)

    def _follow_plans(self) -> None:
        if self._planning is not None and self._planning.done():
            planning, self._planning = self._planning, None
            try:
                planned = planning.result()
            except InputError as error:
                self.notify(str(error))
                self.sea, self.settings, self._outdated = self._shown.sea, self._shown.settings, False
            else:
                if planned.settings.view != self._shown.settings.view:
                    self.governor.restart()
                self._shown, self._drawn_at = planned, None
                if not self._outdated:
                    self.settings = _framed(self.settings, planned.settings)
        if self._planning is None and (self._outdated or self._detail != self._shown.detail):
            settings = replace(self.settings, time=self.clock.now())
            changed_sea = self.sea is not self._shown.sea
            self._planning = self._planner.submit(self._plan, self.sea, settings, self._detail, changed_sea)
            self._outdated = False


def _framed(settings: ViewSettings, like: ViewSettings) -> ViewSettings:
    return replace(settings, span=like.span, floor=like.floor, exaggeration=like.exaggeration)
