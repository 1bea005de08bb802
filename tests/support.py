"""Seas and comparisons that several test files use."""

import math
import os
import subprocess
import sys
import textwrap
import warnings
from pathlib import Path

import numpy as np

import wavefield as wf
from wavefield.seas.modes import modes_of
from wavefield.theory.fields import FIELDS

ROOT = Path(__file__).parents[1]
STORED = ROOT / "tests" / "stored_files"
ALL_FIELDS = [name for name, field in FIELDS.items() if not field.of_paddle]  # of the water
FLOW_FIELDS = [name for name, field in FIELDS.items() if not field.is_first_order]
LIMIT = {"float32": 1e-4, "float64": 1e-9}


def random_sea(count=40, *, depth=30.0, seed=0, wavenumbers=(0.02, 1.5), hs=1.0):
    """Components in every direction, with wave numbers spread evenly in their logarithm."""
    random = np.random.default_rng(seed)
    k = np.exp(random.uniform(*np.log(wavenumbers), count))
    amplitude = random.uniform(0.2, 1, count)
    with warnings.catch_warnings(action="ignore", category=wf.ValidityWarning):
        return wf.Sea.from_components(
            amplitude=amplitude * hs / math.sqrt(8 * np.sum(amplitude**2)),
            omega=np.sqrt(9.80665 * k * np.tanh(k * depth)),
            heading=random.uniform(0, 360, count),
            phase=random.uniform(0, 360, count),
            depth=depth,
        )


def deviation(sea, name):
    """The field's standard deviation at still-water level."""
    return float(np.linalg.norm(FIELDS[name].gain(modes_of(sea)))) / math.sqrt(2)


def quietly(make):
    """What `make` returns, whatever limit it passes or wave it drops."""
    with warnings.catch_warnings(action="ignore", category=wf.ValidityWarning):
        return make()


def assert_matches(sea, got, expected, dtype="float32", where=True):
    """Every field is within the stated accuracy of the oracle's."""
    assert list(got) == list(expected)
    for name in expected:
        assert np.shape(got[name]) == expected[name].shape, name
        error = np.abs(np.asarray(got[name]) - expected[name].values)
        worst = np.max(error, where=where if expected[name].ndim == np.ndim(where) else True, initial=0)
        assert worst <= LIMIT[dtype] * deviation(sea, name), f"{name}: {worst / deviation(sea, name):.2g}"


def run_python(program, *, cwd=None, env=None, **variables):
    """Runs a program in a new interpreter, and returns what it printed."""
    command = [sys.executable, "-c", textwrap.dedent(program)]
    environment = (env or os.environ) | variables
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=240, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout
