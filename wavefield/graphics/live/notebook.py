"""A live view in a Jupyter cell. Frames are drawn offscreen, so a server with no display will do."""

from typing import Any

import numpy as np
from jupyter_rfb import RemoteFrameBuffer

from wavefield.graphics.drawing.painter import offscreen_painter
from wavefield.graphics.live.controls import Controls


class NotebookView(RemoteFrameBuffer):
    def __init__(self, controls: Controls) -> None:
        width, height = controls.live.size
        super().__init__(css_width=f"{width}px", css_height=f"{height}px")
        self._controls, self._size, self._ratio = controls, (width, height), 1.0
        self._pointer = np.zeros(2)

    def get_frame(self) -> np.ndarray:
        live, painter = self._controls.live, offscreen_painter()
        frame = painter.pixels(self._controls.next_picture(self._size, painter), live.supersampling)
        if not live.clock.paused or live.busy or live.notice:
            self.request_draw()
        return np.ascontiguousarray(frame[..., :3])

    def handle_event(self, event: dict[str, Any]) -> None:
        kind, controls = event.get("type") or event["event_type"], self._controls
        if kind == "close":
            controls.live.close()
            return
        if kind == "resize":
            self._ratio = event.get("ratio") or event["pixel_ratio"]
            width, height = (max(16, round(event[side] * self._ratio)) for side in ("width", "height"))
            self._size = width, height
        elif kind == "key_down":
            controls.press(event["key"].removeprefix("Arrow"))
        elif kind == "wheel":
            controls.scroll(-event["dy"] / 100)
        elif kind.startswith("pointer"):
            now = self._ratio * np.array([event["x"], event["y"]])
            before, self._pointer = self._pointer if kind == "pointer_move" else now, now
            for button in event["buttons"][:1]:
                controls.move(before, now, button, shift="Shift" in event["modifiers"])
        self.request_draw()
