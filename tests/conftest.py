import gc
import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import jax
import pytest
from compiling import Optimisation, optimisation_for, set_optimisation, share_kernels
from hypothesis import HealthCheck, settings

from wavefield import InputError, ValidityWarning
from wavefield.cli import run as run_command
from wavefield.graphics.drawing.context import hidden_canvas
from wavefield.kernels import numerics

collect_ignore = ["gpu"]  # `make test-gpu` runs those, in an environment of their own

# Kernels, shaders and bytecode are compiled once for all workers and the programs that they start.
os.environ["XDG_CACHE_HOME"] = str(Path(__file__).parents[1] / "build" / "test-cache")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
share_kernels()
set_optimisation(Optimisation.FULL)  # before XLA first reads its flags
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on the other workers' cores
gc.set_threshold(20_000)  # tracing makes many short-lived objects
os.environ["IMAGEIO_FFMPEG_NO_PREVENT_SIGINT"] = "1"  # or reading a video back forks, which JAX warns of
jax.config.update("jax_numpy_rank_promotion", "raise")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def unavailable(reason):
    """Skip; or fail in CI, where everything must run."""
    (pytest.fail if os.environ.get("WAVEFIELD_NO_SKIPS") else pytest.skip)(reason)


def pytest_addoption(parser):
    parser.addoption("--optimised", action="store_true", help="compile every test's kernels as they are for a user")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    items.sort(key=optimisation_for, reverse=True)  # a kernel then serves every later test


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks all the libraries' objects


def pytest_runtest_setup(item):
    set_optimisation(optimisation_for(item))
    if item.get_closest_marker("posix") and sys.platform == "win32":
        pytest.skip("needs POSIX")


@pytest.fixture(scope="session")
def data():
    """The folder of outside data: real spectra, a measured record and other programs' results."""
    folder = Path(os.environ.get("WAVEFIELD_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        unavailable(f"no outside data in {folder}; set WAVEFIELD_TEST_DATA")
    return folder


@pytest.fixture(params=jax.local_devices(), ids=str)
def device(request):
    """Runs a test on every JAX device present."""
    with jax.default_device(request.param):
        yield request.param


@pytest.fixture(params=["as_it_is", "as_a_gpu"])
def planning(request, device, monkeypatch):
    """Runs a test on a CPU a second time, with the sizes and the choices that are meant for a GPU."""
    if request.param == "as_a_gpu":
        monkeypatch.setattr(numerics, "_PLANNED_AS_CPU", set())


@pytest.fixture
def cli(capfd):
    """Runs a command line in this process, and returns its status, output and error output."""

    def run(*arguments):
        capfd.readouterr()
        with warnings.catch_warnings(action="default", category=ValidityWarning):
            status = run_command([str(argument) for argument in arguments])
        return SimpleNamespace(status=status, **capfd.readouterr()._asdict())

    return run


@pytest.fixture(scope="session")
def opengl():
    """Skips where nothing can be drawn; `make test` prints what to install."""
    try:
        hidden_canvas()
    except InputError as error:
        unavailable(str(error))


@pytest.fixture(scope="session")
def screen():
    """The environment of a program on a virtual screen."""
    if sys.platform != "linux" or not (shutil.which("Xvfb") and shutil.which("xdotool")):
        unavailable("a real window is tested under Xvfb and xdotool, which are not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            environment = {name: value for name, value in os.environ.items() if not name.startswith("WAYLAND")}
            yield environment | {"DISPLAY": f":{int(server.stdout.readline())}", "XDG_SESSION_TYPE": "x11"}
        finally:
            server.terminate()
