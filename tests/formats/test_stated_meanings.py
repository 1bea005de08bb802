"""What a file says about its numbers changes the sea: their frame, their quality, their sign and their water."""

import math

import numpy as np
import pytest
import sample_files as files
import xarray as xr
from sample_files import DENSITY, FREQUENCY, HS, written

import wavefield as wf
from wavefield.formats.load import open_source

BANDS = 0.08 * 1.02 ** np.arange(21)
PEAK = np.exp(-((np.arange(21) - 10) ** 2) / 8)


def said(source, words):
    return any(words in note for note in source.notes)


def mean_wavenumber(sea):
    return np.average(sea.wavenumber, weights=sea.amplitude**2)


def swan_text(folder, keyword):
    rows = "".join(f"{density} 90 5\n" for density in PEAK)
    axis = f"{keyword}\n21\n" + "\n".join(map(str, BANDS))
    quantities = "3\nVaDens\nm2/Hz\n-99\nCDIR\ndegr\n-999\nDSPRDEGR\ndegr\n-9"
    return written(
        folder, f"{keyword}.sp1", f"SWAN 1\nLOCATIONS\n1\n0 0\n{axis}\nQUANT\n{quantities}\nLOCATION 1\n{rows}"
    )


@pytest.mark.parametrize(("towards", "turn"), [(90, {}), (270, {}), (0, {}), (0, {"heading": 0})])
def test_a_spectrum_relative_to_the_current_keeps_its_wavelengths(tmp_path, towards, turn):
    path = swan_text(tmp_path, "RFREQ")
    still = open_source(path, depth=20, **turn)
    moving = open_source(path, depth=20, current=1.5, current_heading=towards, **turn)
    assert said(still, "assumed still water") and not said(moving, "assumed still water")
    k = mean_wavenumber(still.sea)
    assert mean_wavenumber(moving.sea) == pytest.approx(k, rel=3e-3)
    shift = k * 1.5 * math.cos(math.radians(towards - still.spectrum.heading)) / math.tau
    assert 1 / moving.spectrum.tm01 == pytest.approx(1 / still.spectrum.tm01 + shift, rel=2e-3)
    assert moving.sea.hs == pytest.approx(still.sea.hs, rel=1e-9)


def test_a_shifted_spectrum_still_repeats_and_drops_what_is_carried_back(tmp_path):
    path = swan_text(tmp_path, "RFREQ")
    harmonics = wf.load(path, current=1, current_heading=90, repeat_period=600).omega * 600 / math.tau
    assert harmonics == pytest.approx(np.round(harmonics), abs=1e-9)
    with pytest.raises(wf.InputError, match="carries all of its waves backwards"):
        wf.load(path, current=15, current_heading=270)
    absolute = wf.load(swan_text(tmp_path, "AFREQ"), current=1, doppler=False)
    assert wf.load(path, current=1, doppler=False) == absolute


@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")
def test_which_files_are_relative_to_the_current(tmp_path):
    def shifted(content):
        path = tmp_path / "spectrum"
        content.to_netcdf(path) if isinstance(content, xr.Dataset) else path.write_text(content)
        return said(open_source(path, current=0.1, components=8), "were shifted")

    model = files.model_dataset()
    swan = model.rename(efth="density")
    assert shifted(files.WW3) and shifted(model) and not shifted(files.SWAN_2D) and not shifted(swan)
    for word in ("true", "false"):
        assert shifted(swan.assign(density=swan.density.assign_attrs(relative_to_current=word))) == (word == "true")


def buoy(folder, flags, *, name="waveFlagPrimary", dim="time", meanings="good not_evaluated questionable bad"):
    """Two records, of which the later has twice the Hs."""
    density = (("time", "frequency"), np.outer([1, 4], DENSITY), {"units": "m2 s"})
    marks = (dim, flags, {"flag_values": [1, 2, 3, 4], "flag_meanings": meanings})
    times = np.array(["2024-03-01T00:00", "2024-03-01T00:30"], dtype="M8[ns]")
    xr.Dataset({"density": density, name: marks}, {"time": times, "frequency": FREQUENCY}).to_netcdf(folder / "buoy.nc")
    return folder / "buoy.nc"


def test_a_record_flagged_as_bad_is_passed_over(tmp_path):
    for name, meanings in (("waveFlagPrimary", "good unknown doubt bad"), ("density_QC", "PASS NONE SUSPECT FAIL")):
        source = open_source(buoy(tmp_path, [1, 4], name=name, meanings=meanings), components=8)
        assert source.spectrum.hs == pytest.approx(HS) and said(source, "passed over 1 record flagged")
    assert wf.read_spectrum(buoy(tmp_path, [1, 4], name="wind_qc")).hs == pytest.approx(2 * HS)


@pytest.mark.filterwarnings("ignore:.*(steep|limit).*:wavefield.ValidityWarning")
def test_a_flagged_record_that_is_used_is_told_of(tmp_path):
    source = open_source(buoy(tmp_path, [1, 3]), hs=1)
    assert said(source, "marks this record as questionable") and said(source, "00:30, the latest valid one")
    for flags, options in (([4, 4], {}), ([1, 4], {"record": 1})):
        with pytest.warns(wf.ValidityWarning, match="flags this record as bad"):
            source = open_source(buoy(tmp_path, flags), hs=1, **options)
        assert said(source, "every record is flagged") == (not options) and not said(source, "valid")


def test_a_band_flagged_as_bad_is_missing(tmp_path):
    spectrum = wf.read_spectrum(buoy(tmp_path, [1, 1, 4], dim="frequency"), record=0)
    assert spectrum.hs == pytest.approx(4 * math.sqrt(0.5))


def test_a_loggers_flags_are_counted(tmp_path):
    rows = "".join(f"{t},{0.1 * math.sin(t):.3f},{4 if t == 7 else 1}\n" for t in range(44))
    source = open_source(written(tmp_path, "log.csv", f"time,WG1,QC flag\n{rows}"), column="WG1")
    assert said(source, "1 samples are flagged, from row 9")


@pytest.mark.parametrize("label", ["Dmean", "MWD (deg)", "Mean Dir"])
@pytest.mark.parametrize("angle", [240, 60, 30, 210, None])  # from and to by the compass, a heading and its opposite
def test_a_column_of_mean_directions_settles_the_moments_convention(tmp_path, label, angle):
    first, second = 0.8 * np.exp(1j * np.radians(angle or 0)), 0.5 * np.exp(2j * np.radians(angle or 0))
    moments = f",{first.real},{first.imag},{second.real},{second.imag}" if angle else ""
    rows = "".join(f"{f},{s},240{moments}\n" for f, s in zip(FREQUENCY, DENSITY, strict=True))
    spectrum = wf.read_spectrum(written(tmp_path, "buoy.csv", f"f,S,{label}{',a1,b1,a2,b2' * bool(angle)}\n{rows}"))
    assert spectrum.coming_from == pytest.approx(240, abs=0.01)
    assert spectrum.spread == pytest.approx(math.degrees(math.sqrt(0.4)) if angle else 25, abs=0.1)


@pytest.mark.parametrize(
    "cells",
    [
        ["240,,", "240,,", "240,,"],
        ["240,-0.4,-0.6928", ",-0.4,-0.6928", "240,-0.4,-0.6928"],
        ["240,,", ",,", "240,,"],
    ],
)
def test_mean_directions_serve_where_some_cells_are_empty(tmp_path, cells):
    rows = "".join(f"{f},{s},{rest}\n" for f, s, rest in zip(FREQUENCY, DENSITY, cells, strict=True))
    spectrum = wf.read_spectrum(written(tmp_path, "buoy.csv", f"f,S,Dmean,a1,b1\n{rows}"))
    assert spectrum.coming_from == pytest.approx(240, abs=0.01)


@pytest.mark.parametrize(("label", "sign"), [("Phase lag (deg)", -1), ("phase (deg lag)", -1), ("phase_lead", 1)])
def test_a_phase_lag_has_the_other_sign(tmp_path, label, sign):
    sea = wf.load(written(tmp_path, "waves.csv", f"period,amplitude,{label}\n10,1,90\n8,0.5,45\n"))
    eta = sea.amplitude @ np.cos(sea.omega + np.radians(sea.phase))
    assert eta == pytest.approx(1.088 if sign < 0 else -0.588, abs=1e-3)


def test_a_stored_tile_says_when_it_stops_tiling(cli, tmp_path):
    path = tmp_path / "tile.npz"
    assert cli("sample", "sea", "--components", "64", "--tile", "400", "--x", "0", "-o", path).status == 0
    for options in ({"depth": 20}, {"current": 0.3}, {"tp": 9}, {"heading": 10}):
        assert said(open_source(path, **options), "no longer tiles every 400 m")
    for options in ({}, {"hs": 1}, {"depth": 35}, {"current": 1, "doppler": False}, {"depth": 20, "tile": 400}):
        assert not said(open_source(path, **options), "no longer tiles")
    wf.export(wf.load("sea", components=64), tmp_path / "free.csv")
    assert not said(open_source(tmp_path / "free.csv", depth=20), "no longer tiles")


def test_the_waters_density_can_be_given_and_is_asked_for_in_a_flume(tmp_path):
    def record(height, period):
        rows = "".join(f"{n * period / 8},{height / 2 * math.cos(n * math.pi / 4)}\n" for n in range(32))
        return written(tmp_path, "gauge.csv", f"time,eta\n{rows}")

    assert wf.load("sea", density=1000, components=8).density == 1000 and wf.load("flume", density=1025).density == 1025
    assert not said(open_source(record(2, 8)), "--density") and said(open_source(record(0.1, 2)), "--density 1000")
    scene = written(tmp_path, "flume.toml", '[water]\ndensity = 1000\n[file]\npath = "gauge.csv"\n')
    for source in (open_source(record(0.1, 2), density=1000), open_source(scene)):
        assert source.sea.density == 1000 and not said(source, "--density")
