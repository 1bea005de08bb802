"""Every demo runs, on the public interface alone. Videos and sets of pictures are cut short to keep the tests quick."""

import math
import re
import runpy
import sys

import imageio.v3 as iio
import imageio_ffmpeg
import jax
import matplotlib as mpl
import numpy as np
import pytest
from support import ROOT

import wavefield as wf

FOLDER = ROOT / "demos"
DEMOS = sorted(FOLDER.glob("[a-z]*.py"))


def recovered_depth_and_heading(names):
    assert names["depth"] == pytest.approx(names["truth"].depth, rel=0.01)
    assert names["heading"] == pytest.approx(names["truth"].heading[0], abs=0.3)


def stationary_phase_angle(froude):
    """The wedge's half-angle in degrees: the widest normal to the curve of steady wave vectors, in units of 1/h."""
    k = np.geomspace(1e-3, 1e3, 20_000)
    along = np.sqrt(k * np.tanh(k)) / froude
    k, along = k[along < k], along[along < k]
    return math.degrees(math.atan(np.max(np.diff(along) / np.diff(np.sqrt(k**2 - along**2)))))


def wedges_have_their_angles(names):
    """Measured on the sampled surface 20 km astern, where the edge of the wake is sharp."""
    for froude, known in ((0.2, 19.47), (1.5, 41.81), (2, 30)):  # Kelvin's angle, and asin(1/Fh)
        assert [names["half_angle"](froude), stationary_phase_angle(froude)] == pytest.approx([known] * 2, abs=0.02)
    bearings = np.radians(np.arange(0, 60, 0.04))
    arc = 20_000 * np.stack([np.sin(bearings), -np.cos(bearings), 0 * bearings], axis=1)
    for froude in names["CASES"].values():
        expected = stationary_phase_angle(froude)
        assert names["half_angle"](froude) == pytest.approx(expected, abs=0.02)
        eta = np.abs(wf.probe(names["wake"](froude, count=40_000), arc, method="direct").eta.values)
        # A cusp has two thirds of its greatest height on the line itself.
        outer = eta[np.degrees(bearings) > expected - 5].max()
        assert np.degrees(bearings[eta > 0.5 * outer].max()) == pytest.approx(expected, abs=0.7)
        assert eta[np.degrees(bearings) > expected + 6].max() < 0.02 * outer
        has_transverse_waves = eta[np.degrees(bearings) < 3].max() > 0.02 * outer
        assert has_transverse_waves == (froude < 1)


def first_frame_again(frames):
    """Stands in for `wf.frames`: one small frame is drawn, and it serves every call."""
    drawn = []

    def repeated(sea, **settings):
        if not drawn:
            drawn.append(next(frames(sea, **settings | {"quality": "low", "size": (320, 180)})))
        return iter(drawn)

    return repeated


FINDINGS = {"depth_and_heading": recovered_depth_and_heading, "ship_wake": wedges_have_their_angles}


@pytest.mark.parametrize("demo", DEMOS, ids=lambda path: path.stem)
def test_a_demo_writes_its_picture(demo, opengl, tmp_path, monkeypatch):
    source = demo.read_text(encoding="utf-8")
    assert set(re.findall(r"\bwf\.(\w+)", source)) <= set(wf.__all__) and "from wavefield" not in source
    render = wf.render
    monkeypatch.setattr(wf, "frames", first_frame_again(wf.frames))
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


def test_the_storm_rises_under_a_sky_that_clouds_over_and_no_wave_reaches_the_eye(opengl, recwarn):
    film = np.array(list(wf.frames(FOLDER / "rising_storm.toml", duration=20, fps=1, size=(160, 90), quality="low")))
    red, _, blue = film[:, :15].mean(axis=(1, 2)).T
    assert red[0] > blue[0] - 10 and red[-1] < blue[-1] - 10 and red[-1] < 0.6 * red[0]
    assert not [each for each in recwarn if "eye" in str(each.message)]
