"""What lives in OpenGL: programs, buffers, textures and framebuffers. Each needs its context to be current."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
from vispy.gloo import gl

from wavefield.graphics.drawing.picture import Size

_DEPTH_24 = 0x81A6
# By the number of channels: the layout, and the formats of bytes and of floats.
_FORMATS = {1: (0x1903, 0x8229, 0x822E), 2: (0x8227, 0x822B, 0x8230), 4: (0x1908, 0x8058, 0x8814)}
_WIDTHS = {gl.GL_FLOAT: 1, gl.GL_FLOAT_VEC2: 2, gl.GL_FLOAT_VEC3: 3, gl.GL_FLOAT_VEC4: 4}
_MATRIX_SIDES = {gl.GL_FLOAT_MAT3: 3, gl.GL_FLOAT_MAT4: 4}


class Resource(Protocol):
    def delete(self) -> None: ...


class Buffer:
    def __init__(self, target: int) -> None:
        self._target, self._handle, self.count = target, gl.glCreateBuffer(), 0

    def bind(self) -> None:
        gl.glBindBuffer(self._target, self._handle)

    def send(self, values: np.ndarray) -> None:
        self.bind()
        kind = np.float32 if self._target == gl.GL_ARRAY_BUFFER else np.uint32
        gl.glBufferData(self._target, np.ascontiguousarray(values, kind), gl.GL_DYNAMIC_DRAW)
        self.count = len(values)

    def delete(self) -> None:
        gl.glDeleteBuffer(self._handle)


class Texture:
    """A texture of a `shape` (rows, columns, channels). Making it or sending to it binds it to the active unit."""

    def __init__(self, shape: tuple[int, ...], dtype: np.dtype | type, *, blended: bool, repeats: int = 0) -> None:
        """It `repeats` along this many axes, sideways first."""
        self.shape, self.handle = shape, gl.glCreateTexture()
        self._layout, of_bytes, of_floats = _FORMATS[shape[2]]
        self._type, stored = (gl.GL_UNSIGNED_BYTE, of_bytes) if dtype == np.uint8 else (gl.GL_FLOAT, of_floats)
        self.bind()
        for name in (gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER):
            gl.glTexParameteri(gl.GL_TEXTURE_2D, name, gl.GL_LINEAR if blended else gl.GL_NEAREST)
        for axis, name in enumerate((gl.GL_TEXTURE_WRAP_S, gl.GL_TEXTURE_WRAP_T)):
            gl.glTexParameteri(gl.GL_TEXTURE_2D, name, gl.GL_REPEAT if axis < repeats else gl.GL_CLAMP_TO_EDGE)
        gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, stored, self._layout, self._type, shape[:2])

    def bind(self) -> None:
        gl.glBindTexture(gl.GL_TEXTURE_2D, self.handle)

    def send(self, values: np.ndarray, row: int = 0, column: int = 0) -> None:
        self.bind()
        values = np.ascontiguousarray(values, np.float32 if self._type == gl.GL_FLOAT else np.uint8)
        gl.glTexSubImage2D(gl.GL_TEXTURE_2D, 0, column, row, self._layout, self._type, values)

    def delete(self) -> None:
        gl.glDeleteTexture(self.handle)


class Target:
    """A framebuffer of an exact size, with 24-bit depth. Making it binds it."""

    def __init__(self, size: Size, repeats: int) -> None:
        self.size, self.colour = size, Texture((size[1], size[0], 4), np.uint8, blended=True, repeats=repeats)
        self.handle, self._depth = gl.glCreateFramebuffer(), gl.glCreateRenderbuffer()
        gl.glBindRenderbuffer(gl.GL_RENDERBUFFER, self._depth)
        gl.glRenderbufferStorage(gl.GL_RENDERBUFFER, _DEPTH_24, *size)
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, self.handle)
        gl.glFramebufferTexture2D(gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, gl.GL_TEXTURE_2D, self.colour.handle, 0)
        gl.glFramebufferRenderbuffer(gl.GL_FRAMEBUFFER, gl.GL_DEPTH_ATTACHMENT, gl.GL_RENDERBUFFER, self._depth)
        if gl.glCheckFramebufferStatus(gl.GL_FRAMEBUFFER) != gl.GL_FRAMEBUFFER_COMPLETE:
            raise RuntimeError(f"OpenGL cannot draw into a frame of {size[0]}x{size[1]}")

    def delete(self) -> None:
        gl.glDeleteFramebuffer(self.handle)
        gl.glDeleteRenderbuffer(self._depth)
        self.colour.delete()


class Program:
    """A linked pair of shaders. It is given only the uniforms that have changed. Making it puts it in use."""

    def __init__(self, vertex: str, fragment: str) -> None:
        self.handle = handle = _link_shaders({gl.GL_VERTEX_SHADER: vertex, gl.GL_FRAGMENT_SHADER: fragment})
        gl.glUseProgram(handle)
        self.attributes = {  # each one's location and width
            name: (gl.glGetAttribLocation(handle, name), _WIDTHS[kind])
            for name, kind in self._list_inputs(gl.GL_ACTIVE_ATTRIBUTES, gl.glGetActiveAttrib)
        }
        self.locations = frozenset(location for location, _ in self.attributes.values())
        self.samplers: list[str] = []  # in the order of their texture units
        self._setters: dict[str, Callable[[Any], None]] = {}
        self._values: dict[str, object] = {}
        for name, kind in self._list_inputs(gl.GL_ACTIVE_UNIFORMS, gl.glGetActiveUniform):
            location = gl.glGetUniformLocation(handle, name)
            if kind == gl.GL_SAMPLER_2D:
                gl.glUniform1i(location, len(self.samplers))
                self.samplers.append(name)
            elif name.endswith("[0]"):
                self._setters[name.removesuffix("[0]")] = partial(_set_table, location)
            else:
                self._setters[name] = _make_setter(location, kind)

    def set_uniforms(self, uniforms: Mapping[str, object]) -> None:
        for name, value in uniforms.items():
            if (before := self._values.get(name)) is not value and name in self._setters:
                self._values[name] = value
                if isinstance(value, np.ndarray) or isinstance(before, np.ndarray) or value != before:
                    self._setters[name](value)

    def delete(self) -> None:
        gl.glDeleteProgram(self.handle)

    def _list_inputs(self, counted: int, describe: Callable[[int, int], Any]) -> Iterator[tuple[str, int]]:
        for index in range(gl.glGetProgramParameter(self.handle, counted)):
            name, _, kind = describe(self.handle, index)
            if not name.startswith("gl_"):
                yield name, kind


def _link_shaders(sources: Mapping[int, str]) -> int:
    program = gl.glCreateProgram()
    for kind, source in sources.items():
        shader = gl.glCreateShader(kind)
        gl.glShaderSource(shader, f"#version 120\n{source}")
        gl.glCompileShader(shader)
        if not gl.glGetShaderParameter(shader, gl.GL_COMPILE_STATUS):
            raise RuntimeError(f"a shader does not compile: {gl.glGetShaderInfoLog(shader)}")
        gl.glAttachShader(program, shader)
        gl.glDeleteShader(shader)  # it goes when the program does
    gl.glLinkProgram(program)
    if not gl.glGetProgramParameter(program, gl.GL_LINK_STATUS):
        raise RuntimeError(f"a pair of shaders does not link: {gl.glGetProgramInfoLog(program)}")
    return program


def _set_table(location: int, rows: np.ndarray) -> None:
    """Set an array of vec4."""
    gl.glUniform4fv(location, len(rows), rows.ravel().tolist())


def _make_setter(location: int, kind: int) -> Callable[[Any], None]:
    if side := _MATRIX_SIDES.get(kind):
        name = f"glUniformMatrix{side}fv"
        return lambda value: getattr(gl, name)(location, 1, False, np.ascontiguousarray(value, np.float32))
    if kind == gl.GL_FLOAT:
        return partial(gl.glUniform1f, location)
    send = getattr(gl, f"glUniform{_WIDTHS[kind]}f")
    return lambda value: send(location, *(value.tolist() if isinstance(value, np.ndarray) else value))


Kept = TypeVar("Kept", bound=Resource)


class Store(Generic[Kept]):
    """Resources, each kept for as long as every frame draws the object that it holds.

    One that falls out of use takes a new object a frame later, by when the card has finished drawing from it.
    """

    def __init__(self, create: Callable[[Any], Kept], fill: Callable[[Kept, Any], None]) -> None:
        self._create, self._fill = create, fill
        self._now: dict[int, tuple[object, Hashable, Kept]] = {}
        self._before: dict[int, tuple[object, Hashable, Kept]] = {}
        self._spare: dict[Hashable, list[Kept]] = defaultdict(list)

    def __contains__(self, source: object) -> bool:
        return id(source) in self._now or id(source) in self._before

    def hold(self, source: object, kind: Hashable) -> Kept:
        """The resource that holds `source`. Those of one `kind` can stand in for each other."""
        key = id(source)
        if (entry := self._now.get(key) or self._before.pop(key, None)) is None:
            resource = spare.pop() if (spare := self._spare[kind]) else self._create(kind)
            self._fill(resource, source)
            entry = source, kind, resource
        self._now[key] = entry
        return entry[2]

    def end_frame(self) -> None:
        for resources in self._spare.values():
            for resource in resources:
                resource.delete()
        self._spare.clear()
        for _, kind, resource in self._before.values():
            self._spare[kind].append(resource)
        self._before, self._now = self._now, {}

    def delete(self) -> None:
        for _ in range(3):  # from this frame's, to the last one's, to spare, to gone
            self.end_frame()
