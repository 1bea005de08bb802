"""A sea that follows a series of spectra: its records, what is done to it, and how it is stored and shown."""

import datetime as dt
import json
import logging
import pickle
import re
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.formats.scene import write_scene
from wavefield.formats.spectra.archive import Archive, SpectrumReading
from wavefield.formats.spectra.choose import choose_spectrum
from wavefield.graphics.live.dials import dial_readings, set_dial
from wavefield.graphics.views.choice import make_view
from wavefield.graphics.views.ripples import with_ripples
from wavefield.graphics.views.scales import Scales
from wavefield.options.view import VIEWS, ViewSettings
from wavefield.seas.plot import plot_content_of
from wavefield.seas.sea import summary_of
from wavefield.theory.change import History

pytestmark = pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")

START = dt.datetime(2024, 1, 5, 6)
TIMES = [0, 3600, 9000]
SPECTRA = [
    wf.jonswap(hs=0.3, tp=3.5, heading=350, spread=30),
    wf.jonswap(hs=2, tp=7, heading=20, spread=25) + wf.swell(hs=1, tp=15, heading=120, spread=8),
    wf.jonswap(hs=8, tp=13, heading=60, spread=20),
]
SEA = wf.Sea.from_spectra([START + dt.timedelta(seconds=t) for t in TIMES], SPECTRA, depth=80, components=256)
PLACES = [[0, 0, -3], [-40, 25, -10]]
BY_HAND = """
[water]
depth = 80
[[spectrum]]
kind = "swell"
hs = 1
tp = 15
[[spectrum]]
time = {}
hs = 4
tp = 9
spread = 20
[[spectrum]]
time = {}
hs = 0
tp = 4
"""


def assert_follows(sea, times, spectra):
    for time, spectrum in zip(times, spectra, strict=True):
        got = summary_of(sea.at(time))
        assert got.hs == pytest.approx(spectrum.hs, rel=1e-12)
        assert got.tm01 == pytest.approx(spectrum.tm01, rel=1e-3)
        assert abs((got.heading - spectrum.heading + 180) % 360 - 180) < 0.1
        assert got.spread == pytest.approx(spectrum.spread, abs=0.1)


def flow(sea, time):
    return wf.reference.probe(sea, PLACES, time=time, fields="eta u dynamic_pressure").to_dataarray().values


def write_buoy(path, hours, missing=()):
    """A file whose Hs, in m, is 1 + the hour."""
    frequency = np.arange(0.05, 0.4, 0.01)
    shape = wf.jonswap(hs=1, tp=8).density(frequency)
    shape /= 16 * 0.01 * shape.sum()
    rows = [np.nan * shape if hour in missing else shape * (1 + hour) ** 2 for hour in hours]
    time = np.datetime64(START, "ns") + np.array(hours) * np.timedelta64(1, "h")
    xr.Dataset({"efth": (("time", "freq"), rows, {"units": "m2 s"})}, {"time": time, "freq": frequency}).to_netcdf(path)
    return path


def test_each_record_has_its_spectrums_figures_and_energy_is_linear_between():
    assert_follows(SEA, TIMES, SPECTRA)
    assert SEA.at(900).hs ** 2 == pytest.approx(0.75 * 0.3**2 + 0.25 * 5)
    assert (SEA.at(-1e6), SEA.at(1e6)) == (SEA.at(0), SEA.at(9000))
    assert SEA.hs == pytest.approx(8) and SEA.limits == SEA.at(9000).limits
    assert (steady := SEA.at(0)).at(500) is steady


def test_each_record_has_its_spectrums_shape_in_frequency_and_heading():
    sea = wf.Sea.from_spectra(TIMES, SPECTRA).at(3600)
    variance, swell = sea.amplitude**2 / 2, sea.omega < 2 * np.pi / 11.5
    assert 4 * np.sqrt(variance[swell].sum()) == pytest.approx(1, rel=0.04)
    assert np.angle(variance[swell] @ np.exp(1j * np.radians(sea.heading[swell])), deg=True) == pytest.approx(
        120, abs=2
    )


def test_long_crested_records_and_a_dead_calm():
    spectra = [wf.jonswap(hs=1, tp=8), wf.jonswap(hs=2, tp=9, heading=90), wf.jonswap(hs=0, tp=5)]
    sea = wf.Sea.from_spectra(TIMES, spectra)
    assert_follows(sea, TIMES[:2], spectra[:2])
    assert sea.at(9000).hs == 0 and set(sea.heading) == {0, 90}


def test_a_low_record_that_is_too_steep_is_warned_of():
    with pytest.warns(wf.ValidityWarning, match="steepness"):
        wf.Sea.from_spectra([0, 60], [wf.jonswap(hs=2, tp=3), wf.jonswap(hs=3, tp=14)])


def test_a_seed_gives_the_same_sea_in_every_release():
    assert flow(SEA, 5000)[0] == pytest.approx([0.9635473073, 0.5639022779], abs=1e-9)
    assert wf.Sea.from_spectra(TIMES, SPECTRA, seed=1) != wf.Sea.from_spectra(TIMES, SPECTRA)


def test_too_few_components_are_noted(caplog):
    wf.Sea.from_spectra(TIMES, SPECTRA)
    assert not caplog.text
    wf.Sea.from_spectra(TIMES, SPECTRA, components=4)
    assert "the mean heading is off by up to" in caplog.text and "the mean period is off by up to" in caplog.text


@pytest.mark.parametrize(
    "dates",
    [
        np.datetime64(START, "ns") + np.array(TIMES) * np.timedelta64(1, "s"),
        ["2024-01-05T06:00", "2024-01-05T08:00+01:00", "2024-01-05T08:30Z"],
        ["5 Jan 2024 06:00", "2024-01-05 07:00 UTC", "202401050830"],
    ],
)
def test_dates_of_other_kinds(dates):
    assert wf.Sea.from_spectra(dates, iter(SPECTRA), depth=80, components=256) == SEA


@pytest.mark.parametrize(
    ("time", "spectra", "words"),
    [
        ([0], SPECTRA[:1], "two times or more"),
        ([0, 5, 5], SPECTRA, "record 2 is not later"),
        ([0, 5], SPECTRA, "each of the 2 times; got 3"),
        ([0, np.nan, 2], SPECTRA, "time"),
        ([START, 5, 6], SPECTRA, "all dates or all seconds"),
        (["2024-01-05", "06/01/2024"], SPECTRA[:2], "all dates or all seconds"),
        ([0, 1], SPECTRA[0], "one Spectrum for each time"),
        ([0, 1], [SEA, SEA], "one Spectrum for each time"),
        ([0, 1], [wf.jonswap(hs=0, tp=5)] * 2, "any energy"),
        (range(2501), SPECTRA[:1] * 2501, "at most 2,500 records"),
    ],
)
def test_bad_records_are_refused(time, spectra, words):
    with pytest.raises(wf.InputError, match=words):
        wf.Sea.from_spectra(time, spectra)


SWELL = wf.Sea.regular(height=1, period=14, heading=200, depth=80)
CHANGES = {
    "blocking current": lambda sea: sea.with_current(wf.Current(1.2, heading=190)),
    "wall": lambda sea: sea.with_wall(30, 0.7),
    "wall on a current": lambda sea: sea.with_wall(30).with_current(wf.Current(1.2, heading=270)),
    "towards": lambda sea: sea.towards(130),
    "a steady sea before": lambda sea: SWELL + sea,
    "second order": lambda sea: sea.second_order(0.1),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_change_to_the_sea_is_that_change_to_each_moment(change):
    for time in (200, 5000):
        np.testing.assert_allclose(flow(change(SEA), time), flow(change(SEA.at(time)), time), rtol=1e-9, atol=1e-9)
        np.testing.assert_allclose(flow(change(SEA), time), flow(change(SEA).at(time), time), rtol=1e-9, atol=1e-9)


def test_changing_seas_add_at_their_own_times():
    other = wf.Sea.from_spectra([-100, 5000], SPECTRA[:2], depth=80, components=64, seed=3)
    times = [-500, 1000, 4000, 7000]
    np.testing.assert_allclose(flow(SEA + other, times), flow(SEA, times) + flow(other, times), atol=1e-8)
    with pytest.raises(wf.InputError, match="same date"):
        SEA + replace(SEA, _history=replace(SEA._history, start=dt.datetime(2020, 1, 1)))


def test_what_needs_a_steady_sea_gives_the_remedy(tmp_path):
    buoy = write_buoy(tmp_path / "buoy.nc", range(3))
    for options in ({"tile": 500}, {"crest": 3}, {"repeat_period": 600}, {"steep": True}):
        with pytest.raises(wf.InputError, match=r"changes with time.*one (--)?record"):
            wf.load(buoy, record="all", **options)
    with pytest.raises(wf.InputError, match=r"sea\.at"):
        next(iter(wf.frames(SEA, loop=True)))
    with pytest.raises(wf.InputError, match="not one spectrum"):
        wf.read_spectrum(buoy, record="all")


def test_a_file_is_followed_and_its_gaps_are_bridged_aloud(tmp_path):
    source = open_source(write_buoy(tmp_path / "buoy.nc", [0, 1, 2, 3, 7, 8], missing=[2]), record="all")
    assert [source.sea.at(3600 * hour).hs for hour in (0, 3, 8)] == pytest.approx([1, 4, 9])
    assert source.sea.at(7200).hs == pytest.approx(np.sqrt((2**2 + 4**2) / 2))
    notes = "\n".join(source.notes)
    assert "follows 5 records from 2024-01-05T06:00, which is t = 0" in notes
    assert "left out 1 record (2024-01-05T08:00): missing" in notes
    assert "bridged 2 gaps, the longest of 4 h after 2024-01-05T09:00" in notes


@pytest.mark.parametrize(
    ("span", "heights"),
    [
        ("2024-01-05T07:00/2024-01-05T09:00", (2, 4)),
        ("2024/01/05 07:00 / 2024/01/05 08:30", (2, 3)),
        ("2024-01-05/2024-01-05", (1, 6)),
        ("2024-01-05T10:00/", (5, 6)),
        (" ALL", (1, 6)),
    ],
)
def test_a_span_starts_at_its_first_record(tmp_path, span, heights):
    sea = wf.load(write_buoy(tmp_path / "buoy.nc", range(6)), record=span)
    assert (sea.at(0).hs, sea.at(1e9).hs) == pytest.approx(heights)


@pytest.mark.parametrize(
    ("span", "words"),
    [
        ("2024-01-06/2024-01-05", "ends before it starts"),
        ("2023-01-01/2023-02-01", "no record in that span; it has 2,600 records"),
        ("2024-01-05T06:00/2024-01-05T06:30", "only one"),
        ("2024-01-05T06:00/12:00", "two whole dates"),
        ("all", "at most 2,500 records.*--record 2024-01-05T06:00/2024-04-18T09:00"),
    ],
)
def test_bad_spans_are_refused(tmp_path, span, words):
    with pytest.raises(wf.InputError, match=words):
        wf.load(write_buoy(tmp_path / "buoy.nc", range(2600)), record=span)


def test_options_change_every_record_alike(tmp_path):
    sea = wf.load(write_buoy(tmp_path / "buoy.nc", range(4)), record="all", hs=2, heading=40, spread=12)
    first = summary_of(sea.at(0))
    assert (sea.hs, first.hs, first.heading, first.spread) == pytest.approx((2, 0.5, 40, 12))


def test_sampling_one_record_for_long_says_that_there_are_others(tmp_path, caplog, cli):
    buoy = write_buoy(tmp_path / "buoy.nc", range(4))
    one, every = (wf.load(buoy, record=record, components=64).with_current(None) for record in (1, "all"))
    caplog.clear()
    wf.probe(one, [0, 0, 0], time=[0, 3000]), wf.probe(every, [0, 0, 0], time=[0, 9000])
    assert not caplog.text
    wf.probe(one, [0, 0, 0], time=[0, 9000])
    assert "other records about 1 h apart; --record all" in caplog.text
    caplog.clear()
    run = cli("sample", buoy, "--time", "0,9000", "--components", "64", "-o", tmp_path / "a.csv")
    assert "note: this is the steady sea of one record" in run.err


def test_a_buoys_storm_is_followed(data, caplog):
    path = data / "spectra/ndbc_realtime/41010.data_spec"
    with caplog.at_level(logging.ERROR, "wavefield"):
        sea = wf.load(path, record="2020-06-01T00:00/2020-06-02T12:00")
        times = sea._history.time[::6]
        assert_follows(sea, times, [wf.read_spectrum(path, record=sea._history.date_at(time)) for time in times])


def test_records_with_no_directions_take_those_of_the_nearest(data):
    source = open_source(data / "spectra/ndbc_netcdf/42098w9999.nc", record="2015-06-09/2015-06-09")
    assert summary_of(source.sea.at(0)).heading == pytest.approx(270 - 182.1, abs=0.5)
    assert any(note.startswith("in 11 of 13 records: it gives no directions") for note in source.notes)


def test_a_flagged_record_is_left_out():
    def read(record, site):
        return SpectrumReading(np.array([0.1, 0.2]), np.full(2, 500.0 if record == 1 else 1), flagged=record == 1)

    archive = Archive(times=[START + dt.timedelta(hours=hour) for hour in range(3)], read=read)
    recipe = choose_spectrum(archive, "buoy", {"record": "all"})
    assert recipe.times == (0, 7200) and "left out 1 record (2024-01-05T07:00): flagged as bad" in recipe.notes


@pytest.mark.parametrize("times", [(600, 0), ("2024-01-05T06:10:00", '"2024-01-05 06:00"')])
def test_a_scene_by_hand_is_saved_as_it_was_typed(tmp_path, times):
    (tmp_path / "a.toml").write_text(BY_HAND.format(*times))
    source = open_source(tmp_path / "a.toml")
    assert (source.sea.at(0).hs, source.sea.at(600).hs) == pytest.approx((1, np.sqrt(17)))
    write_scene(tmp_path / "b.toml", source.sea, recipe=source.recipe)
    text = (tmp_path / "b.toml").read_text()
    assert wf.load(tmp_path / "b.toml") == source.sea and "version = 4" in text and len(text) < 1000


@pytest.mark.parametrize(
    ("times", "words"), [((0, "2024-01-05T06:00:00"), "every time in seconds"), ((5, 5), "two times or more")]
)
def test_bad_times_in_a_scene_are_refused(tmp_path, times, words):
    (tmp_path / "a.toml").write_text(BY_HAND.format(*times))
    with pytest.raises(wf.InputError, match=words):
        wf.load(tmp_path / "a.toml")


def test_a_scene_follows_a_file_with_a_swell_added(tmp_path):
    write_buoy(tmp_path / "buoy.nc", range(3))
    (tmp_path / "a.toml").write_text('[file]\npath = "buoy.nc"\nrecord = "all"\n[spectrum]\nhs = 4\ntp = 15\n')
    assert wf.load(tmp_path / "a.toml").at(7200).hs == pytest.approx(5)


@pytest.mark.parametrize("ending", [".nc", ".zarr", ".npz"])
def test_scenes_pickles_and_sampled_files_keep_it(tmp_path, cli, ending):
    sea = SEA.with_wall(50, 0.5) if ending == ".nc" else SEA
    wf.export(sea, tmp_path / "sea.toml")
    assert cli("sample", tmp_path / "sea.toml", "--time", "0,9000", "-o", tmp_path / f"a{ending}").status == 0
    assert wf.load(tmp_path / "sea.toml") == wf.load(tmp_path / f"a{ending}") == pickle.loads(pickle.dumps(sea)) == sea
    assert sea != replace(sea, _history=None)


def test_info_gives_the_records_and_plots_them(tmp_path, cli):
    buoy = write_buoy(tmp_path / "buoy.nc", range(3))
    facts = json.loads(cli("info", buoy, "--record", "all", "--json", "--plot", tmp_path / "a.svg").out)
    assert facts["records"]["hs"] == pytest.approx([1, 2, 3]) and facts["records"]["start"] == "2024-01-05T06:00:00Z"
    assert "Mean period Tm01" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    timeline = plot_content_of(SEA).timeline
    assert timeline.records.tm01 == pytest.approx([spectrum.tm01 for spectrum in SPECTRA], rel=1e-3)
    assert 4 * np.sqrt(np.trapezoid(timeline.density[-1], timeline.frequency)) == pytest.approx(8, rel=0.01)


@pytest.mark.parametrize("view", VIEWS)
def test_the_header_shows_the_date_and_the_height_of_the_moment(view):
    settings = ViewSettings(view=view)
    planned = make_view(SEA, settings, "", 0.3)
    for time, figures in ((0, {"0.30 m", "2024-01-05 06:00 UTC"}), (3600, {"2.24 m", "2024-01-05 07:00 UTC"})):
        picture = planned.picture(settings.at(time), (1280, 720))
        assert figures <= {label[0].text for sketch in picture.sketches for label in sketch.labels}


@pytest.mark.parametrize(
    ("dial", "value"), [("height", 2), ("period", 11), ("heading", 50), ("depth", 40), ("current", 1)]
)
def test_a_dial_of_the_live_view_keeps_the_change(tmp_path, dial, value):
    (tmp_path / "a.toml").write_text(BY_HAND.format(600, 0))
    source, _ = set_dial(open_source(tmp_path / "a.toml"), dial, value)
    assert dial_readings(source)[dial] == pytest.approx(value, rel=1e-3)
    assert source.sea.at(600).hs / source.sea.at(0).hs == pytest.approx(np.sqrt(17), rel=0.01)


def test_the_ripples_of_a_calm_are_not_those_of_the_storm():
    def ripple_height(sea):
        modes = with_ripples(sea, Scales.measure(sea), shortest=0.15, count=500, loop=None)
        return np.linalg.norm((modes.elevation * modes.strength(0)[0])[-500:])

    assert ripple_height(SEA) < 2 * ripple_height(SEA.at(0)) < 0.1 * ripple_height(SEA.at(9000)) + 0.02


def test_a_dropped_share_is_said_to_be_the_worst_records(tmp_path, cli):
    wf.export(SEA, tmp_path / "a.toml")
    for flags in (["--slope", "1/50", "--no-breaking"], ["--current", "1", "--current-heading", "180"]):
        run = cli("info", tmp_path / "a.toml", *flags)
        assert "of the worst record" in run.err
        assert "at the worst record" in run.out
    assert "(breaking=False). Otherwise, give" in cli("info", tmp_path / "a.toml", "--slope", "1/50").err


@pytest.mark.parametrize(("kind", "flags"), [("png", ["--pixels", "4"]), ("seastate", ["--x", "1", "--y", "1"])])
def test_an_output_neither_says_nor_advises_that_it_repeats(tmp_path, cli, kind, flags):
    history = "[history]\ntime = [0, 8]\nenergy = [[0], [1]]\n"
    (tmp_path / "a.toml").write_text(f"{history}[water]\ndepth = 9\n[waves]\nheight = 0.2\nperiod = 4")
    run = cli("sample", tmp_path / "a.toml", "--format", kind, *flags, "--time", "0:4:1", "-o", tmp_path / "out")
    assert "sea changes" in run.out
    assert "--repeat-period" not in run.out
    assert "--tile" not in run.out


@pytest.mark.parametrize("name", ["a.nc", "a.zarr", "a.npz", "a.pvd"])
def test_the_stated_size_of_an_output_counts_the_records(tmp_path, cli, name):
    energy = np.random.default_rng(0).random((200, len(SEA)))
    wf.export(replace(SEA, _history=History(np.arange(200.0), energy)), tmp_path / "a.toml")
    (folder := tmp_path / "out").mkdir()
    size, unit = re.search(
        r"about (\S+) (\w+)", cli("sample", tmp_path / "a.toml", "--x", "0", "-o", folder / name).err
    ).groups()
    written = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
    assert written <= float(size) * {"kB": 1e3, "MB": 1e6}[unit] < 2 * written
