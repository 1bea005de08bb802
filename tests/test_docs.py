"""The manual's examples run and give the right results, and its links and reference agree with the product."""

import json
import re
import subprocess
import sys
from pathlib import Path

import gallery
import jax
import matplotlib as mpl
import numpy as np
import pytest
import reference
import xarray as xr
from PIL import Image
from raschii import FentonWave
from support import ROOT

import wavefield as wf
from wavefield.graphics import api

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# Flags that keep the output of a format small.
SMALLER = {"exr": {"--time": "0", "--pixels": "32"}, "seastate": {"--time": "4", "--x": "4", "--y": "4"}}


def read(page):
    return page.read_text(encoding="utf-8")


@pytest.fixture
def briefly(opengl, tmp_path, monkeypatch):
    """An empty folder, where a window or a video gives way to one small frame."""
    render, small = api.render, {"size": (480, 270), "quality": "low"}
    for owner in (wf, api):
        monkeypatch.setattr(
            owner,
            "render",
            lambda *both, **rest: render(*both, **rest | small | {"duration": 0.1, "fps": 10, "loop": False}),
        )
        monkeypatch.setattr(
            owner, "view", lambda sea, panel=True, fullscreen=False, **rest: next(wf.frames(sea, **rest | small))
        )
    monkeypatch.chdir(tmp_path)
    with mpl.rc_context({"backend": "agg"}), jax.numpy_rank_promotion("allow"):
        yield


def lesson_keeps_the_buoys_sea(names):
    spectrum = wf.read_spectrum("demos/buoy/demo.data_spec", record="2024-01-05T18:00")
    assert [spectrum.hs, float(4 * names["flow"].eta.std())] == pytest.approx([3.5, 3.5], rel=0.05)
    assert names["grid"].u.sel(x=0, y=0, z=-10).values == pytest.approx(names["flow"].u.values[:10:2], abs=1e-4)


def scene_opens(names):
    (scene,) = re.findall(r"^```toml\n(.*?)^```", read(ROOT / "docs/seas.md"), re.MULTILINE | re.DOTALL)
    Path("scene.toml").write_text(scene, encoding="utf-8")
    assert wf.load("scene.toml").hs == pytest.approx(np.hypot(2, 1.5))


def beach_is_nan_only_in_the_ground(names):
    grid = names["grid"]
    assert (grid.u.isnull() == (grid.z < -grid.depth)).all()


def energy_changes_evenly(names):
    assert names["sea"].at(3600).hs == pytest.approx(4.3, abs=0.01)
    noon = xr.load_dataset("day.nc").eta.sel(time=slice(11 * 3600, 13 * 3600))
    assert 4 * noon.std() == pytest.approx(wf.read_spectrum("demos/buoy/demo.data_spec", record=4).hs, rel=0.08)


def lecture_has_its_slide(names):
    with Image.open("wave.gif") as slide:
        assert np.std(slide.convert("L")) > 10


def reflection_is_found(names):
    assert names["reflected"].hs / names["incident"].hs == pytest.approx(0.3, abs=0.005)


def time_is_kept(names):
    exact = wf.reference.probe(names["sea"], [0, 0, 0], time=names["start"] + 30).eta
    assert names["eta"] == pytest.approx(float(exact), abs=1e-4)


def morison_meets_closed_forms(names):
    """Wheeler's map scales an integral over depth by (h + η)/h, and a current above the orbital speed fixes |u|."""
    depth, amplitude, omega, current, diameter = 30.0, 1.0, 0.7, 1.5, 2.0
    sea = wf.Sea.regular(height=2 * amplitude, period=2 * np.pi / omega, depth=depth)
    sea = sea.with_current(wf.Current(current), doppler=False)
    k, time = sea.wavenumber[0], np.linspace(0, 9, 19)
    kh, eta, rate = k * depth, amplitude * np.cos(omega * time), -amplitude * omega * np.sin(omega * time)
    cosh_squared = (depth / 2 + np.sinh(2 * kh) / (4 * k)) / np.sinh(kh) ** 2
    drag = diameter / 2 * (current**2 * depth + 2 * current * omega * eta / k + (omega * eta) ** 2 * cosh_squared)
    inertia = 2 * np.pi * diameter**2 / 4 * omega * rate / k
    expected = sea.density * (drag + inertia) * (1 + eta / depth)
    force, _ = names["morison"](sea, [0, 0, -depth], [0, 0, 2], diameter, time, strips=1000)
    np.testing.assert_allclose(force, np.outer(expected, [1, 0, 0]), atol=1e-3 * expected.max())

    # A current alone, on a 3-4-5 brace: four fifths of it cross the member, and the force acts at the middle.
    calm = wf.Sea.regular(height=1e-6, period=9, depth=depth).with_current(wf.Current(current), doppler=False)
    force, moment = names["morison"](calm, [0, 0, -depth], [15, 0, -10], diameter, time, strips=1000)
    normal = sea.density * diameter / 2 * (0.8 * current) ** 2 * 25
    assert force[0] == pytest.approx(normal * np.array([0.8, 0, -0.6]), rel=1e-4)
    assert moment[0] == pytest.approx([0, normal * 12.5, 0], rel=1e-4)

    # Under the crest of a design wave only drag acts, and the stream function says how much.
    steep = FentonWave(24, 120, 337.918, N=12, g=9.80665)
    top, shares = steep.surface_elevation(0.0), (np.arange(400) + 0.5) / 400
    drag = 1025 * diameter / 2 * steep.velocity(0 * shares, top * shares)[:, 0] ** 2 * top / len(shares)
    design = wf.Sea.regular(height=24, period=14.5, depth=120).second_order()
    force, moment = names["morison"](design, [0, 0, -120], [0, 0, 20], diameter, [0.0], strips=1000)
    assert (force[0, 0], moment[0, 1]) == pytest.approx((drag.sum(), drag @ (top * shares)), rel=0.06)
    design = wf.Sea.regular(height=24, period=14.5, depth=120).steep()
    force, moment = names["morison"](design, [0, 0, -120], [0, 0, 20], diameter, [0.0], strips=4000)
    assert (force[0, 0], moment[0, 1]) == pytest.approx((drag.sum(), drag @ (top * shares)), rel=2e-3)

    # With the convective part, the inertia force on a short strip is that of the pressure's gradient.
    design, middle = wf.Sea.regular(height=24, period=14.5, depth=120, heading=30).steep(), np.array([20, 0, 1.0])
    force, _ = names["morison"](design, [20, -0.5, 1], [20, 0.5, 1], diameter, [0.0], cd=0, cm=1)
    ends = middle + 1e-3 * np.array([[1, 0, 0], [0, 0, 1], [-1, 0, 0], [0, 0, -1]])
    pressure = wf.reference.probe(design, ends, fields="dynamic_pressure").dynamic_pressure.values
    assert force[0, ::2] == pytest.approx(np.pi * diameter**2 / 4 * (pressure[2:] - pressure[:2]) / 2e-3, rel=1e-3)


def crest_is_the_oracles_and_a_likely_one(names):
    around = wf.reference.probe(names["storm"], [0, 0, 0], time=names["when"] + np.array([-0.1, 0, 0.1])).eta
    assert around[1] == around.max() == pytest.approx(names["crest"], abs=1e-3)
    assert names["crest"] == pytest.approx(names["likeliest"], rel=0.1)


def inlet_rises_to_a_stokes_wave(names):
    rows = np.genfromtxt("inlet.csv", delimiter=",", names=True)
    first, crest = rows[rows["time"] == 0], rows[rows["time"] == 4.5]
    k, depth, amplitude = wf.Wave(period=1.5, depth=0.6).wavenumber, 0.6, 0.04
    bound = k * amplitude**2 / 4 * np.cosh(k * depth) * (2 + np.cosh(2 * k * depth)) / np.sinh(k * depth) ** 3
    assert not first["u"].any()
    assert crest["eta"] == pytest.approx(amplitude + bound, rel=1e-4)
    shares = [float(share) for share in re.findall(r"^[\d.e-]+$", read(Path("inlet/4.5/alpha.water")), re.MULTILINE)]
    assert 0.02 * sum(shares[-len(crest) :]) == pytest.approx(depth + amplitude + bound, rel=1e-4)


def robot_is_a_forced_oscillator(names):
    """In small waves drag is nothing, and each component moves the vehicle by its linear response."""
    sea, inertia, hs = names["sea"], names["mass"] + names["added_mass"], 0.1
    orbits = wf.Wave(period=2 * np.pi / sea.omega, height=2 * sea.amplitude * hs / sea.hs, depth=sea.depth).orbit(z=-5)
    inertial = inertia * sea.omega**2
    response = inertial / (names["stiffness"] - inertial + 1j * sea.omega * names["damping"])
    phase = sea.omega[:, None] * np.arange(0, 60, 0.05) + np.radians(sea.phase)[:, None]
    moved, heading = response[:, None] * np.exp(1j * phase), np.radians(sea.heading)
    offset = np.real(np.array([1j * orbits[0] * np.cos(heading), 1j * orbits[0] * np.sin(heading), -orbits[1]]) @ moved)
    rms, slope = map(float, jax.value_and_grad(names["rms_offset"])(hs, sea.tp, sea.phase))
    assert rms == pytest.approx(np.sqrt((offset**2).sum(axis=0).mean()), rel=0.02)
    assert slope == pytest.approx(rms / hs, rel=0.01)


def instruments_give_back_the_flow(names):
    truth = wf.load(hs=0.08, tp=2, depth=0.6, repeat_period=60)
    for name in ("from-gauge.nc", "from-sensor.nc"):
        found = xr.load_dataset(name).sel(z=-0.3)
        kept = truth.omega <= wf.load(name).omega.max()  # the rest do not reach the sensor
        parts = {part: getattr(truth, part)[kept] for part in ("amplitude", "omega", "phase")}
        sea = wf.Sea.from_components(**parts, depth=0.6)
        exact = wf.reference.sample(sea, x=0, z=-0.3, time=found.time, fields=list(found))
        assert sea.hs > 0.97 * truth.hs
        for field in found:
            assert abs(found[field] - exact[field]).max() < 1e-4 * exact[field].std(), (name, field)


CHECKS = {
    "first-lesson": [lesson_keeps_the_buoys_sea],
    "seas": [scene_opens],
    "changing": [energy_changes_evenly],
    "beach": [beach_is_nan_only_in_the_ground],
    "lecture": [lecture_has_its_slide],
    "loads": [morison_meets_closed_forms, crest_is_the_oracles_and_a_likely_one],
    "openfoam": [inlet_rises_to_a_stokes_wave],
    "flume": [reflection_is_found],
    "simulators": [robot_is_a_forced_oscillator, time_is_kept],
    "records": [instruments_give_back_the_flow],
}
WITH_EXAMPLES = [page for page in PAGES if re.search(r"^```(python|sh)$", read(page), re.MULTILINE)]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.stem)
def test_a_pages_examples_run_and_are_right(page, briefly, cli):
    def run_command(words):
        for flag, value in SMALLER.get(words[words.index("--format") + 1] if "--format" in words else "", {}).items():
            words += flag, value
        done = cli(*words)
        assert done.status == 0, (words, done.err)

    names = gallery.run_examples(read(page), run_command)
    for check in CHECKS.get(page.stem, ()):
        check(names)
    if page in gallery.PAGES:
        assert {path.stem for path in gallery.find_pictures(page)} <= {path.stem for path in Path().iterdir()}


def test_every_check_has_its_page():
    assert set(CHECKS) <= {page.stem for page in WITH_EXAMPLES}


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_the_notebook_runs(briefly, monkeypatch):
    started = []

    def start(command, **options):  # `wavefield check` is slow, and cli/test_check.py runs it
        started.append(command)
        return subprocess.CompletedProcess(command, 0, "", "")

    monkeypatch.setenv("XLA_PYTHON_CLIENT_PREALLOCATE", "false")
    *cells, last = (
        it for it in json.loads(read(ROOT / "demos/hosted_gpu.ipynb"))["cells"] if it["cell_type"] == "code"
    )
    names = {}
    for cell in cells:
        exec("".join(cell["source"]), names)
    monkeypatch.setattr(subprocess, "run", start)
    exec("".join(last["source"]), names)
    assert started == [[sys.executable, "-m", "wavefield", "check"]]
    assert float(names["by_hs"]) == pytest.approx(float(names["flow"]) / names["sea"].hs, rel=1e-4)
    assert Path("cutaway.png").exists() and Path("ocean.mp4").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", read(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_reference_is_that_of_the_source():
    stale = [path.name for path, text in reference.write_pages().items() if read(path) != text]
    assert not stale, "run `python tools/reference.py`"


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in read(PAGES[0])] == []


def test_the_pictures_are_all_shown_and_light():
    stored = set((ROOT / "docs/images").iterdir())
    assert stored == {path for page in PAGES for path in gallery.find_pictures(page)}
    assert sum(path.stat().st_size for path in stored) < 4.35e6
