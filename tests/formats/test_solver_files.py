"""Gauge files as flow solvers write them, and other tables that are ragged, padded or loosely labelled."""

import math

import numpy as np
import pytest
import scipy.io
import xarray as xr
from sample_files import DENSITY, FREQUENCY, HS, written

import wavefield as wf
from wavefield.formats.load import open_source

TIME = np.arange(1, 81) / 10


def wave(time):
    return 0.05 * np.cos(np.pi * time)


def rows(layout, time=TIME):
    """The second gauge has the wave, and the first has another."""
    return "".join(layout.format(f"{t:.9g}", f"{wave(2 * t):.7f}", f"{wave(t):.7f}") + "\n" for t in time)


def assert_is_the_wave(sea, time=TIME, within=1e-7):
    eta = np.cos(np.outer(time, sea.omega) + np.radians(sea.phase)) @ sea.amplitude
    assert eta == pytest.approx(wave(time), abs=within)


def said(source, words):
    return any(words in note for note in source.notes)


@pytest.mark.parametrize(
    ("header", "layout"),
    [
        ('TITLE="gauges"\nVARIABLES = "time" "G1" "G2"', " {} {} {}"),
        ('variables="t","G1","G2"\nZONE T="run 1", I=80, F=POINT', "{} {} {}"),
        ("# Location 0 : (1 0 0.5)\n# G1 : the first\n# Location 0\n# Time G1 G2", "{}\t{}\t{}"),
        ("# Location    \t0    \t0\n# Time    \tG1    \tG2    ", "{}    \t{}    \t{}"),
        ("time （s）,G1 （m）,G2 （m）", "{},{},{}"),
        ("# time, G1, G2", "{} {} {}"),
        ("gauges:  2\n\nx_coord   y_coord\n1\t 3\t 0.5\n2\t 6\t 0.5\n\ntime\t G1\t G2", "{}\t{}\t{}\t"),
        ("Time\tG1\tG2\n-1\t3\t6\n-2\t0\t0\n-3\t0.1\t0.1", "{}\t{}\t{}"),
        ("time (s),G1 (m),G2 (m),G3 (m)", "{},{},{},"),
    ],
)
def test_a_solvers_gauge_is_found_by_its_name(tmp_path, header, layout):
    source = open_source(written(tmp_path, "gauges.dat", f"{header}\n{rows(layout)}"), column="G2")
    assert_is_the_wave(source.sea)
    assert said(source, "coordinates") == ("\n-1" in header)


def test_a_name_that_two_gauges_share_needs_a_number(tmp_path):
    path = written(tmp_path, "height.dat", "# Time hL hL\n" + rows("{}\t{}\t{}"))
    with pytest.raises(wf.InputError, match=r"names several.* 2 'hL', 3 'hL'"):
        wf.load(path, column="hL")
    assert_is_the_wave(wf.load(path, column=3))


def test_a_title_that_mentions_time_names_no_gauge(tmp_path):
    with pytest.raises(wf.InputError, match=r"by number or name: 2, 3$"):
        wf.load(written(tmp_path, "gauges.dat", "# gauge time series\n" + rows("{}\t{}\t{}")))


@pytest.mark.parametrize(
    "steps",
    [
        0.05 + 0.02 * np.sin(np.arange(160)),
        np.minimum(1e-4 * 1.2 ** np.arange(300), 0.03),  # growing from a cautious start
        0.004 * 1.2 ** (np.arange(400) % 14),  # cut back again and again
        np.r_[np.full(50, 0.05), np.geomspace(0.05, 0.01, 9), np.full(500, 0.01)],  # long until the flow picks up
    ],
)
@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")
def test_a_varying_step_is_resampled_aloud(tmp_path, steps):
    time = np.r_[0, np.cumsum(steps)] * 8 / (steps.sum() + steps.mean())
    source = open_source(written(tmp_path, "run.csv", "time,other,eta\n" + rows("{},{},{}", time)))
    assert_is_the_wave(source.sea, np.linspace(0.5, 7.5, 99), within=3e-5)
    assert said(source, "its time step varies")


def test_a_varying_step_does_not_hide_a_gap(tmp_path):
    time = np.cumsum(0.05 + 0.02 * np.sin(np.arange(160)))
    with pytest.raises(wf.InputError, match="a gap at row 82"):
        wf.load(written(tmp_path, "run.csv", "time,other,eta\n" + rows("{},{},{}", np.delete(time, range(80, 90)))))


def test_a_very_short_step_is_in_seconds_if_the_waves_are(tmp_path):
    path = written(tmp_path, "run.csv", "time,other,eta\n" + rows("{},{},{}", np.arange(12_500) * 1.6e-4))
    assert_is_the_wave(wf.load(path, cutoff=2))


def test_a_clock_needs_no_leading_zeros(tmp_path):
    lines = "".join(f"2023-5-2 9:{(56 + n // 4) // 60}:{(56 + n // 4) % 60},{wave(n / 4):.7f}\n" for n in range(32))
    path = written(tmp_path, "log.csv", f"DateTime,eta\n{lines}")
    assert_is_the_wave(wf.load(path, rate=4))
    with pytest.raises(wf.InputError, match=r"share their time stamps.*--rate"):
        wf.load(path)


def test_rows_of_zeros_that_pad_an_array_are_left_out(tmp_path):
    array = np.column_stack([FREQUENCY, DENSITY])
    scipy.io.savemat(tmp_path / "padded.mat", {"spectrumData": np.pad(array, ((0, 4), (0, 0)))})
    source = open_source(tmp_path / "padded.mat", components=8)
    assert source.spectrum.hs == pytest.approx(HS) and said(source, "rows of zeros")
    ending_at_zero = written(tmp_path, "lead.csv", "time,eta\n-3,0.1\n-2,0\n-1,-0.1\n0,0\n")
    assert said(open_source(ending_at_zero), "4 samples")


def test_moordyn_may_leave_out_any_heading(tmp_path):
    sea = wf.load(written(tmp_path, "waves.txt", "0 0 0\n0.6\t0.3 0 0.5\n0.9 0 0.4\n"))
    assert sea.amplitude == pytest.approx([0.3, 0.4]) and sea.heading == pytest.approx([math.degrees(0.5), 0])


def test_a_direction_that_is_always_zero_needs_no_convention(tmp_path):
    source = open_source(written(tmp_path, "waves.csv", "omega,a,theta\n0.6,1,0\n0.8,0.5,0\n"))
    assert not source.sea.heading.any() and said(source, "assumed heading 0")
    with pytest.raises(wf.InputError, match="which way it points"):
        wf.load(written(tmp_path, "waves.csv", "omega,a,theta\n0.6,1,0\n0.8,0.5,10\n"))


def test_a_density_whose_unit_lacks_its_slash(caplog):
    data = xr.Dataset({"ENERGY": ("frequency", DENSITY, {"units": "m2 Hz"})}, {"frequency": FREQUENCY})
    assert wf.read_spectrum(data).hs == pytest.approx(HS) and "mean per Hz" in caplog.text


def test_each_record_may_have_its_own_frequencies(tmp_path):
    bands = [[*FREQUENCY, np.nan], [*(2 * np.array(FREQUENCY)), np.nan], [np.nan] * 4]
    dims, times = ("time", "frequency"), np.array(["2024-03-01", "2024-03-02", "2024-03-03"], dtype="M8[ns]")
    density = (dims, np.tile([*DENSITY, np.nan], (3, 1)), {"units": "m2 s"})
    xr.Dataset({"density": density}, {"time": times, "frequency": (dims, bands)}).to_netcdf(tmp_path / "buoy.nc")
    assert wf.read_spectrum(tmp_path / "buoy.nc", record=0).hs == pytest.approx(HS)
    assert wf.read_spectrum(tmp_path / "buoy.nc").hs == pytest.approx(math.sqrt(2) * HS)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("FoamFile\n{\n  object waveDict;\n}\nwaveHeights\n2\n(\n0.1\n0.2\n);\n", "OpenFOAM dictionary"),
        ("inlet\n{\n  waveModel StokesII;\n  waveHeight 0.1;\n}\n", "OpenFOAM dictionary"),
        ("1 - NumFreq\n8 - PeakPeriod\n0.125 - Freq\n", "FUNWAVE"),
    ],
)
def test_a_solvers_settings_are_named(tmp_path, text, kind):
    with pytest.raises(wf.InputError, match=kind):
        wf.load(written(tmp_path, "settings", text))
