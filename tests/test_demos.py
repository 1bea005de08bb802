"""Every demo runs, on the public interface alone. Videos are cut short to keep the tests quick."""

import re
import runpy
import sys

import imageio.v3 as iio
import imageio_ffmpeg
import jax
import matplotlib as mpl
import pytest
from support import ROOT

import wavefield as wf

FOLDER = ROOT / "demos"
DEMOS = sorted(FOLDER.glob("[a-z]*.py"))


def recovered_depth_and_heading(names):
    assert names["depth"] == pytest.approx(names["truth"].depth, rel=0.01)
    assert names["heading"] == pytest.approx(names["truth"].heading[0], abs=0.3)


FINDINGS = {"depth_and_heading": recovered_depth_and_heading}


@pytest.mark.parametrize("demo", DEMOS, ids=lambda path: path.stem)
def test_a_demo_writes_its_picture(demo, opengl, tmp_path, monkeypatch):
    source = demo.read_text(encoding="utf-8")
    assert set(re.findall(r"\bwf\.(\w+)", source)) <= set(wf.__all__) and "from wavefield" not in source
    render = wf.render
    monkeypatch.setattr(wf, "render", lambda *both, **rest: render(*both, **rest | {"duration": 0.125}))
    monkeypatch.setattr(sys, "argv", [str(demo)])
    monkeypatch.syspath_prepend(FOLDER)
    monkeypatch.delitem(sys.modules, "_show", raising=False)
    monkeypatch.setattr("_show.DISPLAY", False)
    monkeypatch.chdir(tmp_path)
    with mpl.rc_context({"backend": "agg"}), jax.numpy_rank_promotion("allow"):
        names = runpy.run_path(str(demo), run_name="__main__")
    del sys.modules["_show"]
    if demo.stem in FINDINGS:
        FINDINGS[demo.stem](names)
    (written,) = tmp_path.iterdir()
    assert written.stem == demo.stem
    if written.suffix == ".png":
        assert iio.imread(written).std() > 10
    else:
        assert len(list(imageio_ffmpeg.read_frames(str(written)))) == 1 + 3
