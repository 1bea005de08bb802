"""Every writer, when another run or another program has the output's name."""

import errno
import re
import signal
import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import wavefield as wf
from wavefield.base import atomic
from wavefield.sampling.outputs.zarr_store import ZarrOutput

SAMPLE = "sample regular --x 0:9:1 -o"
RENDER = "render regular --view section --size 64x36 --duration 0.1 -o"
WRITERS = [
    *((SAMPLE, f"sea{suffix}") for suffix in (".nc", ".zarr", ".csv", ".npz", ".pvd")),
    *(("export regular -o", f"sea{suffix}") for suffix in (".swd", ".toml", ".Comp")),
    *((RENDER, f"sea{suffix}") for suffix in (".mp4", ".gif", ".png")),
    ("info regular --plot", "sea.svg"),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, request):
    if "command" in request.fixturenames and request.getfixturevalue("command") == RENDER:
        request.getfixturevalue("opengl")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def hold_open(patch, is_held):
    """As on Windows, where a file that a program has open can be neither moved nor replaced."""
    for step in ("rename", "replace"):

        def guarded(source, target, real=getattr(Path, step)):  # noqa: B008
            if is_held(source) or is_held(Path(target)):
                raise PermissionError(errno.EACCES, "Access is denied")
            return real(source, target)

        patch.setattr(Path, step, guarded)


def contents(path):
    return [file.read_bytes() for file in (sorted(path.rglob("*")) if path.is_dir() else [path]) if file.is_file()]


def kept_in(done):
    assert (done.status, done.out) == (1, ""), done.err
    return Path(re.search(r"The finished result is kept as ([^,\n]*)", done.err)[1])


@pytest.mark.parametrize(("command", "name"), WRITERS)
def test_a_finished_result_is_kept_under_another_name(command, name, cli, folder, monkeypatch):
    assert cli(*command.split(), name).status == 0
    before = contents(folder / name)
    hold_open(monkeypatch, lambda path: path.name == name)
    kept = kept_in(cli(*command.split(), name))
    assert kept == folder / name.replace(".", ".new.")
    assert contents(folder / name) == before
    assert list(map(len, contents(kept))) == list(map(len, before))
    assert not [path for path in folder.iterdir() if path.name.startswith(".") or path.suffix == ".partial"]


@pytest.mark.parametrize("command", [SAMPLE, "export regular -o"])
def test_a_result_that_cannot_be_renamed_at_all_stays_where_it_is(command, cli, monkeypatch):
    assert cli(*command.split(), "expected.csv").status == 0
    hold_open(monkeypatch, lambda path: True)
    assert kept_in(cli(*command.split(), "sea.csv")).read_text() == Path("expected.csv").read_text()


def test_a_kept_result_is_not_replaced_by_the_next(cli, monkeypatch):
    hold_open(monkeypatch, lambda path: path.name == "sea.csv")
    kept = [kept_in(cli("export", "regular", "--height", height, "-o", "sea.csv")) for height in (1, 2)]
    assert [wf.load(path).amplitude[0] for path in kept] == [0.5, 1]


def test_a_kept_vtk_series_outlives_the_next_run(cli, monkeypatch):
    with monkeypatch.context() as patch:
        hold_open(patch, lambda path: path.name == "sea.pvd")
        kept = kept_in(cli(*SAMPLE.split(), "sea.pvd"))
    assert cli(*SAMPLE.split(), "sea.pvd").status == 0
    assert Path(next(ET.parse(kept).iter("DataSet")).get("file")).is_file()


def test_numbered_frames_are_all_kept(cli, folder, monkeypatch, opengl):
    hold_open(monkeypatch, lambda path: path.absolute() in (folder / "f0.png", folder / "f1.png"))
    done = cli(*RENDER.split(), "f%d.png")
    assert kept_in(done).name == "f0.new.png" and "1 more of the frames" in done.err
    assert sorted(path.name for path in folder.iterdir()) == ["f0.new.png", "f1.new.png", "f2.png"]


def test_a_folder_that_appears_during_a_run_costs_neither_it_nor_the_result(cli, monkeypatch):
    def write(*arguments, real=ZarrOutput.write):
        Path("sea.zarr/thesis").mkdir(parents=True)
        real(*arguments)

    monkeypatch.setattr(ZarrOutput, "write", write)
    assert wf.load(kept_in(cli(*SAMPLE.split(), "sea.zarr"))) == wf.load("regular")
    assert Path("sea.zarr/thesis").is_dir()


@pytest.mark.parametrize(("command", "name"), [*WRITERS, (RENDER, "f-%03d.png")])
def test_a_second_writer_is_refused(command, name, cli, folder):
    with atomic.lock_for_writing(name), ThreadPoolExecutor(1) as other:
        for _ in range(2):  # a refused writer must leave the claim standing
            done = other.submit(cli, *command.split(), folder / name).result()
            assert done.status == 2 and "another run is writing" in done.err
    assert not list(folder.iterdir())


def test_a_disk_without_locks_is_still_written_to(cli, monkeypatch):
    def acquire(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("filelock.FileLock.acquire", acquire)
    assert cli("export", "regular", "-o", "sea.csv").status == 0
    assert wf.load("sea.csv") == wf.load("regular")


def test_ctrl_c_waits_for_renames_that_belong_together(cli, folder, monkeypatch, opengl):
    def replace(source, target, real=Path.replace):
        signal.raise_signal(signal.SIGINT)
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    assert cli(*RENDER.split(), "f%d.png").status == 130
    assert sorted(path.name for path in folder.iterdir()) == ["f0.png", "f1.png", "f2.png"]
