"""Draws pictures with OpenGL. The window and offscreen frames both come through here."""

import math
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import numpy as np
from PIL import Image
from vispy.app import Canvas
from vispy.gloo import gl

from wavefield.graphics.drawing.colours import BACKDROP, BACKINGS, Backing
from wavefield.graphics.drawing.context import hidden_canvas
from wavefield.graphics.drawing.glsl import shader
from wavefield.graphics.drawing.lettering import Shelves, image_of
from wavefield.graphics.drawing.picture import SCREEN, Blend, Layer, PaintedTexture, Picture, Rows, Size
from wavefield.graphics.drawing.resources import Buffer, Program, Resource, Store, Target, Texture
from wavefield.graphics.drawing.sketch import OFFSETS, VERTEX, Colour, Sketch

_LONGEST_SIDE = 8192  # of a supersampled frame; any OpenGL 2.1 driver in use allows it
_POINT_SIZES, _POINT_SPRITES = 0x8642, 0x8861
# A frame holds its colours times its alpha, so that edges blend and resample cleanly. An opaque frame stays opaque.
_COVERING = gl.GL_ONE, gl.GL_ONE_MINUS_SRC_ALPHA
_BLENDS = {
    "over": (gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA, *_COVERING),
    "glow": (gl.GL_ONE, gl.GL_ONE_MINUS_SRC_COLOR, *_COVERING),
    "glass": _COVERING * 2,
    "erase": (gl.GL_ZERO, gl.GL_ONE_MINUS_SRC_ALPHA) * 2,
}
_MODES = {
    "points": gl.GL_POINTS,
    "lines": gl.GL_LINES,
    "triangles": gl.GL_TRIANGLES,
    "triangle_strip": gl.GL_TRIANGLE_STRIP,
}
_RESOLVE = Layer(("screen.vert", "resolve.frag"), {"a_corner": SCREEN}, depth_test=False)
_RESOLVE_OVER_PAGE = replace(_RESOLVE, blend="glass")
_CLEAR = BACKINGS["transparent"]


class _Holdings:
    """All that one painter keeps in OpenGL."""

    def __init__(self) -> None:
        self.programs: dict[tuple[str, ...], Program] = {}
        self.targets: dict[str, Target] = {}
        self.named: dict[str, Texture] = {}  # those that change a part at a time
        self.shelves = Shelves(0)
        self.buffers = Store(Buffer, Buffer.send)
        # A single row is a colour map, whose steps are too fine to need blending.
        self.textures = Store(lambda kind: Texture(*kind, blended=kind[0][0] > 1), Texture.send)
        self.sketches = Store(Buffer, lambda buffer, sketch: buffer.send(sketch.gather_vertices(self.shelves)))

    def end_frame(self) -> None:
        for store in (self.buffers, self.textures, self.sketches):
            store.end_frame()

    def renew_texture(self, name: str, shape: tuple[int, ...], dtype: np.dtype | type) -> Texture:
        if name in self.named:
            self.named[name].delete()
        self.named[name] = Texture(shape, dtype, blended=False)
        return self.named[name]

    def delete(self) -> None:
        resources: list[Resource] = [self.buffers, self.textures, self.sketches]
        resources += [*self.programs.values(), *self.targets.values(), *self.named.values()]
        for resource in resources:
            resource.delete()


# The holdings of painters that are gone. They wait until their context is next current.
_ABANDONED: weakref.WeakKeyDictionary[Canvas, list[_Holdings]] = weakref.WeakKeyDictionary()


class Painter:
    """Draws pictures in one OpenGL context, which must be current when it draws.

    An array or a sketch that is the same object as in the frame before is not sent again, and nor is a uniform that
    has the same value. Layers that share an object share what holds it.
    """

    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._held = canvas, _Holdings()
        self._abandoned = _ABANDONED.setdefault(canvas, [])
        weakref.finalize(self, self._abandoned.append, self._held)
        self._painted: dict[str, PaintedTexture] = {}
        self._rows: dict[str, Rows] = {}
        # OpenGL's state, as far as this frame has set it.
        self._framebuffer = 0
        self._size: Size | None = None
        self._look: tuple[bool, Blend | None] | None = None
        self._enabled: frozenset[int] = frozenset()

    def draw(self, picture: Picture, supersampling: float) -> None:
        """Draw into the canvas, which has the picture's size."""
        with self._drawing_frame():
            self._draw_picture(picture, supersampling)

    def pixels(self, picture: Picture, supersampling: float) -> np.ndarray:
        """The picture as (height, width, 4) bytes, top row first. Its colours are not multiplied by its alpha."""
        with self._drawing_frame(), self._drawing_into("frame", picture.size):
            self._draw_picture(picture, supersampling)
            pixels = gl.glReadPixels(0, 0, *picture.size, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE)
        if picture.background == "transparent":
            pixels = Image.frombytes("RGBa", picture.size, bytes(pixels)).convert("RGBA").tobytes()
        return np.frombuffer(pixels, np.uint8).reshape(*picture.size[::-1], 4)[::-1]

    @contextmanager
    def _drawing_frame(self) -> Iterator[None]:
        """Nothing is assumed of OpenGL's state, since other painters may share the context."""
        while self._abandoned:
            self._abandoned.pop().delete()
        self._framebuffer = self._canvas._backend._vispy_get_fb_bind_location()
        self._size = self._look = None
        gl.glEnable(_POINT_SIZES)
        gl.glEnable(_POINT_SPRITES)
        gl.glPixelStorei(gl.GL_UNPACK_ALIGNMENT, 1)
        try:
            yield
        finally:
            self._enable_attributes(frozenset())
            self._held.end_frame()
        gl.check_error("drawing a frame")

    @contextmanager
    def _drawing_into(self, name: str, size: Size, repeats: int = 0) -> Iterator[Texture]:
        targets, before = self._held.targets, self._framebuffer
        if name in targets and targets[name].size != size:
            targets.pop(name).delete()
        if name not in targets:
            targets[name] = Target(size, repeats)
        self._framebuffer = targets[name].handle
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, self._framebuffer)
        try:
            yield targets[name].colour
        finally:
            self._framebuffer = before
            gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, before)

    def _draw_picture(self, picture: Picture, supersampling: float) -> None:
        width, height = picture.size
        # Sent first: changing a texture waits for whatever is being drawn.
        self._send_lettering(picture.sketches)
        backing = BACKINGS[picture.background or "dark"]
        if backing.darkest_ink is not None:  # dark water on a light page shows every uneven step of its edge
            supersampling = math.ceil(supersampling)
        scale = min(supersampling, _LONGEST_SIDE / max(width, height))
        size = max(1, round(width * scale)), max(1, round(height * scale))
        textures, sketches = {"u_lettering": self._held.named["u_lettering"]}, picture.sketches
        if backing.darkest_ink is not None:
            with self._drawing_into("scene", size) as textures["u_scene"]:
                self._draw_layers(picture.layers, size, _CLEAR.colour)
            self._draw_layers([], picture.size, backing.colour)
            self._draw_layer(_RESOLVE_OVER_PAGE, picture.size, textures)
            with self._drawing_into("scene", size):  # its alpha now tells the inks where there is still water
                self._draw_sketches([each for each in sketches if each.erases], picture.size, size, _CLEAR, textures)
        elif scale == 1:
            self._draw_layers(picture.layers, size, BACKDROP)
        else:
            with self._drawing_into("scene", size) as textures["u_scene"]:
                self._draw_layers(picture.layers, size, BACKDROP)
            self._draw_layer(_RESOLVE, picture.size, textures)
        self._draw_sketches(sketches, picture.size, picture.size, backing, textures)

    def _draw_layers(self, layers: list[Layer], size: Size, behind: Colour) -> None:
        gl.glClearColor(*behind)
        gl.glClear(gl.GL_COLOR_BUFFER_BIT | gl.GL_DEPTH_BUFFER_BIT)
        for layer in layers:
            self._draw_layer(layer, size, self._hold_textures(layer))

    def _draw_layer(self, layer: Layer, size: Size, textures: dict[str, Texture]) -> None:
        program, buffers = self._use_program(layer.shaders, size, textures, layer.defines), self._held.buffers
        program.set_uniforms(layer.uniforms)
        for name, (location, width) in program.attributes.items():
            buffer = buffers.hold(layer.attributes[name], gl.GL_ARRAY_BUFFER)
            buffer.bind()
            gl.glVertexAttribPointer(location, width, gl.GL_FLOAT, False, 0, 0)
        self._set_look(layer.depth_test, layer.blend)
        if layer.mode == "lines":
            gl.glLineWidth(layer.line_width * size[1] + 1)  # with room for a soft edge
        if layer.indices is None:
            gl.glDrawArrays(_MODES[layer.mode], 0, buffer.count)
        else:
            buffers.hold(layer.indices, gl.GL_ELEMENT_ARRAY_BUFFER).bind()
            gl.glDrawElements(_MODES[layer.mode], layer.indices.size, gl.GL_UNSIGNED_INT, None)

    def _draw_sketches(
        self, sketches: list[Sketch], page: Size, size: Size, backing: Backing, textures: dict[str, Texture]
    ) -> None:
        """Draw sketches that are laid out on a `page` into a frame of any `size`."""
        erasing = None
        for sketch in (sketch for sketch in sketches if sketch.strips or sketch.labels):
            if sketch.erases != erasing:
                erasing = sketch.erases
                fragment = "eraser.frag" if erasing else "sketch.frag" if backing.darkest_ink is None else "ink.frag"
                program = self._use_program(("sketch.vert", fragment), size, textures)
                program.set_uniforms({"u_viewport": page, "u_page": backing.colour, "u_darkest": backing.darkest_ink})
                self._set_look(False, "erase" if erasing and backing is _CLEAR else "over")
            buffer = self._held.sketches.hold(sketch, gl.GL_ARRAY_BUFFER)
            buffer.bind()
            for name, (location, width) in program.attributes.items():
                gl.glVertexAttribPointer(location, width, gl.GL_FLOAT, False, 4 * VERTEX, 4 * OFFSETS[name])
            gl.glDrawArrays(gl.GL_TRIANGLE_STRIP, 0, buffer.count)

    def _use_program(
        self, shaders: tuple[str, str], size: Size, textures: dict[str, Texture], defines: tuple[str, ...] = ()
    ) -> Program:
        if (program := self._held.programs.get(key := shaders + defines)) is None:
            head = "".join(f"#define {name}\n" for name in defines)
            program = self._held.programs[key] = Program(*(head + shader(name) for name in shaders))
        gl.glUseProgram(program.handle)
        program.set_uniforms({"u_viewport": size})
        for unit, name in enumerate(program.samplers):
            gl.glActiveTexture(gl.GL_TEXTURE0 + unit)
            textures[name].bind()
        if size != self._size:
            self._size = size
            gl.glViewport(0, 0, *size)
        if program.locations != self._enabled:
            self._enable_attributes(program.locations)
        return program

    def _enable_attributes(self, locations: frozenset[int]) -> None:
        for location in locations ^ self._enabled:
            (gl.glEnableVertexAttribArray if location in locations else gl.glDisableVertexAttribArray)(location)
        self._enabled = locations

    def _set_look(self, depth_test: bool, blend: Blend | None) -> None:
        if (depth_test, blend) != self._look:
            self._look = depth_test, blend
            (gl.glEnable if depth_test else gl.glDisable)(gl.GL_DEPTH_TEST)
            (gl.glEnable if blend else gl.glDisable)(gl.GL_BLEND)
            if blend:
                gl.glBlendFuncSeparate(*_BLENDS[blend])

    def _hold_textures(self, layer: Layer) -> dict[str, Texture]:
        held: dict[str, Texture] = {}
        for name, source in layer.textures.items():
            if twin := next((other for other in held if layer.textures[other] is source), None):
                held[name] = held[twin]
            elif isinstance(source, np.ndarray):
                held[name] = self._held.textures.hold(source, (source.shape, source.dtype))
            else:
                held[name] = self._send_rows(name, source) if isinstance(source, tuple) else self._paint(name, source)
        return held

    def _send_rows(self, name: str, rows: Rows) -> Texture:
        texture, shape = self._held.named.get(name), (len(rows), *rows[0].shape)
        if texture is None or texture.shape != shape:
            texture = self._held.renew_texture(name, shape, rows[0].dtype)
            texture.send(np.stack(rows))
        else:
            for index, (row, sent) in enumerate(zip(rows, self._rows[name], strict=True)):
                if row is not sent:
                    texture.send(row[None], index)
        self._rows[name] = rows
        return texture

    def _paint(self, name: str, source: PaintedTexture) -> Texture:
        """Paint a texture, unless it is painted already. Layers that give it the same name share it."""
        if self._painted.get(name) is not source:
            textures = self._hold_textures(source.layer)
            with self._drawing_into(name, source.size, 1 + (source.size[0] == source.size[1])):
                self._draw_layer(source.layer, source.size, textures)
            self._painted[name] = source
        return self._held.targets[name].colour

    def _send_lettering(self, sketches: list[Sketch]) -> None:
        held, unit = self._held, max((sketch.unit for sketch in sketches), default=1)
        side = 1024 if unit <= 1.1 else 2048 if unit <= 2.2 else 4096
        if held.shelves.side < side or not self._shelve([each for each in sketches if each not in held.sketches]):
            held.sketches.delete()  # they know their words by place
            held.shelves = Shelves(side)
            held.renew_texture("u_lettering", (side, side, 1), np.uint8)
            self._shelve(sketches)

    def _shelve(self, sketches: list[Sketch]) -> bool:
        """Send the text that the texture lacks; False if it ran out of room."""
        shelves = self._held.shelves
        for words, *_ in (label for sketch in sketches for label in sketch.labels):
            if words not in shelves.boxes:
                if not shelves.add(words):
                    return False
                left, top, width, _ = shelves.boxes[words]
                self._held.named["u_lettering"].send(image_of(words)[:, :width], top, left)
        return True


@cache
def offscreen_painter() -> Painter:
    return Painter(hidden_canvas())
