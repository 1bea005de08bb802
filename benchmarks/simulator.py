"""What a simulator asks for: a few moving points a call, and Wheeler stretching at a structure's fixed nodes.

Each keeps a path of its own beside the general one. Moving points take one packed transfer and one kernel, since a call
costs more than their sum. Fixed nodes take a few heights each, which keeps time a matrix product.
"""

import math

import numpy as np

import wavefield as wf
from benchmarks.timing import best_of
from wavefield.seas.modes import modes_of
from wavefield.theory.fields import FIELDS

DEPTH = 40.0


def jonswap_sea(count):
    return wf.jonswap(hs=3, tp=9, heading=30, spread=25).realize(count, depth=DEPTH)


def error_of(sea, got, expected, where=True):
    """The largest error of any field, over its standard deviation."""
    deviations = {name: np.linalg.norm(FIELDS[name].gain(modes_of(sea))) / math.sqrt(2) for name in expected}
    errors = {name: np.abs(np.asarray(got[name]) - expected[name].values) for name in expected}
    return max(errors[name].max(where=where, initial=0) / deviations[name] for name in expected)


def numpy_sum(sea):
    """η and velocity as a simulator's own code would sum them, with all that is constant worked out beforehand."""
    k, heading, phase = sea.wavenumber, np.radians(sea.heading), np.radians(sea.phase)
    vectors = k * np.stack([np.cos(heading), np.sin(heading)])
    speed = sea.amplitude * sea.omega / np.sinh(k * DEPTH)
    along_x, along_y = speed * vectors / k

    def fields(time, points):
        theta = sea.omega * time + phase - points[:, :2] @ vectors
        cosine, above_bed = np.cos(theta), k * (points[:, 2:] + DEPTH)
        level = np.cosh(above_bed) * cosine
        rising = (np.sinh(above_bed) * np.sin(theta)) @ -speed
        return {"eta": cosine @ sea.amplitude, "u": level @ along_x, "v": level @ along_y, "w": rising}

    return fields


def moving_points(count, target):
    sea, fields, time = jonswap_sea(count), ["eta", "velocity"], 12.5
    points = np.random.default_rng(0).uniform([0, 0, -DEPTH], [100, 100, 0], (50, 3))
    step, peer = wf.evaluator(sea, points=points, fields=fields), numpy_sum(sea)

    def read_back():
        return {name: np.asarray(values) for name, values in step(time, points=points).items()}

    expected = wf.reference.probe(sea, points, time=time, fields=fields)
    assert error_of(sea, peer(time, points), expected) < 1e-9
    error, calls = error_of(sea, read_back(), expected), 50
    ours, theirs = best_of(
        lambda: all(read_back() for _ in range(calls)), lambda: all(peer(time, points) for _ in range(calls)), repeats=2
    )
    label = f"50 moving points, {count:,} components; NumPy"
    print(f"{label:60}{ours / calls * 1e3:9.3f}{error:9.0e}{theirs / calls * 1e3:9.3f}{theirs / ours:8.2f}{target:8}")


def wheeler_nodes():
    sea, times = jonswap_sea(1024), np.arange(7200) / 2
    nodes = np.column_stack([np.random.default_rng(0).uniform(-15, 15, (200, 2)), np.linspace(-DEPTH, 3, 200)])
    fields = ["velocity", "acceleration"]

    def probed(stretching):
        return wf.probe(sea, nodes, time=times, fields=fields, stretching=stretching)

    expected = wf.reference.probe(sea, nodes, time=times[::97], fields=["eta", *fields], stretching="wheeler")
    clear_of_surface = np.abs(nodes[:, 2] - expected.eta.values) > 1e-4
    error = error_of(sea, probed("wheeler").sel(time=times[::97]), expected.drop_vars("eta"), clear_of_surface)
    ours, theirs = best_of(lambda: probed("wheeler"), lambda: probed("vertical"), rounds=4, repeats=1)
    label = "200 nodes × 7,200 times, Wheeler; vertical stretching"
    print(f"{label:60}{ours * 1e3:9.0f}{error:9.0e}{theirs * 1e3:9.0f}{theirs / ours:8.2f}{0.25:8}")


def main():
    print(f"\n{'for a simulator; the peer':60}{'ms':>9}{'error':>9}{'peer ms':>9}{'ratio':>8}{'target':>8}")
    moving_points(128, 1)
    moving_points(1024, 5)
    wheeler_nodes()
