"""The command starts quickly: it imports only what it needs, and keeps its compiled kernels."""

import os
import re
import subprocess
import sys

import pytest
from support import run_python

from wavefield.cli import cache

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="the cache folder is moved by XDG_CACHE_HOME")


@pytest.mark.parametrize("line", ["--help", "--version", "render --help", "info storm", "info --hs 2 --tp 7 --json"])
def test_words_need_neither_jax_nor_xarray(line):
    program = f"""
        import sys
        from wavefield.cli import run

        print(run({line.split()}), sorted({{"jax", "xarray", "pandas", "matplotlib"}} & set(sys.modules)))
    """
    assert run_python(program).endswith("\n0 []\n")


def sample(folder, **variables):
    command = [sys.executable, "-m", "wavefield", "sample", "regular", "--x", "0:9:1", "-o", "sea.csv"]
    environment = {name: value for name, value in os.environ.items() if not re.match("JAX_.*CACHE", name)} | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0 and len(done.stderr.splitlines()) == 1, done.stderr  # the statement of size alone
    return (folder / "sea.csv").read_text()


@linux_only
def test_kernels_are_kept_and_a_torn_one_does_no_harm(tmp_path):
    def entries():
        return {path: path.stat().st_mtime_ns for path in (tmp_path / "wavefield/kernels").iterdir()}

    cold, kept = sample(tmp_path, XDG_CACHE_HOME=str(tmp_path)), entries()
    assert kept and sample(tmp_path, XDG_CACHE_HOME=str(tmp_path)) == cold and entries() == kept
    for path in kept:
        path.write_bytes(path.read_bytes()[:100])
    assert sample(tmp_path, XDG_CACHE_HOME=str(tmp_path)) == cold


@linux_only
def test_jaxs_own_setting_wins(tmp_path):
    own = {"JAX_COMPILATION_CACHE_DIR": str(tmp_path / "own"), "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0"}
    sample(tmp_path, XDG_CACHE_HOME=str(tmp_path), **own)
    assert list((tmp_path / "own").iterdir()) and not (tmp_path / "wavefield").exists()


@linux_only
def test_a_cache_folder_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "wavefield").mkdir()
    (tmp_path / "wavefield/kernels").symlink_to("/proc")  # read-only even for root
    assert sample(tmp_path, XDG_CACHE_HOME=str(tmp_path)).startswith("time,point")


def test_the_oldest_kernels_make_room(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_BYTES", 250)
    for age in range(4):
        (tmp_path / f"{age}-cache").write_bytes(bytes(100))
        os.utime(tmp_path / f"{age}-cache", (0, 1e9 - age))
    cache._trim_cache(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["0-cache", "1-cache"]
