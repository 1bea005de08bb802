"""Ten times the work should take at most about twelve times as long, in bounded memory."""

import threading

import numpy as np
import psutil

import wavefield as wf
from benchmarks.kernels import jonswap_sea
from benchmarks.timing import best_of


def grid(points=2**20, times=1, components=1024):
    sea, axis = jonswap_sea(components), np.arange(round(points**0.5), dtype=float)
    return lambda: wf.sample(sea, x=axis, y=axis, time=np.arange(times) / 2)


def record(times=216_000, components=4096):
    sea, time = jonswap_sea(components), np.arange(times) / 20
    return lambda: wf.probe(sea, [0, 0, 0], time=time)


def scattered(points=100_000, components=1024):
    sea, places = jonswap_sea(components), np.random.default_rng(0).uniform(-40, 0, (points, 3))
    return lambda: wf.probe(sea, places)


def working_memory(function):
    """The most the process grows by during a call, less the result, in bytes."""
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch():
        while not done.wait(0.002):
            sizes.append(process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    result = function()
    done.set()
    watcher.join()
    return max(0, max(sizes) - sizes[0] - result.nbytes)


def main():
    print(f"\n{'ten times the work, set-up included':44}{'ms':>8}{'× 10, ms':>10}{'ratio':>7}{'working MB':>12}")
    for label, small, large in (
        ("grid points, from 1024² × 4 times", grid(times=4), grid(10 * 2**20, times=4)),
        ("grid times, from 1024² × 20", grid(times=20), grid(times=200)),
        ("grid components, from 16,384", grid(times=4, components=16_384), grid(times=4, components=163_840)),
        ("record times, from 3 h", record(), record(2_160_000)),
        ("record components, from 4,096", record(), record(components=40_960)),
        ("scattered points, from 100,000", scattered(), scattered(1_000_000)),
        ("scattered components, from 1,024", scattered(), scattered(components=10_240)),
    ):
        memory = working_memory(large)
        short, long = best_of(small, large, rounds=4, repeats=1)
        print(f"{label:44}{short * 1e3:8.0f}{long * 1e3:10.0f}{long / short:7.1f}{memory / 1e6:12.0f}")
