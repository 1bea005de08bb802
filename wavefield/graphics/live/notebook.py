"""A live view in a Jupyter cell. Frames are drawn offscreen, so a server with no display will do."""

import base64
import io
from typing import Any

import numpy as np
from jupyter_rfb import RemoteFrameBuffer
from PIL import Image

from wavefield.graphics.drawing.context import hidden_canvas, offscreen_context
from wavefield.graphics.drawing.picture import Size
from wavefield.graphics.live.controls import Controls
from wavefield.graphics.live.screen import ScreenPainter


class NotebookView(RemoteFrameBuffer):
    def __init__(self, controls: Controls, size: Size) -> None:
        width, height = size
        # No wider than the cell, and no taller than what a page shows at once.
        css_height = f"min({height}px, {100 * height / width:.0f}vw, 75vh)"
        super().__init__(css_width=f"min({width}px, 100%)", css_height=css_height)
        self._controls, self._size, self._ratio = controls, size, 1.0
        self._painter = ScreenPainter(hidden_canvas())
        self._latest: np.ndarray | None = None

    def get_frame(self) -> np.ndarray:
        live, frame = self._controls.live, self._draw_frame()
        if not live.clock.paused or live.busy or live.notice:
            self.request_draw()
        return frame

    def _draw_frame(self) -> np.ndarray:
        with offscreen_context():
            picture = self._controls.next_picture(self._size, self._painter)
            frame = self._painter.pixels(picture, self._controls.live.supersampling)
        self._latest = np.ascontiguousarray(frame[..., :3])
        return self._latest

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """The widget, and its latest frame for wherever no widget can run, as in a notebook converted to HTML."""
        bundle, still = super()._repr_mimebundle_(**options), io.BytesIO()
        Image.fromarray(self._draw_frame() if self._latest is None else self._latest).save(still, "JPEG", quality=90)
        shown = {"image/jpeg": base64.b64encode(still.getvalue()).decode(), "text/plain": "A live view of a sea"}
        (bundle[0] if isinstance(bundle, tuple) else bundle).update(shown)
        return bundle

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
        elif kind in ("pointer_down", "pointer_move", "pointer_up"):
            pixel = self._ratio * event["x"], self._ratio * event["y"]
            if kind == "pointer_down":
                controls.button_down(pixel, event["button"])
            else:
                controls.move(pixel, shift="Shift" in event["modifiers"])
            if kind == "pointer_up":
                controls.button_up()
        self.request_draw()
