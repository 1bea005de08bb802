"""`python -m benchmarks [PART ...]`: speed as ratios to peers measured in the same run."""

import importlib
import os
import platform
import sys

import jax

PARTS = ("kernels", "pairs", "scattered", "simulator", "steep", "beach", "changing", "scaling", "graphics", "writing")

if __name__ == "__main__":
    asked = sys.argv[1:] or PARTS
    if not set(asked) <= set(PARTS):
        sys.exit(f"choose among: {', '.join(PARTS)}")
    device = jax.devices()[0].device_kind
    print(f"Python {platform.python_version()}, JAX {jax.__version__} on {device}, {os.cpu_count()} cores")
    for part in asked:
        importlib.import_module(f"benchmarks.{part}").main()
