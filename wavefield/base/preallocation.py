"""Sharing a GPU's memory between JAX and OpenGL."""

import os
import sys

_PREALLOCATE = "XLA_PYTHON_CLIENT_PREALLOCATE"
_OTHER_CHOICES = ("XLA_PYTHON_CLIENT_MEM_FRACTION", "XLA_CLIENT_MEM_FRACTION", "XLA_PYTHON_CLIENT_ALLOCATOR")


def leave_memory_for_opengl() -> None:
    """Keep JAX from reserving three quarters of a GPU's memory, unless it has started or the user has chosen."""
    has_started = getattr(sys.modules.get("jax._src.xla_bridge"), "backends_are_initialized", lambda: False)
    if not has_started() and not any(name in os.environ for name in _OTHER_CHOICES):
        os.environ.setdefault(_PREALLOCATE, "false")
