"""Makes the manual's pictures by running the examples that it shows. Give names, such as `ocean`, for only those.

A file that an example writes becomes the page's picture of the same name, in the format that the page links to.
"""

import os
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path

import imageio_ffmpeg
from PIL import Image

from wavefield import cli

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "docs" / f"{name}.md" for name in ("first-lesson", "gallery", "changing", "beach")]
STILL_WIDTH, LOOP_WIDTH = 1280, 880


def run_examples(text: str, run_command: Callable[[list[str]], None]) -> dict:
    """Run a page's `python` and `sh` blocks in order, in the current folder, and return Python's names."""
    shutil.copytree(ROOT / "demos", "demos", dirs_exist_ok=True)
    names: dict = {}
    for language, block in re.findall(r"^```(python|sh)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "python":
            exec(compile(block, "example", "exec"), names)
            continue
        for line in block.replace("\\\n", "").splitlines():
            if line.startswith("wavefield "):
                run_command(shlex.split(line, comments=True)[1:])
    return names


def find_pictures(page: Path) -> list[Path]:
    return [page.parent / link for link in re.findall(r"!\[.*?\]\((.+?)\)", page.read_text(encoding="utf-8"))]


def shrink(picture: Image.Image, width: int) -> Image.Image:
    picture.thumbnail((width, width), Image.Resampling.LANCZOS)
    return picture


def store(source: Path, target: Path) -> None:
    """A .webp is a loop. A video that is stored in another format gives its first frame."""
    if source.suffix == ".mp4":
        video = imageio_ffmpeg.read_frames(source)
        facts = next(video)
        frames = (Image.frombytes("RGB", facts["size"], frame) for frame in video)
    else:
        frames = iter([Image.open(source).convert("RGB")])
    if target.suffix == ".webp":
        first, *rest = (shrink(frame, LOOP_WIDTH) for frame in frames)
        first.save(target, save_all=True, append_images=rest, duration=round(1000 / facts["fps"]), quality=62, method=6)
    elif target.suffix == ".png":
        shrink(next(frames), STILL_WIDTH).quantize(dither=Image.Dither.NONE).save(target, optimize=True)
    else:
        shrink(next(frames), STILL_WIDTH).save(target, quality=80, optimize=True, subsampling=0)
    print(f"{target.relative_to(ROOT)}: {target.stat().st_size // 1000} kB")


def make_pictures(page: Path, wanted: list[str]) -> None:
    pictures = {path.stem: path for path in find_pictures(page) if path.stem in wanted or not wanted}

    def run_command(words: list[str]) -> None:
        if words[0] == "view" or (words[0] == "render" and Path(words[words.index("-o") + 1]).stem not in pictures):
            return
        if status := cli.run(words):
            sys.exit(status)

    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        run_examples(page.read_text(encoding="utf-8"), run_command)
        for name, target in pictures.items():
            (source,) = (path for path in Path().glob(f"{name}.*") if path.suffix in (".png", ".mp4"))
            store(source, target)


if __name__ == "__main__":
    os.environ["IMAGEIO_FFMPEG_NO_PREVENT_SIGINT"] = "1"  # or reading a video back forks, which JAX warns of
    for page in PAGES:
        make_pictures(page, sys.argv[1:])
