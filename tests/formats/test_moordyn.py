"""An exported sea in the real MoorDyn."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavefield as wf

# MoorDyn needs a line to start, though its waves do not depend on it.
MODEL = """MoorDyn input file
A slack line between two anchors
---------------------- LINE TYPES ----------------------
TypeName Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx
(name) (m) (kg/m) (N) (N-s/-) (N-m^2) (-) (-) (-) (-)
rope 0.1 10 1e4 -0.5 0 1 1 0 0
---------------------- POINT PROPERTIES ----------------------
ID Type X Y Z Mass Volume CdA Ca
(#) (-) (m) (m) (m) (kg) (m^3) (m^2) (-)
1 Fixed 0 0 -10 0 0 0 0
2 Fixed 20 0 -10 0 0 0 0
---------------------- LINES ----------------------
ID LineType AttachA AttachB UnstrLen NumSegs LineOutputs
(#) (name) (#) (#) (m) (-) (-)
1 rope 1 2 20 2 -
---------------------- OPTIONS ----------------------
0.01 dtM
0 TmaxIC
{options}
------------------------- need this line -------------------------
"""

# It prints, and may take the process down, so it gets its own.
RUN = """
import json, sys, moordyn
system = moordyn.Create("model.txt")
moordyn.Init(system, [], [])
moordyn.Step(system, [], [], 0.0, 2.5)
rows = [moordyn.GetWavesKin(moordyn.GetWaves(system), *point) for point in json.loads(sys.argv[1])]
with open("result.json", "w") as file:
    json.dump(rows, file)
moordyn.Close(system)
"""


@pytest.mark.parametrize("depth", [30.0, math.inf])
def test_moordyn_computes_our_sea(tmp_path, depth):
    spectrum = wf.jonswap(hs=3, tp=9, heading=-400, spread=40)
    water = {"depth": depth, "gravity": 9.81}
    sea = spectrum.realize(64, **water) + wf.Sea.regular(height=1, period=12, heading=200, phase=70, **water)
    report = wf.export(sea, tmp_path / "wave_frequencies.txt")
    options = "\n".join(f"{value} {name}" for name, value in report.settings.items())
    (tmp_path / "model.txt").write_text(MODEL.format(options=options))
    points = [[0, 0, -3], [25, -40, -12], [-70, 15, -29], [0, 0, 0.3]]  # all in the water
    run = subprocess.run(
        [sys.executable, "-c", RUN, json.dumps(points)], cwd=tmp_path, capture_output=True, text=True, timeout=60
    )
    assert run.returncode == 0, run.stdout + run.stderr
    velocity, acceleration, eta, _ = zip(*json.loads((tmp_path / "result.json").read_text()), strict=True)
    as_set = wf.Sea.from_components(
        **{name: getattr(sea, name) for name in ("amplitude", "omega", "heading", "phase", "gravity")},
        depth=report.settings["WtrDpth"],
    )
    expected = wf.reference.probe(
        as_set, points, time=2.5, fields=["eta", "velocity", "acceleration"], stretching="wheeler"
    )
    assert_allclose(np.column_stack([eta, velocity, acceleration]).T, expected.to_dataarray(), atol=1e-6)
    assert_allclose(eta, wf.reference.probe(sea, points, time=2.5).eta, atol=1e-6)
