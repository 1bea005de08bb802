"""Ctrl-C at the moments when Python alone would be slow to stop, print a traceback, or not stop at all."""

import signal
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.posix

STOPPED = "error: interrupted; any earlier output is as it was\n"
# `wavefield export`, with something in place of the step just before its output is renamed.
PROGRAM = """
import hashlib, pathlib, signal, sys, time
from wavefield.base import atomic
from wavefield.cli import main

def wait():
    print("ready", flush=True)
    time.sleep(60)

def outside_python():  # as in a compiler or a kernel
    print("ready", flush=True)
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**30)

def swallowed():
    class Garbage:
        __del__ = lambda _: wait()
    Garbage()

def turned_into_an_error():
    try:
        wait()
    except KeyboardInterrupt:
        raise SystemError("a library's own words")

class SlowImport:
    def find_spec(self, name, *_):
        if name == sys.argv[0]:
            outside_python() if name == "numpy" else wait()

sys.argv[:] = sys.argv[1], "export", "regular", "-o", "sea.csv"
sys.meta_path.insert(0, SlowImport())
atomic.sync = lambda _: globals()[sys.argv[0]]()
main()
"""


@pytest.mark.parametrize(
    ("moment", "number"),
    [
        *((module, signal.SIGINT) for module in ("cyclopts", "numpy")),
        *((step, signal.SIGINT) for step in ("wait", "outside_python", "swallowed", "turned_into_an_error")),
        ("outside_python", signal.SIGTERM),
    ],
)
def test_the_command_stops_at_once_and_leaves_only_the_earlier_output(moment, number, tmp_path):
    (tmp_path / "sea.csv").write_text("earlier")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", PROGRAM, moment], cwd=tmp_path, **pipes) as command:
        try:
            assert command.stdout.readline() == "ready\n"
            time.sleep(0.1)
            command.send_signal(number)
            said = command.communicate(timeout=2.5)
        finally:
            command.kill()
    assert (command.returncode, *said) == (130, "", STOPPED)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"sea.csv": "earlier"}


def test_a_zarr_run_stopped_inside_a_kernel_can_be_resumed(tmp_path, cli):
    line = f"sample regular --x 0:131:1 --y 0:97:1 --time 0:9:1 --memory 1MB -o {tmp_path / 'sea.zarr'}".split()
    program = """if True:
        import hashlib
        from wavefield.cli import main
        from wavefield.sampling.job import GridJob

        def compute(job, block, real=GridJob.compute):
            if block[0].start == 7:
                print("ready", flush=True)
                hashlib.pbkdf2_hmac("sha512", b"", b"", 2**30)
            return real(job, block)

        GridJob.compute = compute
        main()
    """
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program, *line], **pipes) as command:
        try:
            assert command.stdout.readline() == "ready\n"
            time.sleep(0.1)
            command.send_signal(signal.SIGINT)
            errors = command.communicate(timeout=2.5)[1]
        finally:
            command.kill()
    assert command.returncode == 130 and errors.endswith(f"add --resume to go on from them\n{STOPPED}")
    assert [path.name for path in tmp_path.iterdir()] == ["sea.zarr.partial"]
    assert "7 of 9 blocks done" in cli(*line, "--resume").err
