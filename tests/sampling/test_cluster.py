"""Runs on real worker processes, on loopback."""

import os
import signal
import socket

import numpy as np
import pytest
import xarray as xr
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.evaluation.request import Request
from wavefield.sampling import cluster
from wavefield.sampling.job import GridJob
from wavefield.sampling.outputs.zarr_store import ChunkFiles
from wavefield.sampling.write import write_job

distributed = pytest.importorskip("distributed")

SEA = random_sea(8)
GRID = {"x": np.arange(71.0), "y": np.arange(53.0), "z": [0, -4], "time": np.arange(24.0)}
REQUEST = Request.from_arguments("eta u", memory=1e6)


@pytest.fixture(scope="module")
def workers(tmp_path_factory):
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path_factory.mktemp("workers"),
        death_timeout=300,
    ) as running:
        yield running


def test_a_cluster_matches_one_process_even_when_a_block_fails_or_a_worker_is_killed(tmp_path, workers, monkeypatch):
    client_process, victim, failed = os.getpid(), tmp_path / "victim", tmp_path / "failed"

    class FatalOnce(GridJob):
        def compute(self, chunk):
            assert os.getpid() != client_process
            if chunk[0].start == 4 and not failed.exists():
                failed.touch()
                raise OSError("Stale file handle")
            if chunk[0].start == 9 and not victim.exists():
                victim.touch()
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
            return super().compute(chunk)

    monkeypatch.setattr(cluster, "_TASKS_AT_ONCE", 8)
    write_job(FatalOnce(SEA, REQUEST, **GRID), tmp_path / "many.zarr", scheduler=workers.scheduler_address)
    write_job(GridJob(SEA, REQUEST, **GRID), tmp_path / "one.zarr")
    assert {path.name for path in tmp_path.iterdir()} == {"victim", "failed", "many.zarr", "one.zarr"}
    many = xr.open_zarr(tmp_path / "many.zarr").load()
    xr.testing.assert_identical(many, xr.open_zarr(tmp_path / "one.zarr").load())
    assert_matches(SEA, many, wf.reference.sample(SEA, **GRID, fields="eta u"))


def test_a_lazy_dataset_computes_on_the_workers(workers):
    with distributed.Client(workers):
        got = wf.sample(SEA, **GRID, fields="eta u", chunks={"time": 6}).compute()
    assert_matches(SEA, got, wf.reference.sample(SEA, **GRID, fields="eta u"))


def test_workers_that_cannot_see_the_folder_say_so(tmp_path, workers):
    job = GridJob(SEA, REQUEST, **GRID)
    chunks = ChunkFiles(job, tmp_path / "elsewhere" / "store", job.sizes)
    with (
        cluster.connect_to_scheduler(workers.scheduler_address) as client,
        pytest.raises(wf.InputError, match="same path"),
    ):
        cluster.write_on_cluster(client, chunks, [job.whole], lambda: None)


def test_losing_the_scheduler_is_one_clear_error(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 5)
    local = {"host": "127.0.0.1", "dashboard_address": None}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, **local) as empty, pytest.raises(OSError, match="scheduler went away"):

        def close_while_waiting(line):
            if "no workers yet" in line:
                empty.close()

        job = GridJob(SEA, REQUEST, **GRID)
        write_job(job, tmp_path / "sea.zarr", scheduler=empty.scheduler_address, say=close_while_waiting)
    assert not list(tmp_path.iterdir())


def test_a_scheduler_that_does_not_answer_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{silent.getsockname()[1]}", ""):
            with pytest.raises(wf.InputError, match="cannot reach a Dask scheduler"):
                write_job(GridJob(SEA, REQUEST, **GRID), tmp_path / "sea.zarr", scheduler=address)
    assert not list(tmp_path.iterdir())
