"""These tests need XLA's GPU compiler and no card. `make test-gpu` runs them, apart from all the others."""

import gc
import os

import pytest

os.environ.update(
    JAX_PLATFORMS="cpu",
    JAX_NUM_CPU_DEVICES="2",  # for recording.py
    JAX_SKIP_CUDA_CONSTRAINTS_CHECK="1",  # none of CUDA's libraries is installed
    OPENBLAS_NUM_THREADS="1",
)
gc.set_threshold(20_000)  # tracing makes many short-lived objects

_REPORT = []


@pytest.fixture
def report():
    """Takes text to print once the tests have run."""
    return _REPORT.append


def pytest_terminal_summary(terminalreporter):
    for text in _REPORT:
        terminalreporter.write(f"\n{text}\n")
