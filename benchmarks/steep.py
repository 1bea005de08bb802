"""Solving for a stream-function wave, against raschii."""

import math

from raschii import FentonWave

import wavefield as wf
from benchmarks.timing import best_of, once
from wavefield.theory.stream_function import solve_steep_wave

# Height, period and depth, and the few harmonics that raschii is given. We take more, and our time includes choosing.
WAVES = [(24, 14.5, 120, 5), (14, 12, 50, 5), (6, 12, 10, 14), (13, 8, 500, 7), (3, 20, 5, 22)]


def against_raschii(height, period, depth, harmonics):
    def ours():
        solve_steep_wave.cache_clear()
        return wf.load(height=height, period=period, depth=depth, steep=True)

    sea, (fast,) = ours(), best_of(ours, rounds=3, repeats=3)
    crest = wf.reference.probe(sea, [0, 0, 0]).eta.item()
    peer, by_period = once(lambda: FentonWave(height, depth, period=period, N=harmonics, g=sea.gravity))
    (by_length,) = best_of(
        lambda: FentonWave(height, depth, math.tau / sea.wavenumber[0], N=harmonics, g=sea.gravity), rounds=2, repeats=1
    )
    apart = abs((peer.surface_elevation(0.0) - depth) / crest - 1)
    print(
        f"{f'{height:g}, {period:g}, {depth:g}':16}{fast * 1e3:8.1f}{apart:9.0e}{by_period * 1e3:10.0f}"
        f"{by_period / fast:8.0f}{10:8}{by_length / fast:18.1f}"
    )


def main():
    print(f"\n{'steep: H, T, h':16}{'ms':>8}{'apart':>9}{'peer ms':>10}{'ratio':>8}{'target':>8}  if it is given λ")
    for wave in WAVES:
        against_raschii(*wave)
