"""What `wavefield sample` says of a stretching rule that does not suit a second-order sea."""

import warnings

import pytest

from wavefield import ValidityWarning
from wavefield.cli import run as run_command
from wavefield.sampling.write import OUTPUTS

WAVE = "--height 1 --period 6 --depth 9"
GRID = "--z -2,-1 --time 0,1 --fields u"
CELLS = "--points cells.csv"
PLACES = {"openfoam": CELLS, "openfoam-initial": CELLS, "seastate": "--x 1 --y 1 --z -2,-1 --time 6"}
WARNING = "is a rule for linear seas"


@pytest.fixture
def sample(tmp_path, monkeypatch, capfd):
    """Runs the command and returns all that it says, with any repeated warning that Python would hide."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cells.csv").write_text("x,y,z\n0,0,-1\n0,0,1\n")

    def run(name, flags):
        target = f"--format {name} -o out{OUTPUTS[name][1] or ''}"
        with warnings.catch_warnings(action="always", category=ValidityWarning):
            assert not run_command(f"sample {WAVE} {PLACES.get(name, GRID)} {target} {flags}".split())
        return "".join(capfd.readouterr())

    return run


@pytest.mark.parametrize("name", [name for name in OUTPUTS if name not in ("exr", "png")])  # maps take no stretching
@pytest.mark.parametrize("rule", ["wheeler", "vertical"])
def test_every_output_warns_once_of_a_linear_rule_at_second_order(sample, name, rule):
    said = sample(name, f"--order 2 --stretching {rule}")
    assert said.count(WARNING) == 1
    assert ("cannot extrapolate" in said) == (name == "seastate")


@pytest.mark.parametrize("name", ["openfoam", "openfoam-initial"])
@pytest.mark.parametrize(("order", "rule"), [(1, "wheeler"), (2, "extrapolation")])
def test_openfoam_gets_the_rule_that_suits_the_order(sample, name, order, rule):
    said = sample(name, f"--order {order}")
    assert f"U has {rule} stretching" in said and WARNING not in said
