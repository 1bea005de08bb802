"""Second-order seas with every pair, against FINUFFT and against the double sum in NumPy."""

import math
from functools import partial

import jax
import numpy as np

import wavefield as wf
from benchmarks.finufft_peer import PairPeer, best_peer
from benchmarks.kernels import deviation, jonswap_sea
from benchmarks.timing import best_of, once
from wavefield.seas.modes import modes_of
from wavefield.theory.pairs import bound_rows

SIDE = 1024


def frame_against_finufft(count, target):
    sea, axis = jonswap_sea(count).second_order(math.inf), np.arange(float(SIDE))
    exact = wf.sample(sea, x=axis, y=axis, time=1.0, dtype="float64").eta
    oracle = wf.reference.sample(sea, x=axis[::341], y=axis[::341], time=1.0).eta
    assert abs(exact - oracle).max() < 1e-9 * deviation(sea, "eta")

    def error_of(plane):
        return np.abs(plane - exact.values).max() / deviation(sea, "eta")

    jax.clear_caches()
    step = wf.evaluator(sea, x=axis, y=axis)
    frame, first = once(lambda: step(1.0))
    peer, peer_error = best_peer(partial(PairPeer, sea, SIDE), error_of)
    ours, theirs = best_of(lambda: step(1.0), peer, repeats=4)
    print(
        f"{f'η, 1024², {count:,}':24}{ours * 1e3:7.2f}{error_of(frame['eta']):9.0e}{theirs * 1e3:9.2f}{peer_error:9.0e}"
        f"{theirs / ours:7.1f}{target:7}{first * 1e3:7.0f}  {peer.settings}"
    )


def record_against_numpy():
    linear, times = jonswap_sea(1024), np.arange(216_000) / 20
    sea = linear.second_order(math.inf)

    def ours():
        return wf.probe(sea, [0, 0, 0], time=times).eta.values

    def theirs():
        """With c = a cos θ and s = a sin θ, η₂ = cᵀ(E₊ + E₋)c + sᵀ(E₋ − E₊)s."""
        square = np.concatenate([rows.elevation for rows in bound_rows(modes_of(sea).with_unit_height())])
        of_sines, blocks = np.tril(square, -1) - np.triu(square), []
        for block in np.array_split(times, 100):
            theta = np.outer(block, sea.omega) + np.radians(sea.phase)
            c, s = sea.amplitude * np.cos(theta), sea.amplitude * np.sin(theta)
            blocks.append(c.sum(axis=1) + np.vecdot(c @ square, c) + np.vecdot(s @ of_sines, s))
        return np.concatenate(blocks)

    jax.clear_caches()
    result, first = once(ours)
    (fast,), (expected, slow) = best_of(ours, rounds=4, repeats=3), once(theirs)
    error = np.abs(result - expected).max() / deviation(sea, "eta")
    print(
        f"\none point, 3 h at 20 Hz, 1,024 components, set-up included: {fast * 1e3:.0f} ms, error {error:.0e}, "
        f"{slow / fast:,.0f} × NumPy's matrix form (target 20); the first call is {slow / first:.0f} ×"
    )


def kinematics():
    """Times alone: no peer does these."""
    sea, axis = jonswap_sea(256).second_order(), np.arange(256.0)
    volume = wf.evaluator(sea, x=axis, y=axis, z=np.linspace(-40, 0, 32), fields=["velocity", "dynamic_pressure"])
    nodes = np.random.default_rng(0).uniform([-15, -15, -40], [15, 15, 2], (20, 3))
    loads = {"time": np.arange(7200) / 4, "fields": ["velocity", "acceleration"], "stretching": "extrapolation"}
    moving = wf.evaluator(sea, points=nodes, fields=["eta", "velocity"], stretching="extrapolation")
    jobs = {
        "u v w p, 256² × 32, a frame": lambda: volume(1.0),
        "20 nodes × 7,200 times, extrapolated, velocity and acceleration": lambda: wf.probe(sea, nodes, **loads),
        "20 moving points, extrapolated, η and velocity, a call": lambda: moving(1.0, points=nodes),
    }
    print(f"\nwith 256 components and the usual cutoff, {modes_of(sea).count - len(sea):,} pairs:")
    for label, seconds in zip(jobs, best_of(*jobs.values(), rounds=2, repeats=2), strict=True):
        print(f"  {label:60}{seconds * 1e3:9.1f} ms")


def main():
    print(
        f"\n{'every pair, and FINUFFT':24}{'ms':>7}{'error':>9}{'peer ms':>9}{'error':>9}"
        f"{'ratio':>7}{'target':>7}{'first':>7}  peer's settings"
    )
    frame_against_finufft(256, 2)
    frame_against_finufft(1024, 2)
    record_against_numpy()
    kinematics()
