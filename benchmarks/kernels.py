"""The kernels against FINUFFT and against direct sums, each with the error achieved."""

import math
import warnings
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np

import wavefield as wf
from benchmarks.finufft_peer import Peer, best_peer
from benchmarks.timing import best_of, once
from wavefield.seas.modes import modes_of
from wavefield.theory.fields import FIELDS


def broadband_sea(count):
    """Wave vectors spread evenly over the disc k ≤ 1.5 rad/m."""
    random = np.random.default_rng(count)
    with warnings.catch_warnings(action="ignore"):
        return wf.Sea.from_components(
            amplitude=random.uniform(0.5, 1, count) * 0.1 / math.sqrt(count),
            omega=np.sqrt(9.80665 * 1.5 * np.sqrt(random.uniform(1e-4, 1, count))),
            heading=random.uniform(0, 360, count),
            phase=random.uniform(0, 360, count),
        )


def jonswap_sea(count):
    return wf.jonswap(hs=3, tp=9, heading=30, spread=25).realize(count, depth=40)


def deviation(sea, name):
    return np.linalg.norm(FIELDS[name].gain(modes_of(sea))) / math.sqrt(2)


def frame_against_finufft(label, sea, target, side=1024, fields=("eta",), z=0.0):
    axis, arguments = np.arange(float(side)), {"z": z, "fields": fields}
    # Float64 on the whole grid is the yardstick, itself held to the oracle on a few rows and columns.
    exact = wf.sample(sea, x=axis, y=axis, time=1.0, dtype="float64", **arguments)
    oracle = wf.reference.sample(sea, x=axis[::93], y=axis[::93], time=1.0, **arguments)
    assert all(abs(exact[name] - oracle[name]).max() < 1e-9 * deviation(sea, name) for name in fields)

    def error_of(planes):
        pairs = zip(fields, np.reshape(planes, (len(fields), *exact[fields[0]].shape)), strict=True)
        return max(np.abs(got - exact[name].values).max() / deviation(sea, name) for name, got in pairs)

    jax.clear_caches()
    step, set_up = once(lambda: wf.evaluator(sea, x=axis, y=axis, **arguments))
    frame, first = once(lambda: step(1.0))
    error = error_of([frame[name] for name in fields])
    peer, peer_error = best_peer(partial(Peer, sea, side, fields, z), error_of)
    spectrum = jnp.ones((len(fields) * np.size(z), side, side // 2 + 1), "complex64")
    inverse = jax.jit(jnp.fft.irfft2)
    ours, theirs, floor = best_of(
        lambda: step(1.0), peer, lambda: inverse(spectrum), repeats=8 if np.size(z) == 1 else 3
    )
    print(
        f"{label:30}{step.method:11}{ours * 1e3:7.2f}{error:9.0e}{theirs * 1e3:9.2f}{peer_error:9.0e}"
        f"{theirs / ours:7.1f}{target:7}{ours / floor:7.1f}{set_up * 1e3:8.0f}{first * 1e3:7.0f}  {peer.settings}"
    )


def record_against_numpy():
    sea, times = jonswap_sea(4096), np.arange(216_000) / 20

    def ours():
        return wf.probe(sea, [0, 0, 0], time=times)

    def theirs():
        blocks = np.array_split(times, 1000)
        return [np.cos(np.outer(block, sea.omega) + np.radians(sea.phase)) @ sea.amplitude for block in blocks]

    jax.clear_caches()
    result, first = once(ours)
    (fast,), slow = best_of(ours, rounds=8, repeats=5), once(theirs)[1]
    error = float(abs(result.eta - wf.reference.probe(sea, [0, 0, 0], time=times[::50]).eta).max())
    print(
        f"\none point, 3 h at 20 Hz, 4,096 components, set-up included: {fast * 1e3:.1f} ms, "
        f"error {error / deviation(sea, 'eta'):.0e}, {slow / fast:,.0f} × NumPy's direct sum (target 100); "
        f"the first call takes {first:.2f} s, {slow / first:.0f} ×"
    )


def main():
    print("\nBest times in ms. Error is the largest over the field's standard deviation. 'first' includes compiling.")
    print(
        f"\n{'a frame, against FINUFFT':30}{'method':11}{'ms':>7}{'error':>9}{'peer ms':>9}{'error':>9}"
        f"{'ratio':>7}{'target':>7}{'/ FFT':>7}{'set-up':>8}{'first':>7}  peer's settings"
    )
    for count in (64, 256, 1024, 4096, 16384):
        frame_against_finufft(f"η, 1024², {count:,}", broadband_sea(count), 3)
    frame_against_finufft("η, 1024², JONSWAP 1,024", jonswap_sea(1024), 3)
    volume = {"side": 256, "fields": ("u", "v", "w", "dynamic_pressure"), "z": np.linspace(0, -40, 32)}
    frame_against_finufft("u v w p, 256² × 32, JONSWAP", jonswap_sea(1024), 3, **volume)
    frame_against_finufft("u v w p, 256² × 32, 4,096", broadband_sea(4096), 3, **volume)
    record_against_numpy()
