"""A type checker accepts right calls and marks wrong ones, and the types list what the product takes."""

import inspect
import re
import subprocess
import sys
from typing import get_args

from support import ROOT

import wavefield as wf
from wavefield.graphics.drawing.picture import QUALITIES
from wavefield.options.sea import SEA_OPTIONS
from wavefield.options.view import QualityName, ViewOptions, ViewSettings
from wavefield.theory.fields import FIELDS, GROUPS, FieldName

PROGRAM = """
import wavefield as wf
sea: wf.Sea = wf.load("storm", seed=3, site=(40.0, -70.0))
wf.sample(sea, x=[0, 1], fields=["eta", "velocity"], stretching="wheeler", method="direct", chunks={"x": 1}).eta
wf.as_jax(sea, fields="u")(0.0, time=1.0, phase=sea.phase)["u"].block_until_ready()
wf.render(sea, "a.mp4", view="ocean", camera="orbit", zoom=2, pan=(0, 1), labels=False).name
wf.reference.probe(sea, [0, 0, 0], fields=["w"], dtype="float64")
wf.smaple  # wrong
wf.sample(sea, x=0, fields=["speed"])  # wrong
wf.probe(sea, [0, 0, 0], stretching="weeler")  # wrong
wf.evaluator(sea, x=0, method="fft")  # wrong
wf.load("storm", sead=3)  # wrong
wf.view(sea, zom=2)  # wrong
wf.frames(sea, view="top")  # wrong
wf.render(sea, "a.png", labels="no")  # wrong
"""


def test_mypy_marks_exactly_the_wrong_lines(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(PROGRAM)
    done = subprocess.run([sys.executable, "-m", "mypy", program], cwd=ROOT, capture_output=True, text=True)
    marked = {int(line) for line in re.findall(r"program\.py:(\d+): error", done.stdout)}
    assert marked == {number for number, line in enumerate(PROGRAM.split("\n"), 1) if "# wrong" in line}, done.stdout


def test_the_types_list_what_the_product_takes():
    assert set(get_args(FieldName)) == {*FIELDS, *GROUPS}
    assert get_args(QualityName) == tuple(QUALITIES)
    assert set(ViewOptions.__annotations__) == set(vars(ViewSettings())) - {"keyframes"}
    assert ("source", *SEA_OPTIONS) == tuple(inspect.signature(wf.load).parameters)
