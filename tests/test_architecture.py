import ast
from pathlib import Path

import pytest
from support import run_python

import wavefield as wf

BASE = {"errors", "base", "view_settings"}
MAY_IMPORT = {
    "theory": set(),
    "seas": {"theory"},
    "statistics": {"theory"},
    "formats": {"theory", "seas"},
    "kernels": set(),
    "evaluation": {"theory", "seas", "kernels"},
    "sampling": {"theory", "seas", "evaluation", "formats"},
    "diffraction": {"theory", "seas", "kernels", "evaluation", "sampling"},
    "graphics": {"theory", "seas", "kernels", "evaluation", "formats", "diffraction"},
    "reference": {"theory", "seas", "evaluation", "sampling"},
} | {name: set() for name in BASE}
GRAPHICS_MAY_IMPORT = {
    "drawing": set(),
    "views": {"drawing"},
    "film": {"drawing", "views"},
    "live": {"drawing", "views", "film"},
    "plots": set(),
}
USE_JAX = {"kernels", "evaluation", "diffraction", "graphics"}
PLOTTING = "wavefield.graphics.plots.shown"  # which `plot()` imports when it is called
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
            names = [name for name in imported(path) if not (layer == "seas" and name.startswith(PLOTTING))]
            ours = {name.split(".")[1] for name in names if name.startswith("wavefield.")}
            assert ours <= MAY_IMPORT[layer] | BASE | {layer}, path
            assert layer in USE_JAX or not any(n.startswith("jax") for n in names), path


@pytest.mark.parametrize("part", GRAPHICS_MAY_IMPORT)
def test_the_parts_of_graphics_import_one_way(part):
    names = [name for path in (PACKAGE / "graphics" / part).rglob("*.py") for name in imported(path)]
    parts = {name.split(".")[2] for name in names if name.startswith("wavefield.graphics.")}
    assert parts <= GRAPHICS_MAY_IMPORT[part] | {part}


def test_only_the_entry_points_of_evaluation_know_a_sea():
    paths = (PACKAGE / "evaluation").glob("*.py")
    knowing = {path.stem for path in paths if any(name.startswith("wavefield.seas") for name in imported(path))}
    assert knowing == {"evaluator", "traced"}


def test_the_oracle_shares_no_physics_with_the_kernels():
    shared = {name.rsplit(".", 1)[0] for name in imported(PACKAGE / "reference.py") if name.startswith("wavefield.")}
    allowed = {"", ".base", ".base.checks", ".sampling.labels", ".seas.sea", ".evaluation.request"}
    assert shared <= {f"wavefield{name}" for name in allowed}


def test_the_oracle_of_the_cylinder_shares_nothing_but_the_sea():
    ours = {name for name in imported(PACKAGE / "diffraction" / "reference.py") if name.startswith("wavefield.")}
    assert ours == {"wavefield.base.checks.Floats", "wavefield.seas.sea.Sea"}


def test_importing_has_no_side_effects():
    program = """
        import os, sys, warnings
        import jax, numpy, xarray
        from jax._src import xla_bridge

        def settings():
            return dict(os.environ), dict(jax.config.values), numpy.geterr(), dict(xarray.get_options())

        before = settings()
        from wavefield import *
        assert settings() == before
        assert not xla_bridge.backends_are_initialized()
        print(sorted({"vispy", "wavespectra", "matplotlib", "glfw", "imageio", "zarr"} & set(sys.modules)))
    """
    assert run_python(program) == "[]\n"
