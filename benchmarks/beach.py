"""A frame over a sloping bed, against NumPy's float32 product of ready tables."""

import jax
import numpy as np

import wavefield as wf
from benchmarks.timing import best_of, once

SIDE, COMPONENTS = 1024, 1024


def make_beds():
    x = np.linspace(0, 1000, 1001)
    return {
        "a bar, and land": wf.Bed([0, 600, 700, 780, 950], [20, 4, 2.5, 4.5, -1]),
        "a survey of 1,001 points": wf.Bed(x, 20 - x / 52 - 1.5 * np.sin(x / 40) ** 2),
    }


def frame_against_numpy(label, sea):
    axis, random = np.arange(float(SIDE)), np.random.default_rng(0)
    jax.clear_caches()
    _, first = once(lambda: wf.evaluator(sea, x=axis, y=axis)(1.0))
    (planning,) = best_of(lambda: wf.evaluator(sea, x=axis, y=axis)(1.0), rounds=3, repeats=1)
    step, oracle = wf.evaluator(sea, x=axis, y=axis), wf.reference.sample(sea, x=axis[::31], y=axis[::93], time=1.0)
    error = np.nanmax(np.abs(np.asarray(step(1.0)["eta"])[::93, ::31] - oracle.eta.values)) / (sea.hs / 4)
    # The peer is spared even the scaling of one table by the frame's amplitudes.
    rows, columns = (random.random(shape, np.float32) for shape in ((SIDE, 2 * len(sea)), (2 * len(sea), SIDE)))
    plane = np.empty((SIDE, SIDE), np.float32)
    ours, theirs = best_of(lambda: step(1.0), lambda: np.matmul(rows, columns, out=plane), rest=0.2)
    print(
        f"{label:28}{step.method:11}{ours * 1e3:7.2f}{error:9.0e}{theirs * 1e3:9.2f}{theirs / ours:7.1f}"
        f"{planning * 1e3:10.0f}{first * 1e3:7.0f}"
    )


def main():
    print(f"\nη on {SIDE}² over a bed, {COMPONENTS:,} components, in ms. The target is a ratio of 2, and the aim 3.")
    print(f"{'':28}{'method':11}{'frame':>7}{'error':>9}{'NumPy':>9}{'ratio':>7}{'planning':>10}{'first':>7}")
    sea = wf.jonswap(hs=2, tp=10, heading=20, spread=15).realize(COMPONENTS)
    for label, bed in make_beds().items():
        frame_against_numpy(label, sea.with_bed(bed))
