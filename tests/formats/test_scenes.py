"""Scene files, and our own component tables."""

import dataclasses
import math
import tomllib

import pytest
import sample_files as files
from sample_files import written
from support import STORED, random_sea

import wavefield as wf
from wavefield.cli import run
from wavefield.formats.components import write_components
from wavefield.formats.load import open_source
from wavefield.formats.scene import write_scene
from wavefield.options.view import VIEWS, ViewSettings
from wavefield.sources.presets import presets


@pytest.mark.parametrize("write", [write_scene, write_components])
@pytest.mark.parametrize(("count", "depth"), [(1, 12.3), (200, math.inf)])
def test_a_sea_comes_back_equal(tmp_path, write, count, depth):
    sea = random_sea(count, depth=depth, hs=0.1)
    write(tmp_path / "unnamed", sea)
    source = open_source(tmp_path / "unnamed")
    assert source.sea == sea and source.notes == ()


def test_a_view_comes_back_equal(tmp_path):
    view = ViewSettings(view="ocean", time=3, azimuth=-20, pan=(0.1, 0.2), body=(2, 1), labels=False, drift=True)
    write_scene(tmp_path / "a.toml", wf.load("regular"), view)
    assert open_source(tmp_path / "a.toml").view == view


def saved(folder, source):
    """The source written as a scene, which must give the same sea; and that scene's tables."""
    path = folder / "saved.toml"
    write_scene(path, source.sea, title=source.name, recipe=source.recipe)
    again = open_source(path)
    assert (again.sea, again.name) == (source.sea, source.name)
    return tomllib.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", presets())
def test_a_preset_is_saved_by_its_parameters(tmp_path, name):
    saved(tmp_path, open_source(name))
    assert ("omega" in (tmp_path / "saved.toml").read_text()) == (name == "splash")  # which has only its components


def test_a_saved_spectrum_has_its_options_and_can_be_edited(tmp_path):
    options = {"tp": 9, "coming_from": 200, "depth": 42, "seed": 3, "components": 50}
    scene = saved(tmp_path, open_source("sea", **options))
    assert scene["spectrum"] == {"kind": "jonswap", "hs": 3, "tp": 9, "spread": 25, "heading": 70}
    edited = written(tmp_path, "edited.toml", (tmp_path / "saved.toml").read_text().replace("hs = 3", "hs = 1.5"))
    assert wf.load(edited) == wf.load("sea", hs=1.5, **options)


def test_a_regular_wave_is_saved_by_its_height_and_period(tmp_path):
    scene = saved(tmp_path, open_source("regular", period=8, depth=10))
    assert (scene["waves"], scene["water"]["depth"]) == ({"heading": 0, "phase": 0, "height": 3, "period": 8}, 10)


def test_components_are_saved_where_no_parameters_give_the_sea(tmp_path):
    buoy = open_source(written(tmp_path, "1.data_spec", files.NDBC_REALTIME), components=20)
    other = dataclasses.replace(open_source("sea", components=20), sea=wf.load("sea", components=20, seed=1))
    for source in (buoy, other, open_source("crossing", hs=1, components=20)):
        assert len(saved(tmp_path, source)["waves"]["omega"]) == 20


@pytest.mark.parametrize("title", ["", 'Шторм "Анна" \\ 2\n[water]'])
def test_a_title_stays_text(tmp_path, title):
    assert saved(tmp_path, dataclasses.replace(open_source("regular"), name=title))["name"] == title


@pytest.mark.parametrize("name", ["sea", "regular", "focused"])
def test_a_saved_scene_cut_at_any_line_is_refused(tmp_path, name):
    saved(tmp_path, open_source(name))
    lines = (tmp_path / "saved.toml").read_text().splitlines(keepends=True)
    for count in range(len(lines)):
        with pytest.raises(wf.InputError):
            wf.load(written(tmp_path, "cut.toml", "".join(lines[:count])))


def test_version_1_files_still_open():
    waves = {"amplitude": [1, 0.25], "omega": [0.6, 1.1], "heading": [10, -35.5], "phase": [0, 120]}
    sea = wf.Sea.from_components(**waves, depth=42.5, gravity=9.81, density=1000)
    assert wf.load(STORED / "components_v1.csv") == sea == wf.load(STORED / "scene_v1.toml")
    assert open_source(STORED / "scene_v1.toml").view == ViewSettings(
        view="section", time=2.5, probe=(3, 4), orbits=False
    )
    spectrum = wf.jonswap(hs=2, tp=7, heading=30, spread=25) + wf.swell(hs=1.5, tp=14, coming_from=300, spread=8)
    assert wf.load(STORED / "typed_scene_v1.toml") == spectrum.realize(64, depth=60, seed=7)


@pytest.mark.parametrize(
    ("settings", "version"),
    [
        ({"view": "ocean", "azimuth": 3, "span": 50, "probe": (1, 2), "arrows": True, "labels": False}, 1),
        ({"view": "ocean", "sky": "sunset"}, 2),
        ({"view": "section", "envelope": False}, 2),
        ({"view": "section", "markers": False}, 4),
        ({"centre": (5, 5)}, 2),
        *(({"view": view}, 2) for view in VIEWS[3:]),
    ],
)
def test_a_scene_has_the_oldest_version_that_holds_it(tmp_path, settings, version):
    write_scene(tmp_path / "a.toml", wf.load("regular"), ViewSettings(**settings))
    assert tomllib.loads((tmp_path / "a.toml").read_text())["version"] == version
    assert open_source(tmp_path / "a.toml").view == ViewSettings(**settings)


@pytest.mark.parametrize("name", ["components_v1.csv", "scene_v1.toml"])
def test_a_newer_version_is_refused(tmp_path, name):
    newer = (STORED / name).read_text().replace("version = 1", "version = 99\nnovelty = 1")
    with pytest.raises(wf.InputError, match=r"format version 99.*upgrade"):
        wf.load(written(tmp_path, name, newer))


@pytest.mark.parametrize("name", ["components_v1.csv", "scene_v1.toml"])
def test_our_files_cut_at_any_line_are_refused(tmp_path, name):
    lines = (STORED / name).read_text().splitlines(keepends=True)
    for count in range(len(lines)):
        with pytest.raises(wf.InputError):
            wf.load(written(tmp_path, name, "".join(lines[:count])))


def test_flags_override_a_scene():
    source = open_source(STORED / "typed_scene_v1.toml", hs=4, depth=25, components=100, seed=1)
    assert (source.sea.hs, source.sea.depth, len(source.sea)) == (pytest.approx(4), 25, 100)
    assert source.sea == source.spectrum.realize(100, seed=1)


def test_the_parts_of_a_scene_add(tmp_path):
    scene = """components = 32
water = { depth = 20, density = 1000 }
spectrum = { kind = "TMA", hs = 1, tp = 8 }
focus = { crest = 1.5, tp = 6, time = 4, x = 10, spread = 10 }
waves = [{ height = 0.5, period = 5 }, { amplitude = [0.1, 0.2], frequency = [0.1, 0.2], coming_from = 0 }]
"""
    water = {"depth": 20, "density": 1000}
    expected = (
        wf.tma(hs=1, tp=8, depth=20).realize(32, **water)
        + wf.Sea.regular(height=0.5, period=5, **water)
        + wf.Sea.from_components(amplitude=[0.1, 0.2], omega=[0.1 * math.tau, 0.2 * math.tau], heading=270, **water)
        + wf.jonswap(hs=1, tp=6, spread=10).focus(1.5, time=4, x=10, components=32, **water)
    )
    assert wf.load(written(tmp_path, "scene", scene)) == expected


def test_a_file_is_found_relative_to_the_scene(tmp_path):
    (tmp_path / "buoys").mkdir()
    buoy = written(tmp_path, "buoys/1.data_spec", files.NDBC_REALTIME)
    text = r"""seed = 2
water.depth = 90
[file]
path = 'buoys\1.data_spec'
record = 2021-03-05T00:50:00Z
coming_from = 180
tp = 9
"""
    scene = written(tmp_path, "scene.toml", text)
    assert wf.load(scene) == wf.load(buoy, record="first", heading=90, tp=9, depth=90, seed=2)
    assert wf.load(scene, record="last", heading=5) == wf.load(buoy, heading=5, tp=9, depth=90, seed=2)


@pytest.mark.parametrize(("key", "value"), [("seed", 3), ("components", 40), ("repeat_period", 200)])
def test_a_scene_that_draws_components_takes_a_table_with_phases_as_a_spectrum(tmp_path, key, value):
    plain = written(tmp_path, "plain.csv", "frequency,density\n0.08,1\n0.1,4\n0.12,2\n")
    written(tmp_path, "phased.csv", "frequency,density,phase\n0.08,1,10\n0.1,4,200\n0.12,2,90\n")
    scene = written(tmp_path, "scene.toml", f"{key} = {value}\n[file]\npath = 'phased.csv'\n")
    assert wf.load(scene) == wf.load(plain, **{key: value})


def test_export_keeps_the_title_the_parameters_and_the_view(tmp_path):
    text = "name = 'Tank 2'\nspectrum = { hs = 2, tp = 8, gamma = 2 }\nview = { view = 'section' }\n"
    source, target = written(tmp_path, "typed.toml", text), tmp_path / "exported.toml"
    assert run(["export", str(source), "--hs", "1.5", "-o", str(target)]) == 0
    scene = tomllib.loads(target.read_text())
    assert (scene["name"], scene["view"]["view"]) == ("Tank 2", "section")
    assert scene["spectrum"] == {"kind": "jonswap", "hs": 1.5, "tp": 8, "gamma": 2}
    assert wf.load(target) == wf.load(source, hs=1.5)


def test_a_file_is_read_by_its_options_beside_other_parts(tmp_path):
    rows = "".join(f"{0.2 * math.sin(n * math.tau / 32)},{3000 * math.cos(n * math.tau / 32)}\n" for n in range(256))
    record = written(tmp_path, "tank.csv", "eta (m),pressure (Pa)\n" + rows)
    text = "water.depth = 10\nwaves = { height = 0.2, period = 5 }\n[file]\npath = 'tank.csv'\n"
    scene = written(tmp_path, "scene.toml", text + "column = 'pressure'\nrate = 4\nsensor_z = -6\ncutoff = 0.2\n")
    read = wf.load(record, column="pressure", rate=4, sensor_z=-6, cutoff=0.2, depth=10)
    assert wf.load(scene) == read + wf.Sea.regular(height=0.2, period=5, depth=10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[spectrum]\nhs = 2\ntp = 8\nsprad = 20", r"in \[spectrum\], unknown key 'sprad'. Did you mean 'spread'"),
        ("[spectra]\nhs = 2", "Did you mean 'spectrum'"),
        ("[spectrum]\nkind = 'jonswop'", "Did you mean 'jonswap'"),
        ("[spectrum]\nhs = 2", "needs tp"),
        ("[spectrum]\nhs = -2\ntp = 8", r"in \[spectrum\], hs must be at least 0"),
        ("[spectrum]\nhs = 2,5\ntp = 8", "line 2.*decimal point"),
        ("[spectrum]\nhs = 2\ntp = 8\ndepth = 30", r"belongs in \[water\]"),
        ("[spectrum]\nhs = 2\ntp = 8\nseed = 3", "belongs at the top"),
        ("seed = 1\n[waves]\nheight = 1\nperiod = 8", "scene has none"),
        ("[waves]\nheight = 1\namplitude = 1\nperiod = 8", "give one of amplitude, height"),
        ("[waves]\nheight = 1\nperiod = 8\n[view]\nzom = 2", "Did you mean 'zoom'"),
        ("[waves]\nheight = 1\nperiod = 8\n[water]\ndepht = 2", "Did you mean 'depth'"),
        ("[focus]\ntp = 8", "needs crest"),
        ("[water]\ndepth = 30", "no sea"),
        ("waves = 3", "must be a table"),
        ("[file]\npath = 'scene.toml'", "cannot include another"),
        ("[file]\npath = 'absent.csv'", "absent.csv: there is no such file"),
    ],
)
def test_mistakes_in_a_scene(tmp_path, text, message):
    with pytest.raises(wf.InputError, match=message):
        wf.load(written(tmp_path, "scene.toml", text))


def test_a_torsethaugen_scene_is_version_4(tmp_path):
    source = open_source(written(tmp_path, "a.toml", "[spectrum]\nkind = 'torsethaugen'\nhs = 3\ntp = 10\n"), hs=6)
    assert source.sea == wf.torsethaugen(hs=6, tp=10).realize()
    write_scene(tmp_path / "b.toml", source.sea, recipe=source.recipe)
    assert (tmp_path / "b.toml").read_text().startswith("version = 4") and wf.load(tmp_path / "b.toml") == source.sea
    with pytest.raises(wf.InputError, match="takes its shape from hs"):
        wf.load(written(tmp_path, "c.toml", "[focus]\nkind = 'torsethaugen'\ncrest = 3\ntp = 10\n"))
