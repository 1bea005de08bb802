import os
import warnings
from pathlib import Path
from types import SimpleNamespace

import jax
import pytest
from hypothesis import HealthCheck, settings

from wavefield import ValidityWarning
from wavefield.cli import run as run_command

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


@pytest.fixture(scope="session")
def data():
    """The folder of outside data: real spectra, a measured record and other programs' results."""
    folder = Path(os.environ.get("WAVEFIELD_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        (pytest.fail if os.environ.get("WAVEFIELD_NO_SKIPS") else pytest.skip)(
            f"no outside data in {folder}; set WAVEFIELD_TEST_DATA"
        )
    return folder


@pytest.fixture(params=jax.local_devices(), ids=str)
def device(request):
    """Runs a test on every JAX device present."""
    with jax.default_device(request.param):
        yield request.param


@pytest.fixture
def cli(capfd):
    """Runs a command line in this process, and returns its status, output and error output."""

    def run(*arguments):
        capfd.readouterr()
        with warnings.catch_warnings(action="default", category=ValidityWarning):
            status = run_command([str(argument) for argument in arguments])
        return SimpleNamespace(status=status, **capfd.readouterr()._asdict())

    return run
