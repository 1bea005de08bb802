"""How the tests compile kernels, which would otherwise take most of their time.

The settings are environment variables, so the programs that tests start have them too.
"""

import os
import subprocess
import sys
from enum import IntEnum
from functools import cache

import jax

from wavefield.cli.cache import keep_compiled_kernels

# Optimisation changes rounding and memory, so these files and tests check the very code that a user gets.
FULLY_OPTIMISED = (
    "evaluation/test_kernels.py",
    "evaluation/test_scattered.py",
    "evaluation/test_as_jax.py::test_it_holds_far_from_the_origin",
    "evaluation/test_bound.py::test_grids",
    "evaluation/test_bound.py::test_a_million_pairs_on_a_record_and_under_a_focused_crest",
    "evaluation/test_sea_parameters.py::test_with_traced_parameters_the_error_grows_as_the_manual_says",
    "evaluation/test_simulator.py::test_far_from_the_origin",
    "sampling/test_sampling.py::test_working_memory_stays_within_the_budget",
)


class Optimisation(IntEnum):
    """LLVM's level. Only FULL uses XLA's fusion emitters, which are slow to compile."""

    NONE = 0  # compiles in a quarter of the time, and runs up to twenty times slower
    LIGHT = 1  # compiles in half the time
    FULL = 3

    @property
    def flags(self):
        emitters = "true" if self is Optimisation.FULL else "false"
        return (
            "--xla_flags_reset=true "  # XLA then reads its flags again for each kernel
            "--xla_cpu_parallel_codegen_split_count=1 "
            f"--xla_backend_optimization_level={self.value} --xla_cpu_use_fusion_emitters={emitters}"
        )


def optimisation_for(test):
    """Most tests sum a few waves at a few points, but a picture needs millions of terms."""
    if test.config.getoption("optimised") or test.nodeid.removeprefix("tests/").startswith(FULLY_OPTIMISED):
        return Optimisation.FULL
    return Optimisation.LIGHT if {"opengl", "screen"} & set(test.fixturenames) else Optimisation.NONE


def share_kernels():
    """Use the command's own cache in this process too. An entry's key covers its program, flags and JAX version."""
    keep_compiled_kernels()
    jax.config.update("jax_compilation_cache_dir", os.environ.get("JAX_COMPILATION_CACHE_DIR"))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)


def set_optimisation(wanted):
    """Compile at this level from here on."""
    flags = os.environ.get("XLA_FLAGS", "")
    if wanted.flags in flags or not _xla_knows_the_flags():
        return
    for level in Optimisation:
        if level < wanted and level.flags in flags:
            jax.clear_caches()  # or kernels that are less optimised would be used again
        flags = flags.replace(level.flags, "")
    os.environ["XLA_FLAGS"] = f"{flags} {wanted.flags}".strip()


@cache
def _xla_knows_the_flags():
    """XLA ends the process at a flag that it does not know, and its releases drop flags."""
    command = [sys.executable, "-c", "from jaxlib import xla_client; xla_client.CompileOptions()"]
    environment = os.environ | {"XLA_FLAGS": Optimisation.NONE.flags}
    return subprocess.run(command, env=environment, capture_output=True).returncode == 0
