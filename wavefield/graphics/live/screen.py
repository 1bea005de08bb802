"""Drawing a view with the lecture panel beside it. Import this only once there is an OpenGL context."""

from vispy.gloo import gl

from wavefield.graphics.drawing.painter import Painter
from wavefield.graphics.drawing.picture import Picture
from wavefield.graphics.live.overlay import PictureWithPanel


class ScreenPainter(Painter):
    def _draw_picture(self, picture: Picture, supersampling: float) -> None:
        if not isinstance(picture, PictureWithPanel):
            super()._draw_picture(picture, supersampling)
            return
        super()._draw_picture(picture.view, supersampling)
        (width, height), left = picture.size, picture.view.size[0]
        # A picture starts by clearing the frame, which must spare the view.
        gl.glScissor(left, 0, width - left, height)
        gl.glEnable(gl.GL_SCISSOR_TEST)
        try:
            super()._draw_picture(picture, 1)
        finally:
            gl.glDisable(gl.GL_SCISSOR_TEST)
