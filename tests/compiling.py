"""How the tests compile kernels, which would otherwise take most of their time.

The settings are environment variables, so the programs that tests start have them too.
"""

import os
import subprocess
import sys
from functools import cache

import jax

from wavefield.cli.cache import keep_compiled_kernels

# With the first flag, XLA reads its flags again for each kernel. It keeps old values, so both sets name the same ones.
_ALWAYS = "--xla_flags_reset=true --xla_cpu_parallel_codegen_split_count=1"
_QUICK = f"{_ALWAYS} --xla_backend_optimization_level=0 --xla_cpu_use_fusion_emitters=false"
_OPTIMISED = f"{_ALWAYS} --xla_backend_optimization_level=3 --xla_cpu_use_fusion_emitters=true"


def share_kernels():
    """Use the command's own cache in this process too. An entry's key covers its program, flags and JAX version."""
    keep_compiled_kernels()
    jax.config.update("jax_compilation_cache_dir", os.environ.get("JAX_COMPILATION_CACHE_DIR"))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)


def set_optimisation(optimised):
    """Compile from here on as for a user, or else four times as quickly, into code that is slower."""
    flags, current = _OPTIMISED if optimised else _QUICK, os.environ.get("XLA_FLAGS", "")
    if flags in current or not _xla_knows_the_flags():
        return
    others = current.replace(_QUICK, "").replace(_OPTIMISED, "")
    os.environ["XLA_FLAGS"] = f"{others} {flags}".strip()
    if optimised:
        jax.clear_caches()  # or kernels that an earlier test compiled quickly would be used again


@cache
def _xla_knows_the_flags():
    """XLA ends the process at a flag that it does not know, and its releases drop flags."""
    command = [sys.executable, "-c", "from jaxlib import xla_client; xla_client.CompileOptions()"]
    return subprocess.run(command, env=os.environ | {"XLA_FLAGS": _QUICK}, capture_output=True).returncode == 0
