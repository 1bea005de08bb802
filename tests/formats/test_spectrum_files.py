"""Real buoys' and models' files against known values, and made-up files in their layouts."""

import gzip
import shutil

import numpy as np
import pytest

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.formats.spectra.library import _import_wavespectra

KNOWN = [
    ("ndbc_realtime/41010.data_spec", "2020-06-01T00:50", 0.818, 8.33, 94.9),
    ("ndbc_historical/41010w2019part.txt.gz", "2019-02-06T00:40", 1.902, 9.09, 27.3),
    ("ndbc_historical/44004w2000.txt", "2000-01-01T00:00", 1.289, 7.69, None),
    ("ndbc_netcdf/42098w9999.nc", "2015-06-09T22:00", 0.244, 3.70, 182.1),
    ("swan/swanfile.spec", "2016-10-11T00:00", 1.716, 13.57, 250.1),
    ("swan/P1.SP1", None, 1.602, 10.91, 298.8),
    ("ww3/ww3file.nc", "2014-12-01T00:00", 0.743, 13.71, 209.6),
    ("ww3/ww3station.spec", "2022-09-12T06:00", 1.157, 13.57, 113.5),
    ("era5/era5file.nc", "2019-12-01T00:00", 4.600, 13.51, 15.4),
    ("spotter/spotter_20180214.json", "2018-02-14T01:27:19", 1.622, 10.24, 349.2),
    ("spotter/spotter_20210929.csv", "2021-09-25T16:12:01", 1.026, 11.38, 283.9),
    ("triaxys/triaxys.DIRSPEC", "2018-01-31T21:00", 3.413, 11.11, 230.8),
    ("triaxys/triaxys.NONDIRSPEC", "2018-01-31T21:00", 3.435, 11.11, None),
    ("datawell/buoy}2024-09-09T01h15Z.spt", None, 0.849, 6.25, 219.7),
]


@pytest.mark.parametrize(("name", "record", "hs", "tp", "coming_from"), KNOWN)
def test_known_values(data, name, record, hs, tp, coming_from):
    source = open_source(data / "spectra" / name, record=record)
    assert (source.spectrum.hs, source.sea.hs) == pytest.approx((hs, hs), rel=0.003)
    assert source.spectrum.tp == pytest.approx(tp, abs=0.01)
    assert ("heading" in source.assumed) == (coming_from is None)
    assert source.spectrum.coming_from == pytest.approx(coming_from or 270, abs=0.5)
    assert set(source.assumed) <= {"depth", "site", "current", *(() if coming_from else ("heading", "spread"))}


@pytest.mark.parametrize(
    ("name", "coming_from", "spread", "doubts"),
    [
        ("cdip.nc", 240, 22.5, set()),
        ("ecmwf_36_directions.nc", 240, 22.5, set()),
        ("ecmwf_forecast_steps.nc", 240, 22.5, set()),
        ("sofar_variance_density.nc", 240, 22.5, set()),
        ("swan_1d.nc", 240, 22.5, set()),
        ("swan_scaled.nc", 240, 22.5, set()),
        ("wwm_station.nc", 240, 22.5, set()),
        ("swan_1d_power_spread.sp1", 240, 17.1, set()),
        ("swan_sector_one_negative_bin.spec", 240, 15.7, {"negative bins"}),
        ("unstated_direction.nc", 240, 22.5, {"heading"}),
        ("wam_nora3.nc", 240, 22.5, {"heading", "hs"}),
        ("ww3_1d_th1m_disagrees.nc", 180, 20, {"heading"}),
    ],
)
def test_layouts_with_an_hs_of_two_metres(data, name, coming_from, spread, doubts):
    source = open_source(data / "inputs" / name, record="first", depth=50)
    assert source.spectrum.hs == pytest.approx(2, abs=0.003)
    assert (source.spectrum.coming_from, source.spectrum.spread) == pytest.approx((coming_from, spread), abs=0.06)
    assert set(source.assumed) == doubts


@pytest.mark.parametrize(("name", "record", "hs"), [row[:3] for row in KNOWN if not row[0].endswith(".gz")])
def test_a_file_is_known_by_content_when_gzipped_and_renamed(data, tmp_path, name, record, hs):
    (tmp_path / "download").write_bytes(gzip.compress((data / "spectra" / name).read_bytes(), 1))
    assert wf.read_spectrum(tmp_path / "download", record=record).hs == pytest.approx(hs, rel=0.003)


@pytest.mark.parametrize("name", [name for name, *_ in KNOWN if "ndbc_hist" not in name and "SP1" not in name])
def test_a_file_that_is_cut_off_is_refused(data, tmp_path, name):
    content = (data / "spectra" / name).read_bytes()
    (tmp_path / "part").write_bytes(content[: len(content) * 6 // 10])
    with pytest.raises(wf.InputError, match=r"cut off|damaged"):
        wf.read_spectrum(tmp_path / "part")


@pytest.mark.parametrize(
    ("reader", "row"), [("ww3", 6), ("ww3_station", 7), ("era5", 8), ("swan", 4), ("spotter", 9), ("triaxys", 11)]
)
def test_wavespectras_own_datasets(data, reader, row):
    name, record, hs, _, coming_from = KNOWN[row]
    dataset = getattr(_import_wavespectra(), f"read_{reader}")(str(data / "spectra" / name))
    for source in (dataset, dataset.efth):
        spectrum = wf.read_spectrum(source, record=record)
        assert (spectrum.hs, spectrum.coming_from) == (
            pytest.approx(hs, rel=0.003),
            pytest.approx(coming_from, abs=0.5),
        )


def test_historical_ndbc_keeps_its_spread_from_any_of_its_five_files(data):
    for letter in "wdijk":
        spectrum = wf.read_spectrum(data / f"spectra/ndbc_historical/41010{letter}2019part.txt.gz", record=0)
        assert spectrum.spread == pytest.approx(33.2, abs=0.1)


def test_missing_companions_are_named(data, tmp_path):
    for ending in ("data_spec", "swdir", "swr1"):
        shutil.copy(data / f"spectra/ndbc_realtime/41010.{ending}", tmp_path)
    source = open_source(tmp_path / "41010.data_spec", record="2020-06-01T00:50")
    assert source.spectrum.coming_from == pytest.approx(94.9, abs=0.1)
    assert any("41010.swdir2, 41010.swr2" in note for note in source.notes)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("ndbc_realtime/41010.spec", {}, r"summary.*\.data_spec"),
        ("swan/a111uref01.sp2", {}, "no wave energy"),
        ("swan/P1.SP1", {"record": "2020-01-01"}, "no times"),
        ("era5/era5file.nc", {"site": "36,108"}, "no wave energy at site"),
    ],
)
def test_files_that_call_for_a_message(data, name, options, message):
    with pytest.raises(wf.InputError, match=message):
        wf.load(data / "spectra" / name, **options)


def test_a_record_with_densities_but_no_directions_says_so(data):
    source = open_source(data / "spectra/ndbc_netcdf/42098w9999.nc", record=0)
    assert source.sea.hs == pytest.approx(0.179, abs=0.001) and "heading" in source.assumed


def test_depth_comes_from_the_chosen_site(data):
    depths = [wf.load(data / "spectra/ww3/ww3file.nc", site=site).depth for site in (None, 1, "19.8N 92E")]
    assert depths == pytest.approx([106.587, 818.665, 818.665], abs=1e-3)


def test_openfast_components_give_seastates_elevation(data):
    sea = wf.load(data / "seastate/sea.Comp", depth=30)
    table = np.genfromtxt(data / "seastate/kinematics.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    time, x, y, eta = (table[name] for name in ("time", "x", "y", "eta"))
    along = np.outer(x, np.cos(np.radians(sea.heading))) + np.outer(y, np.sin(np.radians(sea.heading)))
    ours = np.cos(np.outer(time, sea.omega) - sea.wavenumber * along + np.radians(sea.phase)) @ sea.amplitude
    assert ours == pytest.approx(eta, abs=1e-5)
