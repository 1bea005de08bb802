"""Drawing a view with the lecture panel beside it. Import this only once there is an OpenGL context."""

from vispy.app import Canvas

from wavefield.graphics.drawing.painter import Painter
from wavefield.graphics.drawing.picture import Picture
from wavefield.graphics.live.overlay import PictureWithPanel


class ScreenPainter(Painter):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._gl = canvas.context

    def draw(self, picture: Picture, supersampling: float) -> None:
        if not isinstance(picture, PictureWithPanel):
            super().draw(picture, supersampling)
            return
        super().draw(picture.view, supersampling)
        (width, height), left = picture.size, picture.view.size[0]
        # A picture starts by clearing the frame, which must spare the view.
        self._gl.set_scissor(left, 0, width - left, height)
        self._gl.set_state(scissor_test=True)
        try:
            super().draw(picture, 1)
        finally:
            self._gl.set_state(scissor_test=False)
