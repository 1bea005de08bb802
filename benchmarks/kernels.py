"""The kernels against FINUFFT and against direct sums, each with the error achieved."""

import math
import warnings

import jax
import jax.numpy as jnp
import numpy as np

import wavefield as wf
from benchmarks.finufft_peer import best_peer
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
    peer, peer_error = best_peer(sea, side, fields, z, error_of)
    spectrum = jnp.ones((len(fields) * np.size(z), side, side // 2 + 1), "complex64")
    inverse = jax.jit(jnp.fft.irfft2)
    ours, theirs, floor = best_of(
        lambda: step(1.0), peer, lambda: inverse(spectrum), repeats=8 if np.size(z) == 1 else 3
    )
    print(
        f"{label:30}{step.method:11}{ours * 1e3:7.2f}{error:9.0e}{theirs * 1e3:9.2f}{peer_error:9.0e}"
        f"{theirs / ours:7.1f}{target:7}{ours / floor:7.1f}{set_up * 1e3:8.0f}{first * 1e3:7.0f}  {peer.settings}"
    )


@jax.jit
def cosine_sum(x, y, kx, ky, amplitude, phase):
    def at(point):
        return jnp.sum(amplitude * jnp.cos(phase - point[0] * kx - point[1] * ky))

    return jax.lax.map(at, (x, y), batch_size=4096)  # in blocks, so that its table fits in memory


def jitted_direct(sea, x, y):
    heading = np.radians(sea.heading)
    columns = x, y, sea.wavenumber * np.cos(heading), sea.wavenumber * np.sin(heading), sea.amplitude
    arguments = [jnp.asarray(column, "float32") for column in (*columns, np.radians(sea.phase))]
    return lambda: cosine_sum(*arguments)


def against_direct(label, target, sea, ours, theirs, error_of, rounds=3):
    jax.clear_caches()
    result, first = once(ours)
    (fast,), (slow,) = best_of(ours, rounds=8, repeats=5), best_of(theirs, rounds=rounds, repeats=1)
    error = error_of(result) / deviation(sea, "eta")
    print(
        f"{label:60}{fast * 1e3:8.1f}{error:9.0e}{slow * 1e3:9.0f}{slow / fast:8.0f}{target:7}"
        f"{first * 1e3:8.0f}{slow / first:7.1f}"
    )


def direct_sums():
    print(f"\n{'against a direct sum':60}      ms    error  peer ms   ratio target   first  ratio")
    axis, few = np.arange(1024.0), broadband_sea(256)
    x, y = (values.ravel() for values in np.meshgrid(axis, axis))
    expected = wf.reference.sample(few, x=axis[::31], y=axis[::31]).eta.values
    for method in ("separable", "auto"):
        step = wf.evaluator(few, x=axis, y=axis, method=method)
        against_direct(
            f"1024², 256 components, {step.method}; jitted cos",
            200,
            few,
            lambda step=step: step(0.0),
            jitted_direct(few, x, y),
            lambda frame: np.abs(np.asarray(frame["eta"])[::31, ::31] - expected).max(),
        )

    many, times = jonswap_sea(4096), np.arange(216_000) / 20

    def numpy_record():
        blocks = np.array_split(times, 1000)
        return [np.cos(np.outer(block, many.omega) + np.radians(many.phase)) @ many.amplitude for block in blocks]

    against_direct(
        "one point, 3 h at 20 Hz, 4,096 components, set-up in; NumPy",
        100,
        many,
        lambda: wf.probe(many, [0, 0, 0], time=times),
        numpy_record,
        lambda got: float(abs(got.eta - wf.reference.probe(many, [0, 0, 0], time=times[::50]).eta).max()),
        rounds=1,
    )

    sea, points = jonswap_sea(1024), np.random.default_rng(0).uniform([0, 0, 0], [1000, 1000, 0], (100_000, 3))
    against_direct(
        "100,000 points, 1,024 components, set-up in; jitted cos",
        10,
        sea,
        lambda: wf.probe(sea, points),
        jitted_direct(sea, points[:, 0], points[:, 1]),
        lambda got: np.abs(got.eta.values[::20] - wf.reference.probe(sea, points[::20]).eta.values).max(),
    )


def main():
    print("\nBest times in ms. Error is the largest over the field's standard deviation. 'first' includes compiling.")
    print(
        f"\n{'a frame, against FINUFFT':30}{'method':11}{'ms':>7}{'error':>9}{'peer ms':>9}{'error':>9}"
        f"{'ratio':>7}{'target':>7}{'/ FFT':>7}{'set-up':>8}{'first':>7}  peer's settings"
    )
    for count in (64, 256, 1024, 4096, 16384):
        frame_against_finufft(f"η, 1024², {count:,}", broadband_sea(count), 2.5)
    frame_against_finufft("η, 1024², JONSWAP 1,024", jonswap_sea(1024), 3)
    volume = {"side": 256, "fields": ("u", "v", "w", "dynamic_pressure"), "z": np.linspace(0, -40, 32)}
    frame_against_finufft("u v w p, 256² × 32, JONSWAP", jonswap_sea(1024), 3, **volume)
    frame_against_finufft("u v w p, 256² × 32, 4,096", broadband_sea(4096), 3, **volume)
    direct_sums()
