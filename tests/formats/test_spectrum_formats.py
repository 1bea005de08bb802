"""Each format's conventions, and choosing within a file, on made-up files."""

import datetime as dt
import json
import logging
import subprocess
import sys

import numpy as np
import pytest
import sample_files as files
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from sample_files import DENSITY, FREQUENCY, HS, written

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.formats.spectra.entropy import HEADINGS, maximum_entropy
from wavefield.formats.spectra.library import _import_wavespectra


@pytest.mark.parametrize(
    ("content", "site", "hs", "heading", "depth"),
    [
        (files.SWAN_2D, None, HS, 90, None),
        (files.SWAN_1D, None, HS, 70, None),
        (files.SWAN_1D, "490, 5", 4 * 0.4**0.5, 170, None),
        (files.SWAN_1D.replace("VaDens", "EnDens"), None, HS / (1025 * 9.81) ** 0.5, 70, None),
        (files.WW3, None, HS, 0, 46.5),
        (files.WW3, "alpha", HS, 90, 800),
        (files.WW3, (10, 188.4), HS, 0, 46.5),
        (files.WW3, "5S 20E", HS, 90, 800),
        (files.SPOTTER, None, HS, 90, None),
        (files.TRIAXYS, None, HS, 0, None),
    ],
    ids=range(10),
)
def test_units_directions_and_sites(tmp_path, content, site, hs, heading, depth):
    spectrum = wf.read_spectrum(written(tmp_path, "file", content), site=site)
    assert (spectrum.hs, spectrum.tp, spectrum.depth) == (pytest.approx(hs), pytest.approx(5), depth)
    assert (spectrum.heading - heading + 180) % 360 - 180 == pytest.approx(0, abs=0.05)


def test_stationary_swan_has_no_time(tmp_path):
    source = open_source(written(tmp_path, "run.sp1", files.SWAN_1D))
    assert source.name == "run.sp1, site 0"
    assert source.spectrum.spread == pytest.approx(20)


@pytest.mark.parametrize(("name", "value", "spread"), [("DSPRP", 10, 17.1), ("POWER", 2, 31.5), ("DEGR", 12, 12)])
def test_swan_spread_as_a_power_or_in_degrees(tmp_path, name, value, spread):
    """The pairs of power and spread are in the table of SWAN's manual."""
    content = files.SWAN_1D.replace("DSPRDEGR", name).replace(" 200 20\n", f" 200 {value}\n")
    spectrum = wf.read_spectrum(written(tmp_path, "run.sp1", content))
    assert (spectrum.coming_from, spectrum.spread) == pytest.approx((200, spread), abs=0.05)


def test_a_direction_with_no_spread_is_kept(tmp_path):
    body = "LOCATION 1\n1 200\n4 200\n1.25 200\nNODATA\n"
    swan = written(tmp_path, "run.sp1", files.swan(body, quantities="2\nVaDens\nm2/Hz\n-99\nNDIR\ndegr\n-999\n"))
    written(tmp_path, "12345d1996.txt", files.ndbc_historical("200 200 200"))
    for path in (swan, written(tmp_path, "12345w1996.txt", files.ndbc_historical("1.00 4.00 1.25"))):
        source = open_source(path)
        assert (source.spectrum.coming_from, source.spectrum.spread) == pytest.approx((200, 25))
        assert "spread" in source.assumed and "heading" not in source.assumed


def test_swans_energy_is_converted_aloud(tmp_path):
    path = written(tmp_path, "run.sp2", files.SWAN_2D.replace("VaDens", "EnDens"))
    assert "1025 kg/m³" in open_source(path).assumed["units"]


@pytest.mark.parametrize(
    ("hs", "direction", "doubts"), [(3.2, 182, set()), (4, 180, {"hs"}), (3.16, 0, {"heading"}), (None, None, set())]
)
def test_a_spotters_own_figures_are_compared(tmp_path, hs, direction, doubts):
    content = json.loads(files.SPOTTER)
    bulk = {"significantWaveHeight": hs, "meanDirection": direction, "timestamp": "2020-01-01T06:00:00Z"}
    content["data"]["waves"] = [bulk]
    source = open_source(written(tmp_path, "buoy.json", json.dumps(content)), depth=50)
    assert set(source.assumed) == doubts and source.spectrum.hs == pytest.approx(HS)


def test_historical_ndbc_has_hundredths_and_two_digit_years(tmp_path):
    rows = {"w": "1.00 4.00 1.25", "d": "200 200 999", "i": "200 200 999", "j": "80 80 999", "k": "50 50 999"}
    for letter, values in rows.items():
        written(tmp_path, f"12345{letter}1996.txt", files.ndbc_historical(values))
    source = open_source(tmp_path / "12345w1996.txt", record="1996-02-29 12:00")
    assert (source.spectrum.hs, source.spectrum.coming_from) == pytest.approx((HS, 200))
    assert source.spectrum.spread == pytest.approx(np.degrees(np.sqrt(2 * 0.2)))
    assert any("20 % of the energy has no direction" in note for note in source.notes)
    (tmp_path / "12345w1996.txt").unlink()
    with pytest.raises(wf.InputError, match=r"12345w1996\.txt beside it"):
        wf.load(tmp_path / "12345d1996.txt")


@given(st.complex_numbers(max_magnitude=0.995), st.complex_numbers(max_magnitude=1))
def test_maximum_entropy_is_positive_and_keeps_the_first_moment(first, second):
    (shares,) = maximum_entropy(np.array([first]), np.array([second]))
    assert shares.min() >= 0 and shares.sum() == pytest.approx(1)
    assert shares @ np.exp(1j * np.radians(HEADINGS)) == pytest.approx(first, abs=1e-6)


def test_maximum_entropy_keeps_a_possible_second_moment():
    (shares,) = maximum_entropy(np.array([0.3 + 0.4j]), np.array([-0.4 + 0.1j]))
    assert shares @ np.exp(2j * np.radians(HEADINGS)) == pytest.approx(-0.4 + 0.1j, abs=1e-3)


@pytest.mark.parametrize("units", ["m2 s rad-1", "m2 s degree-1", "log10(m2 s rad-1 +1E-12)"])
@pytest.mark.parametrize(("way", "heading"), [("to", 0), ("from", 180)])
@pytest.mark.parametrize("engine", ["scipy", "netcdf4"])
def test_netcdf_attributes_decide_units_and_direction(tmp_path, units, way, heading, engine):
    files.model_dataset(units, f"sea_surface_wave_{way}_direction").to_netcdf(tmp_path / "a.nc", engine=engine)
    spectrum = wf.read_spectrum(tmp_path / "a.nc")
    assert (spectrum.hs, spectrum.heading, spectrum.depth) == pytest.approx((HS, heading, 55))


@pytest.mark.parametrize(("convention", "coming_from"), [("nautical", 90), ("cartesian", 180)])
def test_swan_reads_alike_before_and_after_wavespectra(tmp_path, convention, coming_from):
    coords = {"frequency": FREQUENCY, "direction": ("direction", np.radians(range(0, 360, 30)), {"units": "radians"})}
    density = (("time", "points", "frequency", "direction"), files.model_dataset().efth.values)
    raw = xr.Dataset({"density": density}, coords, {"Directional_convention": convention})
    raw.to_netcdf(tmp_path / "a.nc")
    for source in (tmp_path / "a.nc", _import_wavespectra().read_dataset(raw)):
        spectrum = wf.read_spectrum(source)
        assert (spectrum.hs, spectrum.tp, spectrum.coming_from) == pytest.approx((HS, 5, coming_from))


def test_a_users_own_label_on_dir_is_honoured():
    array = efth(np.outer(DENSITY, [0, 1, 0, 0]) / 90, [0, 90, 180, 270])
    array.dir.attrs["standard_name"] = "sea_surface_wave_to_direction"
    assert wf.read_spectrum(array).coming_from == pytest.approx(270)


def test_a_zarr_folder(tmp_path):
    files.model_dataset().to_zarr(tmp_path / "model", consolidated=False)
    assert wf.read_spectrum(tmp_path / "model").hs == pytest.approx(HS)


def efth(values, directions):
    return xr.DataArray(values, {"freq": FREQUENCY, "dir": directions}, ("freq", "dir"), name="efth")


@pytest.mark.parametrize("scale", [1, 100])
def test_a_fourier_series_with_negative_bins_gains_no_energy(scale):
    directions = np.arange(0, 360, 10.0)
    off = np.radians(directions - 200)
    series = (0.5 + scale * 0.8 * np.cos(off) + scale * 0.5 * np.cos(2 * off)) / 180
    spectrum = wf.read_spectrum(efth(np.outer(DENSITY, series), directions))
    assert series.min() < 0
    assert (spectrum.hs, spectrum.coming_from, spectrum.spread) == pytest.approx((HS, 200, np.degrees(0.4**0.5)))


@pytest.mark.parametrize("directions", [np.arange(210, 271, 10), np.arange(-30, 31, 10), np.arange(0, 360, 10)])
def test_one_negative_bin_changes_neither_energy_nor_spread(directions):
    shares = np.zeros(len(directions))
    shares[:7] = [0, 1, 2, 4, 2, 1, 0]
    table = np.outer(DENSITY, shares) / 100
    sound = wf.read_spectrum(efth(table, directions))
    table[2, 0] = -1e-4
    source = open_source(efth(table, directions))
    assert (source.spectrum.hs, source.spectrum.spread) == pytest.approx((HS, sound.spread), rel=1e-4)
    assert "negative bins" in source.assumed


def test_logarithms_without_their_units_are_refused():
    with pytest.raises(wf.InputError, match="log10"):
        wf.read_spectrum(efth(np.log10(np.outer(DENSITY, [1e-6, 1, 1e-6, 1e-6])), [0, 90, 180, 270]))


def test_north_listed_twice_counts_once():
    assert wf.read_spectrum(efth(np.outer(DENSITY, np.ones(13)) / 360, np.arange(0, 361, 30))).hs == pytest.approx(HS)


def test_a_large_grid_gives_its_first_wet_site():
    grid = efth(np.outer(DENSITY, np.ones(4)) / 360, [0, 90, 180, 270]).expand_dims(
        lat=np.arange(20.0), lon=np.arange(30.0)
    )
    source = open_source(grid.where((grid.lat >= 7) & (grid.lon >= 11)))
    assert "site 221 (7° N 11° E)" in source.assumed["site"]


@pytest.mark.parametrize("kind", ["swan", "json", "octopus", "netcdf", "ww3", "funwave"])
def test_what_wavespectra_writes(tmp_path, kind):
    wavespectra = _import_wavespectra()
    frequency, direction = np.arange(0.04, 0.4, 0.01), np.arange(0, 360, 10.0)
    values = wf.jonswap(hs=2, tp=10, coming_from=250, spread=20).density(frequency[:, None], 270 - direction)
    array = xr.DataArray(values, {"freq": frequency, "dir": direction}, ("freq", "dir"), name="efth")
    dataset = array.expand_dims(time=[np.datetime64("2020-01-01", "ns")], site=[0]).to_dataset()
    dataset = dataset.assign(lon=("site", [3.0]), lat=("site", [50.0]))
    getattr(wavespectra.SpecDataset(dataset if kind != "funwave" else array.to_dataset()), f"to_{kind}")(
        str(tmp_path / "file")
    )
    for source in (tmp_path / "file", dataset, array):
        spectrum = wf.read_spectrum(source)
        assert spectrum.hs == pytest.approx(float(array.spec.hs(tail=False)), rel=0.01)
        assert spectrum.coming_from == pytest.approx(250, abs=0.5)


@pytest.fixture
def buoy(tmp_path):
    return written(tmp_path, "12345.data_spec", files.NDBC_REALTIME)


def test_the_default_is_the_latest_valid_record_and_is_logged(buoy, caplog):
    assert wf.read_spectrum(buoy).hs == pytest.approx(HS)
    assert any("2021-03-05T01:50" in text and level == logging.WARNING for _, level, text in caplog.record_tuples)


@pytest.mark.parametrize(
    "record",
    [
        *("2021-03-05T00:50", "2021-03-05 00:50:00", "2021-03-05T00:50:00.000Z", "2021-03-05T02:50+02:00"),
        *("2021/3/5 0:50", "202103050050", "20210305T0050", "20210305.005000", "2021 03 05 00 50", "2021030500"),
        *("5 March 2021 00:50", "Mar 5, 2021 12:50 AM", "05.03.2021 00:50", "05/03/2021 00:50", "03/05/2021 00:50"),
        *("2021-03-05T00h50Z", "2021-03-05 00:50 UTC", "2021-03-05_00:50", "2021-03-04T19:50-05:00", "2021-3-5 1:00"),
        *("Fri Mar  5 00:50:00 2021", "2021-03-05", "2021-03-05T00", "first", "1", 1, -3, np.int64(1)),
        *(dt.datetime(2021, 3, 5, 0, 50), dt.date(2021, 3, 5), np.datetime64("2021-03-05T00:50", "ns")),
    ],
)
def test_spellings_of_a_record(buoy, record):
    assert wf.read_spectrum(buoy, record=record).hs == pytest.approx(2 * HS)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"record": "2021-04-01T00:00"}, "nearest is 2021-03-05T02:50"),
        ({"record": "2021-03-05T02:50"}, "missing.*nearest valid one is 2021-03-05T01:50"),
        ({"record": "yesterday"}, "not a time"),
        ({"record": "March 2021"}, "not a time"),
        ({"record": 4}, "4 records"),
        ({"site": "harbour"}, "no site 'harbour'.*12345"),
    ],
)
def test_choices_that_are_not_there(buoy, options, message):
    with pytest.raises(wf.InputError, match=message):
        wf.read_spectrum(buoy, **options)


def test_a_date_that_fits_two_records_is_refused(tmp_path):
    path = written(tmp_path, "buoy", files.NDBC_REALTIME.replace("2021 03 05 01", "2021 05 03 00"))
    with pytest.raises(wf.InputError, match="2021-03-05 or 2021-05-03"):
        wf.read_spectrum(path, record="05/03/2021 00:50")


def test_a_far_position_is_refused(tmp_path):
    files.model_dataset().assign(latitude=40.0, longitude=-70.0).to_netcdf(tmp_path / "a.nc")
    with pytest.raises(wf.InputError, match="latitude first"):
        wf.read_spectrum(tmp_path / "a.nc", site="-70,40")


def test_wavespectra_is_imported_only_when_needed_and_leaves_logging_alone(tmp_path):
    files.model_dataset().to_netcdf(tmp_path / "a.nc")
    script = """import logging, sys, wavefield
wavefield.load(sys.argv[1])
assert not {"wavespectra", "matplotlib", "vispy"} & set(sys.modules)
wavefield.load(sys.argv[2])
print("wavespectra" in sys.modules, logging.root.handlers, logging.root.level)"""
    command = [sys.executable, "-c", script, tmp_path / "a.nc", written(tmp_path, "buoy", files.TRIAXYS)]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.stdout == "True [] 30\n", result.stderr
