"""What `wavefield check` tries on this machine.

It compares each method on each JAX device with the oracle, and draws two frames of each view. A view looks sound unless
it fails to draw, is black, blank or noise, or its water stands still; finer flaws need an eye. The command exits 1 on a
mismatch or a faulty view, but not for want of OpenGL, which sampling does without.

The frame rates in its report are off screen at 1280 × 720, and include reading each frame back. The CPU is timed beside
a GPU unless `JAX_PLATFORMS` leaves it out.
"""

import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import jax
import numpy as np

import wavefield as wf
from wavefield.cli.drawn_trials import TIMED_SIZE, Drawn, draw_each_view
from wavefield.theory.fields import FieldName

_LIMIT = 1e-4
_FIELDS: list[FieldName] = ["eta", "u", "w", "dynamic_pressure"]
_SOME = slice(None, None, 73)
_FAR, _LATE = 5e6, 1e6
_CURRENT, _PAIR_CUTOFF = wf.Current(0.05, heading=30, profile="power"), 0.12  # Hz, which pairs about 300 components


def run_trials() -> int:
    """Print each trial, and return the exit status."""
    devices = _devices_with_a_cpu()
    print(f"JAX {jax.__version__}: " + ", ".join(f"{device} ({device.device_kind})" for device in devices))
    if all(device.platform == "cpu" for device in devices):
        print(_gpu_advice())
    print(f"\n{len(_FIELDS)} fields of 1,024 components, 5,000 km from the origin at t = 1e6 s.")
    print(f"The error is the largest over the field's standard deviation; the limit is {_LIMIT:g}.\n")
    print(f"{'device':10}{'method':11}{'work':28}{'error':>8}{'time':>11}")
    sea = wf.jonswap(hs=3, tp=9, heading=30, spread=25).realize(1024, depth=40)
    spread = wf.reference.probe(sea, [0, 0, 0], time=np.arange(2000) * 1.7, fields=_FIELDS).std()
    mismatches = 0
    timings: dict[str, list[float | None]] = {}
    for device in devices:
        with jax.default_device(device):
            for method, work, run, expected in _trials(sea):
                got, seconds = _time_best_run(run)
                some = (_SOME,) * expected.eta.ndim
                error = np.max([abs(np.asarray(got[n])[some] - expected[n]).max() / spread[n] for n in _FIELDS])
                verdict = "ok" if error <= _LIMIT else "MISMATCH"
                mismatches += verdict != "ok"
                timings.setdefault(f"{method}: {work}", []).append(seconds if verdict == "ok" else None)
                print(f"{device!s:10}{method:11}{work:28}{error:8.1e}{seconds * 1e3:8.1f} ms  {verdict}")
    print(f"\n{mismatches} did not match the oracle." if mismatches else "\nEvery method matches the oracle.")
    drawn = draw_each_view()
    print("\nTo report this machine's speed, paste what follows.\n")
    print("\n".join(_write_report(devices, timings, drawn)))
    return int(mismatches > 0 or None in drawn.frame_rates.values())


def _devices_with_a_cpu() -> list[jax.Device]:
    """The default devices, and then a CPU to compare them with."""
    devices = jax.local_devices()
    if all(device.platform != "cpu" for device in devices):
        with suppress(RuntimeError):  # JAX_PLATFORMS may leave the CPU out
            return [*devices, jax.local_devices(backend="cpu")[0]]
    return devices


def _write_report(devices: list[jax.Device], timings: dict[str, list[float | None]], drawn: Drawn) -> Iterator[str]:
    """Lines of Markdown. A trial has a time for each device, or None where it was wrong."""
    cpus = [index for index, device in enumerate(devices) if device.platform == "cpu"]

    def describe(times: list[float | None], index: int) -> str:
        own, on_cpu = times[index], times[cpus[0]] if cpus and index != cpus[0] else None
        if own is None:
            return "MISMATCH"
        return f"{own * 1e3:.2f} ms" + ("" if on_cpu is None else f", {on_cpu / own:.1f} × the CPU's speed")

    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} logical cores"
    yield f"JAX {jax.__version__}, {machine}, OpenGL: {drawn.renderer}\n"
    yield "| work | " + " | ".join(f"{device} ({device.device_kind})" for device in devices) + " |"
    yield "|---" * (1 + len(devices)) + "|"
    for work, times in timings.items():
        yield f"| {work} | " + " | ".join(describe(times, index) for index in range(len(devices))) + " |"
    for view, rate in drawn.frame_rates.items():  # the views compute on the first device
        speed = "FAULTY" if rate is None else f"{rate:.1f} frames a second"
        yield f"| {view}: {TIMED_SIZE[0]} × {TIMED_SIZE[1]}, off screen | {speed} |" + " |" * (len(devices) - 1)


def _trials(sea: wf.Sea) -> Iterator[tuple[str, str, Callable[[], Any], Any]]:
    """Each method with its work, a way to run it, and the oracle's value at every 73rd place along each axis."""
    axis, z = _FAR + np.arange(512.0), -3.0
    expected = wf.reference.sample(sea, x=axis[_SOME], y=axis[_SOME], z=z, time=_LATE, fields=_FIELDS)
    for method in ("separable", "gridding"):
        step = wf.evaluator(sea, x=axis, y=axis, z=z, fields=_FIELDS, method=method)
        yield method, "a frame of 512 × 512", partial(step, _LATE), expected

    fast, oracle = (partial(probe, sea, fields=_FIELDS) for probe in (wf.probe, wf.reference.probe))
    points = np.random.default_rng(0).uniform([_FAR, _FAR, -40], [_FAR + 1e4, _FAR + 1e4, 0], (10_000, 3))
    expected = oracle(points[_SOME], time=_LATE)
    yield "direct", "10,000 scattered points", partial(fast, points, time=_LATE, method="direct"), expected
    point, times = [_FAR, _FAR, z], _LATE + np.arange(72_000) / 20
    expected = oracle(point, time=times[_SOME])
    yield "record", "one point, 1 h at 20 Hz", partial(fast, point, time=times, method="record"), expected

    second, axis = sea.with_current(_CURRENT).second_order(_PAIR_CUTOFF), axis[:256]
    expected = wf.reference.sample(second, x=axis[_SOME], y=axis[_SOME], z=z, time=_LATE, fields=_FIELDS)
    step = wf.evaluator(second, x=axis, y=axis, z=z, fields=_FIELDS, method="gridding")
    yield "gridding", "256 × 256, second order", partial(step, _LATE), expected


def _time_best_run(run: Callable[[], Any]) -> tuple[Any, float]:
    """The result and the best time of four; the first compiles."""
    times = []
    for _ in range(4):
        started = time.perf_counter()
        result = jax.block_until_ready(run())
        times.append(time.perf_counter() - started)
    return result, min(times)


def _gpu_advice() -> str:
    """JAX has only the CPU: say whether an NVIDIA GPU is going unused, and how to enable one."""
    if sys.platform != "linux":
        return "JAX has CUDA on Linux only, so kernels run on the CPU. On Windows, an NVIDIA GPU works under WSL2."
    remedy = (
        'in the wavefield folder run pip install ".[cuda]" (it needs a current NVIDIA driver), '
        "and check that JAX_PLATFORMS and CUDA_VISIBLE_DEVICES do not hide it."
    )
    listed = ""
    if program := shutil.which("nvidia-smi"):
        try:
            listed = subprocess.run([program, "-L"], capture_output=True, text=True, timeout=10, check=True).stdout
        except (OSError, subprocess.SubprocessError):
            return f"nvidia-smi is installed but does not answer. Repair the NVIDIA driver; then {remedy}"
    if gpus := [line.split(" (UUID")[0] for line in listed.splitlines() if line.startswith("GPU")]:
        return f"JAX is not using this machine's NVIDIA {gpus[0]}. To enable it, {remedy}"
    return f"No NVIDIA GPU was found. To use one, {remedy}"
