import ast
import graphlib
import re
from pathlib import Path

import pytest
from support import run_python

import wavefield as wf

BASE = {"errors", "base"}
MAY_IMPORT = {
    "theory": set(),
    "plots": {"theory"},
    "seas": {"theory", "plots"},
    "options": {"theory", "seas"},
    "sources": {"theory", "plots", "seas", "options"},
    "statistics": {"theory"},
    "formats": {"theory", "seas", "options", "sources"},
    "kernels": set(),
    "evaluation": {"theory", "seas", "kernels"},
    "sampling": {"theory", "seas", "evaluation", "formats"},
    "diffraction": {"theory", "seas", "kernels", "evaluation", "sampling"},
    "graphics": {"theory", "seas", "kernels", "evaluation", "options", "sources", "formats", "diffraction"},
    "reference": {"theory", "seas", "evaluation", "sampling"},
} | {name: set() for name in BASE}
GRAPHICS_MAY_IMPORT = {
    "drawing": set(),
    "views": {"drawing"},
    "film": {"drawing", "views"},
    "live": {"drawing", "views", "film"},
}
USE_JAX = {"kernels", "evaluation", "diffraction", "graphics"}
PACKAGE = Path(wf.__file__).parent


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import, which these tests would not follow"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def test_no_imports_form_a_circle():
    """Imports inside functions and under TYPE_CHECKING count too."""
    paths = {module_name(path): path for path in PACKAGE.rglob("*.py")}
    graph = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imported(path)} & set(paths)
        for module, path in paths.items()
    }
    assert "wavefield.plots.pyplot" in graph["wavefield.seas.sea"]  # which is imported inside a method
    graphlib.TopologicalSorter(graph).prepare()  # raises a CycleError that lists the modules


def test_the_product_does_not_import_unittest():
    for path in PACKAGE.rglob("*.py"):
        assert not [name for name in imported(path) if name.split(".")[0] in ("unittest", "mock")], path


def test_seas_do_not_spell_flags():
    for path in (PACKAGE / "seas").rglob("*.py"):
        assert not re.findall(r"--[a-z]+", path.read_text(encoding="utf-8")), path


def test_imports_run_one_way():
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if layer not in ("cli", "__init__", "__main__"):
            names = list(imported(path))
            ours = {name.split(".")[1] for name in names if name.startswith("wavefield.")}
            assert ours <= MAY_IMPORT[layer] | BASE | {layer}, path
            assert layer in USE_JAX or not any(n.startswith("jax") for n in names), path


@pytest.mark.parametrize("part", GRAPHICS_MAY_IMPORT)
def test_the_parts_of_graphics_import_one_way(part):
    names = [name for path in (PACKAGE / "graphics" / part).rglob("*.py") for name in imported(path)]
    parts = {name.split(".")[2] for name in names if name.startswith("wavefield.graphics.")}
    assert parts <= GRAPHICS_MAY_IMPORT[part] | {part}


def test_only_the_entry_points_of_evaluation_know_a_sea():
    folder = PACKAGE / "evaluation"
    paths = [path for path in folder.rglob("*.py") if any(name.startswith("wavefield.seas") for name in imported(path))]
    assert {path.relative_to(folder).parts[0] for path in paths} == {"evaluator.py", "tracing"}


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
