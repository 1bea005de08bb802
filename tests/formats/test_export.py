"""Export: the command, the choice of format, and SeaState's rules for its two inputs."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import random_sea

import wavefield as wf

SPREAD = wf.jonswap(hs=3, tp=9, heading=170, spread=25)
LONG_CRESTED = wf.jonswap(hs=3, tp=9, heading=200)
STANDING = wf.Sea.from_components(amplitude=0.5, omega=1, heading=[0, 180], depth=30)


def read_comp(report):
    """The sea that SeaState builds from the file, after its checks."""
    omega, height, heading, phase = np.loadtxt(report.path, skiprows=2, ndmin=2).T
    settings = report.settings
    for real in (np.float32, np.float64):
        harmonic = omega.astype(real) / real(2 * math.pi / settings["WaveTMax"])
        assert np.abs(harmonic - np.round(harmonic)).max() <= 1e-3
    assert np.diff(np.round(harmonic), prepend=0).min() >= 1
    assert settings["WvLowCOff"] < omega.min() and omega.max() < settings["WvHiCOff"]
    assert settings["WaveMod"] == 7 and (np.abs(heading) <= 180).all()
    return wf.Sea.from_components(
        amplitude=height / 2, omega=omega, heading=heading, phase=phase, depth=settings["WtrDpth"]
    )


def read_elev(report):
    """The times, the record, and the sea that SeaState builds from it, after its checks."""
    time, eta = np.loadtxt(report.path, skiprows=2).T
    settings = report.settings
    count = math.ceil(settings["WaveTMax"] / settings["WaveDT"])
    assert len(time) == count + 1 and count % 2 == 0
    assert settings["WaveTMax"] <= float(np.float32(time[-1]))
    assert_allclose(time, settings["WaveDT"] * np.arange(count + 1), rtol=1e-12)
    half = count // 2
    for factor in range(2, 24):
        while half % factor == 0:
            half //= factor
    assert half == 1
    assert settings["WaveMod"] == 5 and -180 < settings["WaveDir"] <= 180
    water = {"heading": settings["WaveDir"], "depth": settings["WtrDpth"]}
    return time, eta, wf.Sea.from_record(time[:-1], eta[:-1], cutoff=(count - 1) / 2 / time[-1], **water)  # no Nyquist


def flow(sea, time=(0, 3.3, 50)):
    return wf.reference.probe(sea, [[0, 0, 0], [40, -25, -6]], time=time, fields=["eta", "u", "v"]).to_dataarray()


@pytest.mark.parametrize("components", [2, 1024, 6000])
def test_any_sea_fits_a_comp_file_and_the_change_is_stated(tmp_path, components):
    sea = SPREAD.realize(components, depth=40)
    report = wf.export(sea, tmp_path / "sea.Comp")
    read = read_comp(report)
    assert_allclose(flow(read), flow(report.sea), atol=1e-10)
    assert_allclose(read.amplitude, sea.amplitude)
    assert_allclose(
        np.exp(1j * np.radians([read.heading, read.phase])), np.exp(1j * np.radians([sea.heading, sea.phase]))
    )
    shift = np.abs(read.omega / sea.omega - 1)
    assert np.average(shift**2, weights=sea.amplitude**2) ** 0.5 < 1e-3
    assert f"{100 * shift.max():.2g} % at most" in report.change


def test_the_seas_drift_apart_as_fast_as_the_report_says(tmp_path):
    sea = SPREAD.realize(depth=40)
    report = wf.export(sea, tmp_path / "sea.Comp")
    time = float(report.change.split()[-2]) + np.arange(-200, 200)
    before, after = (wf.reference.probe(one, [0, 0, 0], time=time).eta for one in (sea, report.sea))
    assert float((after - before).std()) == pytest.approx(0.1 * sea.hs / 4, rel=0.3)


@pytest.mark.parametrize(
    ("sea", "duration"),
    [
        (SPREAD.realize(depth=40, repeat_period=3600), 3600),
        (SPREAD.realize(20, depth=40, repeat_period=123.4), 123.4),
        (wf.Sea.regular(height=1, period=8.2, depth=40), 8.2),
        (wf.Sea.from_components(amplitude=[1, 0.5, 0.2, 0], omega=np.pi / np.array([4, 5, 4, 1.7]), depth=40), 40),
    ],
)
def test_a_sea_that_repeats_is_unchanged(tmp_path, sea, duration):
    report = wf.export(sea, tmp_path / "sea.Comp")
    assert (report.settings["WaveTMax"], report.change) == (duration, "The sea is unchanged.")
    assert_allclose(flow(read_comp(report)), flow(sea), atol=1e-10)


def test_we_write_the_rows_that_seastate_read(data, tmp_path):
    rows = np.loadtxt(data / "seastate/sea.Comp", skiprows=1)
    sea = wf.Sea.from_components(amplitude=rows[:, 1] / 2, omega=rows[:, 0], heading=rows[:, 2], phase=rows[:, 3])
    report = wf.export(sea, tmp_path / "sea.Comp")
    assert_allclose(np.loadtxt(report.path, skiprows=2), rows, rtol=0, atol=1e-10)
    assert report.settings["WaveTMax"] == 200


def test_deep_water_gets_a_depth_that_matches(tmp_path):
    report = wf.export(SPREAD.realize(repeat_period=600), tmp_path / "sea.Comp")
    assert "deep water" in str(report)
    assert_allclose(flow(read_comp(report)), flow(report.sea), atol=1e-6)


def test_a_given_duration_parts_waves_of_one_frequency(tmp_path):
    read = read_comp(wf.export(STANDING, tmp_path / "sea.Comp", duration=3600))
    assert_allclose(read.omega, 1, atol=2 * math.pi / 3600)
    assert sorted(read.heading) == [0, 180]


@pytest.mark.parametrize(
    "options", [{}, {"duration": 1003, "time_step": 0.25}, {"duration": 333.3}, {"duration": 700, "time_step": 0.7}]
)
def test_an_elev_file_is_the_record_at_the_origin(tmp_path, options):
    sea = LONG_CRESTED.realize(64, depth=40)
    report = wf.export(sea, tmp_path / "sea.Elev", **options)
    time, eta, read = read_elev(report)
    assert time[-1] == options.get("duration", 3600)
    assert time[1] == pytest.approx(options.get("time_step", 0.25), rel=0.01)
    assert_allclose(eta, wf.reference.probe(sea, [0, 0, 0], time=time).eta, atol=1e-10)
    assert_allclose(flow(read), flow(report.sea), atol=1e-9)
    assert (report.settings["WvKinFile"], report.settings["WaveDir"]) == ("sea", -160)


def test_the_error_of_wrapping_a_record_is_stated(tmp_path):
    sea = wf.Sea.regular(height=2, period=8, depth=40)
    report = wf.export(sea, tmp_path / "sea.Elev", duration=100)
    there, time = [wf.Wave(period=8, depth=40).wavelength, 0, 0], read_elev(report)[0][:-1]
    true, held = (wf.reference.probe(one, there, time=time).eta for one in (sea, report.sea))
    assert f"up to {abs(true - held).max().item():.2g} m near the ends" in report.change


@pytest.mark.parametrize(
    "sea", [LONG_CRESTED.realize(depth=40, repeat_period=300), wf.Sea.regular(height=1, period=8.2, depth=40)]
)
def test_an_elev_file_holds_a_repeating_sea_everywhere(tmp_path, sea):
    report = wf.export(sea, tmp_path / "sea.Elev")
    assert report.change == "The sea is unchanged."
    assert_allclose(flow(read_elev(report)[2]), flow(sea), atol=1e-9)


def test_a_measured_record_is_written_as_it_was_measured(data, tmp_path):
    time, eta = np.loadtxt(data / "records/anglet_A.csv", delimiter=",", skiprows=1, max_rows=4096, unpack=True)
    wf.export(wf.Sea.from_record(time, eta, depth=7.238), tmp_path / "sea.Elev", time_step=0.25)
    assert_allclose(np.loadtxt(tmp_path / "sea.Elev", skiprows=2)[:-1].T, [time, eta - eta.mean()], atol=1e-9)


@pytest.mark.parametrize("name", ["sea.swd", "sea.Comp", "sea.Elev", "sea.csv", "SEA.TOML", "wave_frequencies.txt"])
def test_a_sea_with_no_energy(tmp_path, name):
    assert wf.export(wf.jonswap(hs=0, tp=8).realize(8), tmp_path / name).sea.hs == 0
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("sea", "name", "options", "message"),
    [
        (random_sea(), "sea.nc", {}, "cannot tell a format from the name 'sea.nc'.*swd"),
        (random_sea(), "sea.swd", {"duration": 60}, "duration and time_step are for .Comp and .Elev"),
        (random_sea(), "sea.Comp", {"duration": 0}, "duration must be above 0"),
        (random_sea(), "sea.Comp", {"duration": 1e9}, "too long"),
        (random_sea(), "sea.Elev", {}, "long-crested.*export it as .Comp"),
        (SPREAD, "sea.swd", {}, r"call .realize\(\)"),
        (SPREAD.realize(), "sea.Comp", {"duration": 3600}, "14400 s or none, use about 256 components"),
        (STANDING, "sea.Comp", {}, "one heading for each frequency.*swd"),
        (STANDING, "sea.Elev", {}, "long-crested"),
        (LONG_CRESTED.realize(), "sea.Elev", {"time_step": 2}, "misses this sea's shortest waves; give less than 0.75"),
        (LONG_CRESTED.realize(), "sea.Elev", {"duration": 1e8}, "from 4 to 2,000,000"),
    ],
)
def test_a_refusal_gives_the_remedy_and_keeps_the_earlier_file(tmp_path, sea, name, options, message):
    (tmp_path / name).write_text("earlier")
    with pytest.raises(wf.InputError, match=message):
        wf.export(sea, tmp_path / name, **options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_the_command_prints_the_settings_and_the_change(cli, tmp_path):
    result = cli("export", "--hs", 3, "--tp", 9, "--spread", 25, "--depth", 40, "-o", tmp_path / "sea.Comp")
    assert (result.status, result.err) == (0, "")
    words = " ".join(result.out.split())
    for expected in ("WaveMod 7", 'WvKinFile "sea.Comp"', "WaveTMax 14400", "WtrDpth 40", "Frequencies moved by 0.0"):
        assert expected in words
    assert len(np.loadtxt(tmp_path / "sea.Comp", skiprows=2)) == 1024


@pytest.mark.parametrize("suffix", ["swd", "Comp", "Elev", "csv", "toml"])
def test_what_is_exported_loads_again(tmp_path, suffix):
    sea = wf.jonswap(hs=3, tp=9).realize(depth=40, repeat_period=120)
    back = wf.load(wf.export(sea, tmp_path / f"sea.{suffix}").path, depth=40)
    assert_allclose(flow(back), flow(sea), atol=1e-5)


@pytest.mark.parametrize(
    "arguments", [["-o", "sea.mp4"], ["-o", "missing/sea.swd"], ["-o", "a.Elev", "--spread", 9], []]
)
def test_the_command_refuses_with_one_message(cli, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    result = cli("export", "--hs", 2, "--tp", 8, *arguments)
    assert (result.status, result.out, result.err.count("error:")) == (2, "", 1)
    assert not any(tmp_path.iterdir())
