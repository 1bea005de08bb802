"""How well `wavefield sample` overlaps computing and writing, and how flat its memory is.

python benchmarks/writing.py           the time of a run over the longer of its two halves
python benchmarks/writing.py memory    peak memory; needs 5 GB of disk, and Linux or macOS

Outputs go to the temporary folder (set TMPDIR to choose the disk) and are deleted at once.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import wavefield as wf
from wavefield.evaluation.request import Request
from wavefield.sampling.job import GridJob
from wavefield.sampling.write import write_job

TARGET = 1.5
SUFFIXES = (".nc", ".zarr")
SEA = {"hs": 3, "tp": 9, "spread": 25}
DEPTH, COMPONENTS = 40, 1024


def compute_alone(job: GridJob) -> None:
    for chunk in job.chunks():
        job.compute(chunk)


def write_alone(path: Path, chunk: np.ndarray, size: int) -> None:
    """The floor for any format: one plain file, written in order and, like a real output, flushed to the disk."""
    content = chunk.data.cast("B")
    with path.open("wb") as file:
        for start in range(0, size, len(content)):
            file.write(content[: size - start])
        file.flush()
        os.fsync(file.fileno())


def seconds(run: Callable[[Path], None]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        run(Path(folder))
        return time.perf_counter() - start


def main(size: int = 1024, frames: int = 240, repeats: int = 3) -> dict[str, float]:
    """Print and return each format's ratio. Each time is the best of `repeats`, after one run that compiles."""
    sea = wf.jonswap(**SEA).realize(components=COMPONENTS, depth=DEPTH)
    axis = np.arange(float(size))
    job = GridJob(sea, Request.from_arguments("eta"), x=axis, y=axis, z=0, time=np.arange(frames) / 2)
    chunk = job.compute(next(iter(job.chunks())))["eta"]
    runs: dict[str, Callable[[Path], None]] = {
        "computing": lambda _: compute_alone(job),
        "writing": lambda folder: write_alone(folder / "bytes", chunk, job.nbytes),
        **{suffix: lambda folder, suffix=suffix: write_job(job, folder / f"sea{suffix}") for suffix in SUFFIXES},
    }
    # In turns, so that a change in the machine's load falls on all alike.
    rounds = [{name: seconds(run) for name, run in runs.items()} for _ in range(repeats + 1)]
    best = {name: min(times[name] for times in rounds[1:]) for name in runs}
    ratios = {suffix: best[suffix] / max(best["computing"], best["writing"]) for suffix in SUFFIXES}
    print(f"{frames} frames of {size} x {size}, {COMPONENTS} components, {job.nbytes / 1e6:,.0f} MB")
    print(f"computing alone {best['computing']:.2f} s, writing alone {best['writing']:.2f} s")
    for suffix, ratio in ratios.items():
        print(f"{suffix:6}{best[suffix]:.2f} s, {ratio:.2f} times the longer (target: at most {TARGET})")
    return ratios


def peak_bytes(suffix: str, size: int, frames: int) -> int:
    """The largest resident size of one whole command, as the kernel reports it."""
    flags = SEA | {"depth": DEPTH, "components": COMPONENTS}
    flags |= {"x": f"0:{size}:1", "y": f"0:{size}:1", "time": f"0:{frames / 2}:0.5"}
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "wavefield", "sample", "-o", f"{folder}/sea{suffix}"]
        command += [f"--{name}={value}" for name, value in flags.items()]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as run:
            _, status, usage = os.wait4(run.pid, 0)
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def memory(cases: tuple[tuple[int, int], ...] = ((1024, 60), (1024, 600), (32_768, 1))) -> None:
    for suffix in SUFFIXES:
        for size, frames in cases:
            peak = peak_bytes(suffix, size, frames)
            print(f"{suffix:6}{frames:4} frames of {size} x {size}: peak {peak / 1e6:,.0f} MB", flush=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["memory"]:
        memory()
    else:
        main()
