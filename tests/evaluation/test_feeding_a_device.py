"""How the host keeps a device busy: the budget, the calls of a frame, and the order of launching and reading."""

import jax
import numpy as np
import pytest
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.evaluation import blocks, grid, host
from wavefield.kernels import numerics

AXES = {"x": np.arange(13.0), "y": np.arange(7.0), "z": np.linspace(-9, 0, 5)}
POINTS = np.random.default_rng(0).uniform([-40, -30, -9], [40, 30, 0], (50, 3))
SEA = random_sea(12, wavenumbers=(0.03, 0.3)).with_current(wf.Current(0.3, profile="power"))


@pytest.mark.parametrize(
    ("of_device", "given", "budget"), [(None, None, 1e9), (12e9, None, 3e9), (2e9, None, 5e8), (12e9, 1e9, 1e9)]
)
def test_the_budget_follows_the_device_unless_it_is_given(monkeypatch, of_device, given, budget):
    monkeypatch.setattr(blocks, "memory_of", lambda device: of_device)
    assert wf.evaluator(SEA, x=0, memory=given)._grids[0].blocks.request.memory == budget
    assert wf.evaluator(SEA, points=POINTS, memory=given)._blocks.request.memory == budget


@pytest.mark.parametrize("place", [{**AXES, "method": "gridding"}, {"points": POINTS, "method": "interpolation"}])
def test_on_a_gpu_a_second_order_frame_is_two_kernels_that_wait_for_nothing(monkeypatch, place):
    monkeypatch.setattr(numerics, "_PLANNED_AS_CPU", set())
    fields = ["u", "total_pressure"]
    step = wf.evaluator(SEA.second_order(), **place, fields=fields, stretching="wheeler")
    monkeypatch.setattr(jax, "block_until_ready", None)
    steps = [equation.primitive.name for equation in jax.make_jaxpr(lambda: step(1.0))().eqns]
    assert len([name for name in steps if name != "device_put"]) == 2


def test_sample_finishes_on_the_device_and_launches_a_chunk_before_it_reads_the_last(monkeypatch):
    events, launch, put = [], grid.Grid.sums, host._Results.put

    def note_put(results, index, sums, finished):
        events.append((set(sums), set(finished)))
        put(results, index, sums, finished)

    monkeypatch.setattr(grid.Grid, "sums", lambda *arguments: events.append("launch") or launch(*arguments))
    monkeypatch.setattr(host._Results, "put", note_put)
    monkeypatch.setattr(grid.costs, "frames_at_once", lambda *_: 2)
    options = {"time": np.arange(5.0), "fields": ["u", "total_pressure"], "stretching": "wheeler"}
    assert_matches(SEA, wf.sample(SEA, **AXES, **options), wf.reference.sample(SEA, **AXES, **options))
    read = ({"eta", "dynamic_pressure"}, {"u"})
    assert events == ["launch", "launch", read, "launch", read, read]
