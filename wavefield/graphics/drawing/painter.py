"""Draws pictures with OpenGL. The window and offscreen frames both come through here."""

from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np
from vispy import gloo
from vispy.app import Canvas

from wavefield.graphics.drawing.colours import BACKDROP
from wavefield.graphics.drawing.context import hidden_canvas
from wavefield.graphics.drawing.glsl import shader
from wavefield.graphics.drawing.lettering import Shelves, Words, image_of
from wavefield.graphics.drawing.picture import SCREEN, Layer, PaintedTexture, Picture, Rows, Size
from wavefield.graphics.drawing.sketch import CORNERS, VERTEX, Sketch, join_strips

_DEPTH_24 = 0x81A6  # GL_DEPTH_COMPONENT24
_FORMATS = {1: ("red", "r"), 2: ("rg", "rg"), 4: ("rgba", "rgba")}
_LONGEST_SIDE = 8192  # of a supersampled frame; any OpenGL 2.1 driver in use allows it
_BLENDS = {
    "over": ("src_alpha", "one_minus_src_alpha"),
    "glow": ("one", "one_minus_src_color"),
    "glass": ("one", "one_minus_src_alpha"),
    None: ("one", "zero"),
}

Resource = TypeVar("Resource")


class _Target:
    """A framebuffer of an exact size, with 24-bit depth."""

    def __init__(self) -> None:
        self.colour = gloo.Texture2D((1, 1, 4), interpolation="linear", internalformat="rgba8")
        self._depth = gloo.RenderBuffer((1, 1), _DEPTH_24)
        self._buffer = gloo.FrameBuffer(self.colour, self._depth)

    def resize(self, size: Size) -> gloo.FrameBuffer:
        if self.colour.shape[:2] != size[::-1]:
            self.colour.resize((size[1], size[0], 4), internalformat="rgba8")
            self._depth.resize(size[::-1], _DEPTH_24)
        return self._buffer


class _Program:
    """A pair of shaders with the buffers and textures last sent to it."""

    def __init__(self, shaders: tuple[str, str]) -> None:
        self.program = gloo.Program(*map(shader, shaders))
        self._sent: dict[str, tuple[Any, Any]] = {}

    def keep(
        self, name: str, source: object, create: Callable[[], Resource], update: Callable[[Resource], object]
    ) -> Resource:
        sent, resource = self._sent.get(name, (None, None))
        if resource is None:
            resource = create()
        if sent is not source:
            update(resource)
            self._sent[name] = source, resource
        return resource

    def attribute(self, name: str, values: np.ndarray) -> None:
        def update(buffer: gloo.VertexBuffer) -> None:
            buffer.set_data(np.ascontiguousarray(values, np.float32))
            self.program[name] = buffer

        self.keep(name, values, gloo.VertexBuffer, update)

    def texture(self, name: str, values: np.ndarray) -> None:
        # A single row is a colour map, whose steps are too fine to need blending.
        create = partial(_empty_texture, values, "linear" if len(values) > 1 else "nearest")
        self.program[name] = self.keep(name, values, create, lambda texture: texture.set_data(values))

    def rows(self, name: str, rows: Rows) -> None:
        sent, _ = self._sent.get(name, ((), None))

        def update(texture: gloo.Texture2D) -> None:
            if texture.shape != (len(rows), *rows[0].shape):
                texture.set_data(np.stack(rows))
                return
            for index, row in enumerate(rows):
                if index >= len(sent) or row is not sent[index]:
                    texture.set_data(row[None], offset=(index, 0))

        self.program[name] = self.keep(name, rows, lambda: _empty_texture(np.stack(rows), "nearest"), update)


def _empty_texture(like: np.ndarray, interpolation: str) -> gloo.Texture2D:
    layout, channels = _FORMATS[like.shape[2]]
    bits = "8" if like.dtype == np.uint8 else "32f"  # floats would otherwise be cut to 8 bits
    return gloo.Texture2D(like.shape, format=layout, internalformat=channels + bits, interpolation=interpolation)


class Painter:
    """Draws pictures in one OpenGL context, which must be current when it draws."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._programs: dict[tuple[tuple[str, str], int], _Program] = {}
        self._paintings: dict[str, tuple[PaintedTexture, _Target]] = {}
        self._scene, self._frame = _Target(), _Target()
        self._shelves = Shelves(1)
        self._lettering = gloo.Texture2D((1, 1, 1), format="red", internalformat="r8")

    def draw(self, picture: Picture, supersampling: float) -> None:
        """Draw into the framebuffer that is bound, which has the picture's size."""
        width, height = picture.size
        # Sent first: changing a texture waits for whatever is being drawn.
        self._send_lettering(picture.sketches)
        scale = min(supersampling, _LONGEST_SIDE / max(width, height))
        if scale == 1:
            self._draw_layers(picture.layers, picture.size)
        else:
            size = max(1, round(width * scale)), max(1, round(height * scale))
            with self._scene.resize(size):
                self._draw_layers(picture.layers, size)
            resolve = Layer(
                ("screen.vert", "resolve.frag"), {"a_corner": SCREEN}, {"u_scene": self._scene.colour}, depth_test=False
            )
            self._draw(resolve, picture.size)
        for sketch in picture.sketches:
            self._draw_sketch(sketch, picture.size)

    def pixels(self, picture: Picture, supersampling: float) -> np.ndarray:
        """The picture as (height, width, 4) bytes, top row first."""
        self._canvas.set_current()
        with self._frame.resize(picture.size):
            self.draw(picture, supersampling)
            frame = gloo.read_pixels((0, 0, *picture.size))
        self._canvas.context.flush_commands()
        return frame

    def _draw_layers(self, layers: list[Layer], size: Size) -> None:
        self._canvas.context.clear(color=BACKDROP, depth=True)
        uses: Counter[tuple[str, str]] = Counter()
        for layer in layers:
            self._draw(layer, size, uses[layer.shaders])
            uses[layer.shaders] += 1

    def _draw(self, layer: Layer, size: Size, use: int = 0) -> None:
        """Draw one layer. Each `use` of a pair of shaders within a picture keeps its own buffers."""
        if (layer.shaders, use) not in self._programs:
            self._programs[layer.shaders, use] = _Program(layer.shaders)
        kept, context = self._programs[layer.shaders, use], self._canvas.context
        for name, values in layer.attributes.items():
            kept.attribute(name, values)
        for name, source in layer.textures.items():
            if isinstance(source, PaintedTexture):
                kept.program[name] = self._paint_texture(name, source)
            elif isinstance(source, tuple):
                kept.rows(name, source)
            else:
                kept.texture(name, source)
        for name, value in layer.uniforms.items():
            kept.program[name] = value
        if "u_viewport" in kept.program:
            kept.program["u_viewport"] = size
        buffer = None
        if layer.indices is not None:
            indices = np.asarray(layer.indices, np.uint32)
            buffer = kept.keep("", layer.indices, lambda: gloo.IndexBuffer(indices), lambda b: b.set_data(indices))
        context.set_viewport(0, 0, *size)
        # The frame's own alpha stays 1, or a compositing desktop would show through the window.
        context.set_state(
            depth_test=layer.depth_test,
            blend=layer.blend is not None,
            cull_face=False,
            blend_func=(*_BLENDS[layer.blend], "zero", "one"),
            line_width=layer.line_width * size[1] + 1,  # with room for a soft edge
        )
        kept.program.draw(layer.mode, buffer)

    def _paint_texture(self, name: str, source: PaintedTexture) -> gloo.Texture2D:
        """Paint a texture, unless it is painted already. Layers that give it the same name share it."""
        painted, target = self._paintings.get(name) or (None, _Target())
        if painted is not source:
            target.colour.wrapping = ("repeat", "repeat" if source.size[0] == source.size[1] else "clamp_to_edge")
            with target.resize(source.size):
                self._draw(source.layer, source.size)
            self._paintings[name] = source, target
        return target.colour

    def _draw_sketch(self, sketch: Sketch, size: Size) -> None:
        if strips := [*sketch.strips, *self._label_strips(sketch)]:
            vertices = np.concatenate(strips)
            attributes = {"a_place": vertices[:, :4], "a_colour": vertices[:, 4:8], "a_radius": vertices[:, 8]}
            uniforms = {"u_lettering": self._lettering}
            shaders = ("sketch.vert", "sketch.frag")
            self._draw(
                Layer(shaders, attributes, uniforms, mode="triangle_strip", depth_test=False, blend="over"), size
            )

    def _label_strips(self, sketch: Sketch) -> list[np.ndarray]:
        if not sketch.labels:
            return []
        side = self._shelves.side
        rows = np.array(
            [
                (x - 1, y, *image_of(words)[:, :side].shape[::-1], *self._shelves.corners[words][::-1], *colour)
                for words, x, y, colour in sketch.labels
            ],
            np.float32,
        )[:, None]
        rows[..., 1] -= rows[..., 3] // 2
        extent = (CORNERS + 1) / 2 * rows[..., 2:4]
        quads = np.full((len(rows), 4, VERTEX), -1, np.float32)
        quads[..., :2], quads[..., 2:4] = rows[..., :2] + extent, (rows[..., 4:6] + extent) / side
        quads[..., 4:8] = rows[..., 6:]
        return [join_strips(quads)]

    def _send_lettering(self, sketches: list[Sketch]) -> None:
        needed = [words for sketch in sketches for words, *_ in sketch.labels]
        unit = max((sketch.unit for sketch in sketches), default=1)
        side = 1024 if unit <= 1.1 else 2048 if unit <= 2.2 else 4096
        if self._shelves.side < side or not self._shelve(needed):
            self._shelves = Shelves(side)
            self._lettering.resize((side, side, 1), "red", "r8")
            self._shelve(needed)
        self._canvas.context.glir.associate(self._lettering.glir)

    def _shelve(self, needed: list[Words]) -> bool:
        """Send the text that the texture lacks; False if it ran out of room."""
        for words in needed:
            if words not in self._shelves.corners:
                if not self._shelves.add(words):
                    return False
                image = image_of(words)[:, : self._shelves.side, None]
                self._lettering.set_data(np.ascontiguousarray(image), self._shelves.corners[words])
        return True


@cache
def offscreen_painter() -> Painter:
    return Painter(hidden_canvas())
