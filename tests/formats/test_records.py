"""Elevation records."""

import datetime as dt

import numpy as np
import pytest
from sample_files import written

import wavefield as wf
from wavefield.formats.load import open_source


def elevation(sea, time):
    return np.cos(np.outer(time, sea.omega) + np.radians(sea.phase)) @ sea.amplitude


def levels(count):
    return np.round(np.random.default_rng(0).normal(0, 0.01, count), 5)


def table(folder, times, eta, header="time,eta", name="record.csv"):
    return written(folder, name, header + "\n" + "".join(f"{t},{e}\n" for t, e in zip(times, eta, strict=True)))


@pytest.mark.parametrize("count", [4, 63, 64])
@pytest.mark.parametrize("start", [0, -7.5, 1000.25])
def test_the_sea_passes_through_every_sample(tmp_path, count, start):
    time, eta = start + 0.5 * np.arange(count), 3 + levels(count)
    sea = wf.load(table(tmp_path, time, eta), depth=5)
    assert sea == wf.Sea.from_record(time, eta, depth=5)
    assert elevation(sea, time) == pytest.approx(eta - eta.mean(), abs=1e-11)


def test_a_measured_record(data):
    path = data / "records/anglet_A.csv"
    time, eta = np.loadtxt(path, delimiter=",", skiprows=1).T
    sea = wf.load(path, depth=7.238)
    assert sea.hs == pytest.approx(2.29, abs=0.005)
    assert elevation(sea, time[::257]) == pytest.approx(eta[::257] - eta.mean(), abs=1e-9)


@pytest.mark.parametrize(
    ("rate", "spelling"),
    [(1.28, ".2f"), (1.28, ".1f"), (2.56, ".3f"), (3, ".2f"), (8, ".2f"), (4, ".1f"), (1.28, ".5g")],
)
def test_rounded_times_give_the_true_rate(tmp_path, rate, spelling):
    time, eta = np.arange(1500) / rate, levels(1500) / 10
    sea = wf.load(table(tmp_path, [format(t, spelling) for t in time], eta))
    assert elevation(sea, time[::7]) == pytest.approx(eta[::7] - eta.mean(), abs=1e-10)


def test_single_precision_times():
    time = (20_000 + 0.05 * np.arange(2000)).astype(np.float32)
    assert wf.Sea.from_record(time, levels(2000) / 100).omega[-1] == pytest.approx(np.pi / 0.05, rel=1e-9)


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("time,eta", "%Y-%m-%dT%H:%M:%S.%fZ"),
        ("Timestamp (UTC),Elevation (m)", "%Y-%m-%d %H:%M:%S.%f+02:00"),
        ("time,eta", "%d/%m/%Y %H:%M:%S.%f"),
        ("time,eta", "%m/%d/%Y %I:%M:%S.%f %p"),
        ("date,time,eta", "%d.%m.%Y,%H:%M:%S.%f"),
        ("time,eta", "%H:%M:%S.%f"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_time_stamps_across_midnight_count_from_the_first(tmp_path, header, spelling, order):
    time, eta = 0.5 * np.arange(40), levels(40)
    stamps = [(dt.datetime(2021, 3, 4, 23, 59, 50) + dt.timedelta(seconds=t)).strftime(spelling) for t in time]
    assert wf.load(table(tmp_path, stamps[::order], eta[::order], header)) == wf.Sea.from_record(time, eta)


def test_numpy_dates():
    stamps = np.datetime64("2021-03-04") + np.arange(16) * np.timedelta64(500, "ms")
    assert wf.Sea.from_record(stamps, levels(16)) == wf.Sea.from_record(0.5 * np.arange(16), levels(16))


@pytest.mark.parametrize(
    ("time", "message"),
    [
        (np.delete(np.arange(40), 20) / 10, "a gap at row 23"),
        (np.round(np.delete(np.arange(40), 20) / 1.28, 2), "a gap at row 23"),
        (np.delete(np.arange(40), 1), "a gap at row 4"),
        (np.insert(np.arange(40), 20, 19), "repeated or earlier time at row 23"),
        (np.arange(40) / 2 + 0.1 * (np.arange(40) == 20), "uneven step at row 23"),
        (np.arange(40) * 2 + (np.arange(40) >= 20), "uneven step at row 23"),
        (np.round(np.cumsum(np.where(np.arange(400) < 200, 0.5, 0.505)), 3), "step changes near row 202"),
        (np.arange(40) // 4, "enough decimals"),
        (44000 + np.arange(40) / 86400, r"time \(days\)"),
        (1.6e12 + 250 * np.arange(40), r"time \(ms\)"),
        (np.arange(3), "at least 4 samples"),
    ],
)
def test_faults_in_time_name_the_files_row(tmp_path, time, message):
    with pytest.raises(wf.InputError, match=message):
        wf.load(table(tmp_path, time, levels(len(time)), "A title\ntime,eta"))


@pytest.mark.parametrize("mark", ["", "NaN", "-999", "9999.0"])
def test_a_missing_sample_names_its_row(tmp_path, mark):
    with pytest.raises(wf.InputError, match="row 7 has"):
        wf.load(table(tmp_path, range(20), [*levels(5), mark, *levels(14)]))


def test_a_gauge_of_another_name_is_taken_only_if_it_can_be_an_elevation(tmp_path):
    sea = wf.load(table(tmp_path, range(20), 1000 * levels(20), "time,WG1 (mm)"))
    assert sea.hs == pytest.approx(wf.Sea.from_record(range(20), levels(20)).hs)
    for header, values in (("time,hs", 2 + levels(20)), ("time,u (m/s)", levels(20))):
        with pytest.raises(wf.InputError, match="not a sea"):
            wf.load(table(tmp_path, range(20), values, header))


def test_an_elev_file_is_one_period_with_its_settings(tmp_path):
    time = np.arange(41) / 2
    title = "# SeaState: WaveMod=5 WtrDpth=30 WtrDens=1000 Gravity=9.81 WaveDir=-20"
    sea = wf.load(table(tmp_path, time, np.cos(2 * np.pi * time / 10), title, "sea.Elev"))
    assert (sea.amplitude[1], sea.omega[1], sea.heading[1]) == pytest.approx((1, 2 * np.pi / 10, -20))
    assert (sea.depth, sea.density, sea.gravity) == (30, 1000, 9.81)


@pytest.mark.parametrize(("title", "depth"), [("Water depth: 20 ft", 6.096), ("Sensor depth: 2 m", np.inf)])
def test_depth_in_a_title(tmp_path, title, depth):
    assert wf.load(table(tmp_path, range(20), levels(20), f"{title}\ntime,eta")).depth == pytest.approx(depth)


def test_a_step_between_a_records_ends_is_noted(tmp_path):
    time = np.arange(0, 62, 0.25)
    for period, noted in ((6.2, False), (8.3, True)):
        path = tmp_path / f"{period}.csv"
        path.write_text("time,eta\n" + "".join(f"{t},{np.cos(2 * np.pi * t / period)}\n" for t in time))
        assert any("ends differ by 1.9 m" in note for note in open_source(path).notes) == noted
