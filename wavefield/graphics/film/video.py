"""Frames to files, chosen by name: MP4, WebM, GIF, one PNG or numbered PNGs.

MP4 is H.264 at CRF 18, and WebM is VP9; both are BT.709, and need an even width and height. To decode a WebM's
transparency, give ffmpeg `-c:v libvpx-vp9` before `-i`. A GIF has one palette and loops, and its delays are whole
hundredths of a second that average to the rate. Numbered PNGs count from 0, and a `%d` that starts a word, as in
`100%done.png`, is plain text.

Frames stream to the encoder, so memory does not grow with the length. The encoder is the ffmpeg that imageio ships,
unless `IMAGEIO_FFMPEG_EXE` names another.
"""

import contextlib
import errno
import io
import os
import re
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path

import imageio_ffmpeg
import numpy as np
from PIL import Image

from wavefield.base.atomic import (
    NameTakenError,
    lock_for_writing,
    output_path,
    publish,
    replacing,
    scratch_beside,
    writing,
)
from wavefield.base.stopping import if_abandoned, publishing
from wavefield.errors import InputError
from wavefield.graphics.drawing.picture import Size
from wavefield.options.view import Background

_BT709 = (
    "-vf scale=out_color_matrix=bt709:out_range=tv,format={},"
    "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709"
)
_ENCODINGS = {
    ".mp4": f"{_BT709} -c:v libx264 -preset veryfast -crf 18 -movflags +faststart -f mp4",
    ".webm": f"{_BT709} -c:v libvpx-vp9 -crf 26 -b:v 0 -deadline realtime -cpu-used 7 -row-mt 1 -f webm",
}
# As in printf; but the %d of "100%done" starts a word, and is no number.
_NUMBER = re.compile(r"%0\d?d|%\d?d(?![^\W\d_])")
_FASTEST_GIF = 50  # delays are whole hundredths of a second, and players slow down any under two


def output_kind(path: Path, size: Size, fps: float, background: Background | None) -> str:
    """The suffix of the file to write, or "numbered". Anything that could not be written is refused before any work."""
    suffix = path.suffix.lower()
    if suffix not in (*_ENCODINGS, ".gif", ".png"):
        raise InputError(f"cannot tell the format of {path.name}; end it in .mp4, .webm, .gif, .png or -%04d.png")
    if output_path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a folder; choose another name")
    if background == "transparent" and suffix not in (".webm", ".png"):
        raise InputError(f"{suffix} cannot hold a transparent background; write .webm or .png, or use a light one")
    if suffix in _ENCODINGS and any(side % 2 for side in size):
        even = "x".join(str(side + side % 2) for side in size)
        raise InputError(f"{suffix} video needs an even width and height, not {size[0]}x{size[1]}; try {even}")
    if suffix == ".gif" and fps > _FASTEST_GIF:
        raise InputError(f"a GIF plays at most {_FASTEST_GIF} frames a second, not {fps:g}; lower fps or use .mp4")
    return "numbered" if suffix == ".png" and _NUMBER.search(path.name) else suffix


def write_frames(
    path: Path, frames: Iterable[np.ndarray], size: Size, fps: float, background: Background | None
) -> None:
    """Stream RGBA frames to `path`. Whatever was there stays whole until the new output is."""
    kind = output_kind(path, size, fps, background)
    given, stored = ("rgba", "yuva420p") if background == "transparent" else ("rgb0", "yuv420p")
    raw = ["-f", "rawvideo", "-pix_fmt", given, "-s", f"{size[0]}x{size[1]}"]
    raw += ["-framerate", str(Fraction(fps).limit_denominator(1001)), "-i", "pipe:0"]
    with lock_for_writing(path):
        if kind == ".png":
            (frame,) = frames
            write_png(path, frame, background)
        elif kind == "numbered":
            _write_numbered(path, frames, background)
        elif kind == ".gif":
            _write_gif(path, frames, raw)
        else:
            with replacing(path) as scratch:
                _run_ffmpeg([*raw, *_ENCODINGS[kind].format(stored).split(), _file_argument(scratch)], frames)


def write_png(path: Path, frame: np.ndarray, background: Background | None) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(_png(frame, background))


def _png(frame: np.ndarray, background: Background | None) -> bytes:
    content = io.BytesIO()
    Image.fromarray(frame).convert("RGBA" if background == "transparent" else "RGB").save(
        content, "PNG", compress_level=2
    )
    return content.getvalue()


@contextlib.contextmanager
def _workspace(path: Path) -> Iterator[Path]:
    """A hidden folder beside the target."""
    with writing(path), scratch_beside(path) as folder:
        folder.mkdir()
        yield folder


def _write_numbered(pattern: Path, frames: Iterable[np.ndarray], background: Background | None) -> None:
    def path_of(index: int) -> Path:
        return pattern.with_name(_NUMBER.sub(lambda field: field[0] % index, pattern.name, count=1))

    with _workspace(pattern) as folder:
        count = 0
        for frame in frames:
            if path_of(count).is_dir():
                raise InputError(f"cannot write {path_of(count)}: it is a folder; choose another name")
            (folder / path_of(count).name).write_bytes(_png(frame, background))
            count += 1
        _publish_all(folder, map(path_of, range(count)))
    if path_of(count).exists():
        warnings.warn(
            f"{path_of(count)} and any after it are from an earlier, longer run; remove them before joining the frames",
            stacklevel=4,
        )


def _publish_all(folder: Path, targets: Iterable[Path]) -> None:
    """Move the frames to their names. One whose name is taken does not hold up the others."""
    taken = []
    with publishing():
        for target in targets:
            try:
                publish(folder / target.name, target)
            except NameTakenError as error:
                taken.append(error)
    if taken:
        worst = max(taken, key=lambda error: error.stranded)
        if len(taken) > 1:
            worst.strerror = f"{worst.strerror}, and likewise {len(taken) - 1:,} more of the frames"
        raise worst


def _write_gif(path: Path, frames: Iterable[np.ndarray], raw: list[str]) -> None:
    """Write a GIF with one palette, so that colours do not flicker. Frames wait for it on disk, not in memory."""
    with _workspace(path) as folder:
        lossless, palette = _file_argument(folder / "frames.nut"), _file_argument(folder / "palette.nut")
        # Not as a picture file, in whose path ffmpeg would take any %d for a frame's number.
        _run_ffmpeg([*raw, "-c:v", "ffv1", lossless, "-vf", "palettegen", "-c:v", "ffv1", palette], frames)
        with replacing(path) as scratch:
            mapping = "paletteuse=dither=bayer:bayer_scale=5:diff_mode=rectangle"
            _run_ffmpeg(
                ["-i", lossless, "-i", palette, "-lavfi", mapping, "-loop", "0", "-f", "gif", _file_argument(scratch)]
            )


def _file_argument(path: Path) -> str:
    """A name that ffmpeg cannot take for an option or a protocol."""
    return f"file:{path.absolute()}"


def _run_ffmpeg(arguments: list[str], frames: Iterable[np.ndarray] = ()) -> None:
    """Run imageio's ffmpeg. Its own writer ignores the exit status, and would let a broken file pass."""
    try:
        program = imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError as error:
        raise OSError(errno.ENOENT, "no ffmpeg was found; install it, or set IMAGEIO_FFMPEG_EXE") from error
    if not shutil.which(program):
        raise OSError(errno.ENOENT, f"the encoder {program} cannot be run; check IMAGEIO_FFMPEG_EXE")
    command = [program, "-hide_banner", "-loglevel", "error", "-xerror", "-y", *arguments]
    with tempfile.TemporaryFile() as log:
        encoder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log, restore_signals=False)
        assert encoder.stdin is not None
        complete = False
        try:
            with if_abandoned(encoder.kill):
                # Windows reports a pipe that the encoder has closed as an invalid argument.
                with contextlib.suppress(OSError if os.name == "nt" else BrokenPipeError):
                    for frame in frames:
                        encoder.stdin.write(np.ascontiguousarray(frame).data)
                    encoder.stdin.close()
                    complete = True
                encoder.wait()
        finally:
            encoder.kill()
            encoder.wait()
            with contextlib.suppress(OSError):
                encoder.stdin.close()
        log.seek(0)
        lines = log.read(4096).decode(errors="replace").strip().splitlines()
    if encoder.returncode or not complete:
        reason = re.sub(r"^(\[.*?\] )+", "", lines[0]) if lines else f"it stopped with status {encoder.returncode}"
        raise OSError(errno.EIO, f"the encoder, ffmpeg, failed: {reason}")
