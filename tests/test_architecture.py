import ast
from pathlib import Path

from support import run_python

import wavefield as wf

BASE = {"errors", "checks", "atomic", "progress", "view_settings"}
MAY_IMPORT = {
    "theory": set(),
    "seas": {"theory"},
    "statistics": {"theory"},
    "formats": {"theory", "seas"},
    "kernels": {"theory", "seas"},
    "sampling": {"theory", "seas", "kernels", "formats"},
    "graphics": {"theory", "seas", "kernels", "formats"},
    "reference": {"theory", "seas", "sampling"},
} | {name: set() for name in BASE}
PACKAGE = Path(wf.__file__).parent


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way():
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if layer not in ("cli", "__init__", "__main__"):
            names = list(imported(path))
            ours = {name.split(".")[1] for name in names if name.startswith("wavefield.")}
            assert ours <= MAY_IMPORT[layer] | BASE | {layer}, path
            assert layer in ("kernels", "graphics", "sampling") or not any(n.startswith("jax") for n in names), path


def test_the_oracle_shares_no_physics_with_the_kernels():
    shared = {name.rsplit(".", 1)[0] for name in imported(PACKAGE / "reference.py") if name.startswith("wavefield.")}
    allowed = {"", ".checks", ".sampling.labels", ".seas.sea", ".theory.request"}
    assert shared <= {f"wavefield{name}" for name in allowed}


def test_importing_has_no_side_effects():
    program = """
        import os, sys, warnings
        import jax, numpy, xarray
        from jax._src import xla_bridge

        def settings():
            return dict(os.environ), dict(jax.config.values), numpy.geterr(), dict(xarray.get_options())

        before = settings()
        import wavefield
        assert settings() == before
        assert not xla_bridge.backends_are_initialized()
        print(sorted({"vispy", "wavespectra", "matplotlib", "glfw", "imageio", "zarr"} & set(sys.modules)))
    """
    assert run_python(program) == "[]\n"
