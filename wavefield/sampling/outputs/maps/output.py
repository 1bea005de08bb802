"""Folders of numbered maps: OpenEXR displacement, normals and foam, or 16-bit PNG heights.

An image is a chart: x grows to the right, y grows upward, and the first row is the northernmost.
"""

import io
import json
import math
from abc import abstractmethod
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import ClassVar

import numpy as np
from PIL import Image, PngImagePlugin

from wavefield.base.progress import progress_bar
from wavefield.errors import InputError
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.flags import Flags
from wavefield.sampling.job import Arrays, Job
from wavefield.sampling.outputs.folder import SIGNATURE, FolderOutput, refuse_choices
from wavefield.sampling.outputs.maps.jobs import FramesJob, SurfaceJob
from wavefield.sampling.room import check_memory
from wavefield.seas.sea import Sea
from wavefield.theory.features import partial_notes

_DESCRIPTION = "maps.json"
_FILE_OVERHEAD, _ROW_OVERHEAD = 2**13, 16  # bytes
_WHITE = 2**16 - 1


class MapsOutput(FolderOutput):
    job: FramesJob
    writers = 2
    takes = ("pixels",)

    ending: ClassVar[str]
    # Each map with the bytes of its pixel before compression, and the bytes of memory that a pixel takes meanwhile.
    maps: ClassVar[dict[str, int]]
    working_bytes: ClassVar[int]

    @classmethod
    def _complete_with_fields(cls, flags: Flags, fields: str) -> Flags:
        refuse_choices(flags, cls.ending, f"maps of {', '.join(cls.maps)}")
        if "z" in flags.axes or flags.stretching is not None:
            raise InputError("maps are of the surface, so leave out --z and --stretching")
        return replace(flags, fields=fields, placed_by_format=True)

    @classmethod
    def _require_memory(cls, job: FramesJob) -> Job:
        needed = cls.working_bytes * job.sizes["y"] * job.sizes["x"]
        check_memory(needed, job.request.memory, "a frame is held whole, so ask for fewer pixels")
        return job

    def nbytes(self) -> int:
        frames, _, rows, columns = self.job.sizes.values()
        frame = sum(rows * (columns * pixel + _ROW_OVERHEAD) + _FILE_OVERHEAD for pixel in self.maps.values())
        return frames * frame + self.label_bytes()

    def contents(self) -> tuple[str, ...]:
        return tuple(self.maps)

    def finish(self) -> None:
        layout = self.job.layout
        description = {
            "source": SIGNATURE,
            "pixels": [self.job.sizes["x"], self.job.sizes["y"]],
            "left_right_m": layout.x.edges,
            "bottom_top_m": layout.y.edges,
            "frames": self.job.sizes["time"],
            "first_time_s": float(layout.time.values[0]),
            "time_step_s": layout.time.step,
            "tiles": layout.tiles,
            "loops": self._loops,
            **self._scale(),
        }
        (self.scratch / _DESCRIPTION).write_text(json.dumps(description, indent=1) + "\n")
        super().finish()

    def report(self) -> str:
        layout, sizes = self.job.layout, self.job.sizes
        (left, right), (bottom, top) = layout.x.edges, layout.y.edges
        remedy = "" if self.job.sea._history else "; for that, give --tile and no --x or --y"
        lines = [
            f"Each map is {sizes['x']} × {sizes['y']} pixels and {layout.x.span:.10g} m × {layout.y.span:.10g} m: "
            f"x from {left:.10g} at the left edge to {right:.10g}, "
            f"and y from {bottom:.10g} at the bottom edge to {top:.10g}.",
            "The maps tile." if layout.tiles else f"The maps do not tile{remedy}.",
            self._frames_note(),
            *self._legend(),
            "The pixels are data, so load them as Non-Color.",
        ]
        if layout.is_coarse:
            lines.append("Much of the slope is in waves under two pixels long, which will shimmer; use more pixels.")
        return "\n".join(lines)

    @abstractmethod
    def _legend(self) -> list[str]:
        """What the pixels mean."""

    def _scale(self) -> dict[str, float]:
        return {}

    @property
    def _loops(self) -> bool:
        return self.job.layout.loops and self.job.ramp is None and self.job.sea._history is None

    def _frames_note(self) -> str:
        time = self.job.layout.time
        if len(time.values) == 1:
            return f"There is one frame, at {time.values[0]:.10g} s; --time 0:10:1/24 gives a sequence."
        frames = f"Frames 1 to {len(time.values)} start at {time.values[0]:.10g} s, at {1 / time.step:.6g} a second"
        if self._loops:
            return f"{frames}, and loop."
        if self.job.sea._history:
            return f"{frames}. They do not loop, since the sea changes."
        return f"{frames}. They do not loop; for that, give --repeat-period and no --ramp, and sample one whole period."

    def _path(self, name: str, chunk: Chunk) -> Path:
        digits = max(4, len(str(self.job.sizes["time"])))
        return self.scratch / f"{name}_{chunk[0].start + 1:0{digits}d}.{self.ending}"


class ExrOutput(MapsOutput):
    ending = "exr"
    maps: ClassVar[dict[str, int]] = {"displacement": 12, "normal": 6, "foam": 6}
    working_bytes = 250
    file_names = rf"({'|'.join(maps)})_\d+\.exr|{_DESCRIPTION}"

    @classmethod
    def complete_flags(cls, flags: Flags) -> Flags:
        if find_spec("OpenEXR") is None:
            raise InputError("--format exr needs OpenEXR; run: pip install 'wavefield[exr]'")
        return cls._complete_with_fields(flags, "displacement")

    @classmethod
    def job_for(cls, flags: Flags, sea: Sea) -> Job:
        return cls._require_memory(SurfaceJob(flags, sea))

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        images = {
            "displacement": arrays["displacement"].astype(np.float32),
            "normal": ((1 + arrays["normal"]) / 2).astype(np.float16),
            # In all three channels, since not every program reads a lone one as grey.
            "foam": np.repeat(arrays["foam"].astype(np.float16)[..., None], 3, axis=-1),
        }
        for name, image in images.items():
            _write_exr(self._path(name, chunk), image[::-1])

    def _legend(self) -> list[str]:
        return [
            "displacement: R, G and B move the point at the pixel's centre along x, y and z (up), in m, from 0.",
            "normal: (1 + n)/2 for the displaced surface, in the same axes (object space). foam: from 0 to 1.",
            *partial_notes(self.job.sea, "exr"),
        ]


class PngOutput(MapsOutput):
    ending = "png"
    maps: ClassVar[dict[str, int]] = {"height": 2}
    working_bytes = 40
    file_names = rf"height_\d+\.png|{_DESCRIPTION}"

    @classmethod
    def complete_flags(cls, flags: Flags) -> Flags:
        return cls._complete_with_fields(flags, "eta")

    @classmethod
    def job_for(cls, flags: Flags, sea: Sea) -> Job:
        return cls._require_memory(FramesJob(flags, sea))

    def begin(self) -> None:
        """All frames share one scale, and none may clip, so a first pass finds the furthest from still water."""
        super().begin()
        furthest = 0.0
        with progress_bar("finding the scale", len(self.chunks)) as advance:
            for chunk in self.chunks:
                furthest = max(furthest, float(np.abs(self.job.compute(chunk)["eta"]).max()))
                advance()
        self._range = _two_figures_above(2 * furthest) if furthest else 1.0

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        grey = arrays["eta"][0, 0, ::-1].astype(np.float64) / self._range + 0.5
        text = PngImagePlugin.PngInfo()
        text.add_text("Description", self._formula())
        levels = np.rint(_WHITE * np.clip(grey, 0, 1)).astype(np.uint16)
        Image.fromarray(levels).save(self._path("height", chunk), pnginfo=text, compress_level=1)

    def _formula(self) -> str:
        return f"height in m = (value / {_WHITE} - 0.5) * {self._range:g}"

    def _legend(self) -> list[str]:
        return [f"{self._formula()}, so black is {-self._range / 2:g} m and white is {self._range / 2:g} m."]

    def _scale(self) -> dict[str, float]:
        return {"black_m": -self._range / 2, "white_m": self._range / 2}


def _two_figures_above(value: float) -> float:
    power = math.floor(math.log10(value)) - 1
    return float(f"{math.floor(value / 10.0**power) + 1}e{power}")


def _write_exr(path: Path, image: np.ndarray) -> None:
    import OpenEXR

    header = {"compression": OpenEXR.ZIP_COMPRESSION, "type": OpenEXR.scanlineimage, "comments": SIGNATURE}
    encoded = io.BytesIO()  # Python then does the writing, and reports a full disk as it does for any output
    OpenEXR.File(header, {"RGB": np.ascontiguousarray(image)}).write(encoded)
    path.write_bytes(encoded.getbuffer())
