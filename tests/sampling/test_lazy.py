"""`chunks=`, and the refusal that points to it."""

import pickle

import numpy as np
import pytest
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.sampling import room
from wavefield.sampling.job import GridJob

SEA = random_sea(12)
GRID = {"x": np.arange(22) * 0.9, "y": np.arange(14.0)[::-1] ** 1.2, "z": [0.2, -3], "time": [0, 1, 2.5, 7]}
HUGE = {"x": np.arange(1e5), "y": np.arange(1e5), "time": np.arange(1e4)}


@pytest.fixture
def computed(monkeypatch):
    calls, compute = [], GridJob.compute
    monkeypatch.setattr(GridJob, "compute", lambda job, *asked: calls.append(asked) or compute(job, *asked))
    return calls


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_chunks_match_the_oracle(dtype):
    options = {"fields": ["eta", "u"], "stretching": "vertical"}
    lazy = wf.sample(SEA, **GRID, **options, dtype=dtype, chunks={"time": 2, "z": 1, "y": 7, "x": 11})
    assert lazy.u.chunks == ((2, 2), (1, 1), (7, 7), (11, 11))
    got = lazy.compute(num_workers=4)
    assert got.u.values.dtype == lazy.u.dtype == dtype
    assert_matches(SEA, got, wf.reference.sample(SEA, **GRID, **options), dtype)


def test_a_slice_of_a_huge_grid_computes_one_chunk_of_one_field(computed):
    lazy = wf.sample(SEA, **HUGE, fields=["eta", "velocity"], chunks={"time": 2, "y": 50, "x": 50})
    assert not computed
    got = lazy.w.isel(time=9001, y=slice(50, 53), x=slice(-4, None)).values
    assert computed == [((slice(9000, 9002), slice(0, 1), slice(50, 100), slice(99_950, 100_000)), "w")]
    expected = wf.reference.sample(SEA, x=HUGE["x"][-4:], y=[50, 51, 52], time=9001, fields="w")
    assert_matches(SEA, {"w": got}, expected)


def test_the_graph_does_not_grow_with_the_values_in_a_chunk():
    lazy = wf.sample(SEA, x=np.arange(1000.0), y=np.arange(1000.0), time=np.arange(10.0), chunks=-1)
    assert len(pickle.dumps(lazy)) < lazy.nbytes / 100


def test_the_graph_carries_the_sea_once():
    sea = random_sea(5000)
    lazy = wf.sample(sea, x=np.arange(40.0), time=np.arange(20.0), fields="eta velocity", chunks=4)
    tasks = [pickle.dumps(task) for task in dict(lazy.__dask_graph__()).values()]
    assert len(tasks) > 200
    assert sum(task.count(sea.omega.tobytes()) for task in tasks) == 1


@pytest.mark.parametrize(
    ("chunks", "expected"),
    [
        ("auto", ((3,), (5,))),
        ({}, ((3,), (5,))),
        (-1, ((3,), (5,))),
        (2, ((2, 1), (2, 2, 1))),
        ((1, 4), ((1, 1, 1), (4, 1))),
        ({"x": (1, 4), "y": 8}, ((3,), (1, 4))),
    ],
)
def test_chunks_are_read_as_xarray_reads_them(chunks, expected):
    assert wf.sample(SEA, x=np.arange(5), time=[0, 1, 2], chunks=chunks).eta.chunks == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"chunks": {"tme": 1}}, "Did you mean 'time'"),
        ({"chunks": 0}, "at least 1"),
        ({"chunks": 2.5}, "whole number"),
        ({"chunks": "big"}, '"auto"'),
        ({"chunks": (1, 2, 3)}, "3 entries"),
        ({"chunks": {"x": (1, 1)}}, "add up to 2"),
        ({"chunks": 1, "z": -99}, "below the bed"),
        ({"chunks": 1, "time": 1e300}, "nearer origin"),
    ],
)
def test_bad_input_is_refused_before_anything_is_computed(options, message):
    with pytest.raises(wf.InputError, match=message):
        wf.sample(SEA, x=np.arange(5), **options)


def test_an_eager_result_too_large_for_memory_is_refused():
    with pytest.raises(wf.InputError, match=r"400 TB.*chunks="):
        wf.sample(SEA, **HUGE)
    with pytest.raises(wf.InputError, match=r"4 TB.*--points"):
        wf.probe(SEA, np.zeros((10**6, 3)), time=np.arange(1e6))


@pytest.mark.parametrize(
    ("membership", "folder", "names"),
    [
        ("0::/jobs/one", "jobs", ("memory.max", "memory.current", "inactive_file")),
        ("4:memory:/hidden", "memory", ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")),
    ],
)
def test_a_container_limit_on_a_parent_group_is_heeded(tmp_path, monkeypatch, membership, folder, names):
    limit, used, cache = names
    files = {
        "proc/self/cgroup": f"3:cpu:/\n{membership}\n",
        "sys/fs/cgroup/jobs/one/memory.max": "max\n",
        f"sys/fs/cgroup/{folder}/{limit}": "100000000\n",
        f"sys/fs/cgroup/{folder}/{used}": "90000000\n",
        f"sys/fs/cgroup/{folder}/memory.stat": f"anon 1\n{cache} 20000000\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    rooms = room.cgroup_rooms
    monkeypatch.setattr(room, "cgroup_rooms", lambda _: rooms(tmp_path))
    with pytest.raises(wf.InputError, match="only 30 MB is free"):
        wf.sample(SEA, x=np.arange(4000), y=np.arange(4000))
