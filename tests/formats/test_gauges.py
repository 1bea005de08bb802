"""Records as tanks, loggers and buoys write them: gauges, rates, gaps, pressure, tides and noise."""

import ast
import datetime as dt
import re

import numpy as np
import pytest
from sample_files import written

import wavefield as wf
from wavefield.base.cutoff import Band
from wavefield.formats.load import open_source
from wavefield.seas.record import analyse_record

TIME = np.arange(80) / 2
ETA = np.round(0.6 * np.cos(2 * np.pi * TIME / 10) + 0.3 * np.sin(2 * np.pi * TIME / 5), 2)
TRUTH = wf.Sea.from_record(TIME, ETA)


def csv(folder, header, *columns, name="record.csv"):
    rows = "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))
    return written(folder, name, header + "\n" * bool(header) + rows)


def elevation(sea, time):
    return np.cos(np.outer(time, sea.omega) + np.radians(sea.phase)) @ sea.amplitude


def assert_is_the_record(sea, rate=2):
    assert elevation(sea, np.arange(80) / rate) == pytest.approx(ETA - ETA.mean(), abs=1e-9)


def said(source, words):
    return any(words in note for note in source.notes)


@pytest.mark.parametrize("column", ["WG2", "wg2 [cm]", "3", 3])
def test_a_gauge_is_chosen_by_name_or_number(tmp_path, column):
    path = csv(tmp_path, "Time [s],WG1 [m],WG2 [cm],u [m/s]", TIME, -ETA, 100 * ETA, ETA)
    assert_is_the_record(wf.load(path, column=column))


@pytest.mark.parametrize("column", [None, "WG9", 0, 1, 4, 5, "u"])
def test_without_a_gauge_the_message_lists_them(tmp_path, column):
    path = csv(tmp_path, "Time [s],WG1 [m],WG2 [cm],u [m/s]", TIME, -ETA, 100 * ETA, ETA)
    with pytest.raises(wf.InputError, match=r"--column.* 2 'WG1 \[m\]', 3 'WG2 \[cm\]'$"):
        wf.load(path, column=column)


@pytest.mark.parametrize("header", ["", "time,1,2,3", "time,0.5,1.5,2.5", "t,A,B,C", "sec,north gauge,b1,eta_2"])
def test_gauges_of_any_names(tmp_path, header):
    path = csv(tmp_path, header, TIME, -ETA, 2 * ETA, ETA)
    with pytest.raises(wf.InputError, match="several gauges"):
        wf.load(path)
    assert_is_the_record(wf.load(path, column=4))


def test_a_bad_first_row_is_not_taken_for_the_header(tmp_path):
    with pytest.raises(wf.InputError, match="row 2 has 'n/a' for time"):
        wf.load(csv(tmp_path, "time,WG1,WG2,WG3", ["n/a", *TIME[1:]], ETA, ETA, ETA), column=2)


def test_the_flags_reach_the_reader(cli, tmp_path):
    path = csv(tmp_path, "a_cm,b_cm", 0 * ETA, 100 * ETA)
    output = tmp_path / "sea.csv"
    assert cli("export", path, "--column", "b", "--rate", "2", "--cutoff", "0:1", "-o", output).status == 0
    assert_is_the_record(wf.load(output))


@pytest.mark.parametrize(
    ("header", "size"),
    [
        ("", 1),
        ("t,y", 1),
        ("time,gauge1_ft", 0.3048),
        ("time,probe mm raw", 0.001),
        ("time,WG_in", 1),
        ("Units = feet\ntime,elevation", 0.3048),
        ("All levels in cm\ntime,WG1", 0.01),
        ("Units: feet\ntime,eta (cm)", 0.01),
        ("Water depth (ft): 200\nFt. Pierce, 30 cm from the wall\ntime,eta", 1),
    ],
)
def test_a_unit_counts_wherever_it_is_stated(tmp_path, header, size):
    source = open_source(csv(tmp_path, header, TIME, ETA / size))
    assert_is_the_record(source.sea)
    assert any(re.search("assumed units: .*m for", note) for note in source.notes) == (size == 1)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("time,pressure", "--sensor-z"),
        ("time,PT1 (kPa)", "--sensor-z"),
        ("Units: dbar\ntime,channel", "--sensor-z"),
        ("time,velocity", "not a sea"),
        ("time,Force_1", "not a sea"),
        ("time,WG1 (V)", "not a sea"),
        ("Levels in cm, or in ft\ntime,eta", "mentions cm and ft"),
    ],
)
def test_what_may_be_no_elevation_in_metres_is_refused(tmp_path, header, message):
    with pytest.raises(wf.InputError, match=message):
        wf.load(csv(tmp_path, header, TIME, ETA))


@pytest.mark.parametrize("header", ["", "eta", "Run 3\nWG1 (m)"])
@pytest.mark.parametrize("mark", ".,")
def test_one_column_needs_a_rate(tmp_path, header, mark):
    path = csv(tmp_path, header, [str(level).replace(".", mark) for level in ETA])
    assert wf.load(path, rate=2) == TRUTH
    with pytest.raises(wf.InputError, match="--rate"):
        wf.load(path)


def test_a_rate_in_the_title_or_beside_coarse_times(tmp_path):
    assert wf.load(csv(tmp_path, "Sampling rate: 2 Hz\neta", ETA)) == TRUTH
    coarse = csv(tmp_path, "time,eta", TIME // 1, ETA)
    assert wf.load(coarse, rate=2) == TRUTH
    with pytest.raises(wf.InputError, match="do not keep to 4"):
        wf.load(coarse, rate=4)
    with pytest.raises(wf.InputError, match="may be missing after row 5"):
        wf.load(csv(tmp_path, "", [*ETA[:5], "", *ETA[6:]]), rate=2)


def test_datawell_displacements(tmp_path):
    heave = np.round(100 * ETA).astype(int)
    path = csv(tmp_path, "", [0] * 79 + [2], heave, -heave, heave // 2, name="buoy.raw")
    source = open_source(path)
    assert_is_the_record(source.sea, rate=1.28)
    assert "1.28" in source.assumed["rate"] and said(source, "1 samples are flagged, from row 80")
    assert_is_the_record(wf.load(path, rate=2))


def test_spotter_displacements(tmp_path):
    header = "millis,GPS_Epoch_Time(s),outx(mm),outy(mm),outz(mm)"
    path = csv(tmp_path, header, 1000 * TIME, 1.6e9 + 0.4 + TIME, -ETA, ETA, 1000 * ETA, ["I"] * 3 + [""] * 77)
    path.write_text(path.read_text() + "40000,1600000040.4,-8")  # the buoy was switched off
    source = open_source(path)
    assert_is_the_record(source.sea)
    assert said(source, "3 samples are flagged") and said(source, "left out 1 rows")

    stamps = [dt.datetime(2021, 2, 28, 23, 59, 50) + dt.timedelta(seconds=t) for t in TIME]
    calendar = [f"{stamp:%Y,%m,%d,%H,%M,%S},{stamp.microsecond // 1000}" for stamp in stamps]
    header = "# year,month,day,hour,min,sec,msec, x (m), y(m), z(m)"
    assert wf.load(csv(tmp_path, header, calendar, -ETA, 2 * ETA, ETA)) == TRUTH


def test_a_gap_is_given_with_its_extent_and_a_stretch_can_be_taken(tmp_path):
    path = csv(tmp_path, "time,eta", TIME, np.where((TIME >= 5) & (TIME < 8), np.nan, ETA))
    extent = "row 12 has 'nan', and 6 samples are missing up to row 17.*t = 4.5 and 8 s.*--record 1, from 8 to 39.5 s"
    with pytest.raises(wf.InputError, match=extent):
        wf.load(path)
    assert wf.load(path, record=1) == wf.load(path, record="last") == wf.Sea.from_record(TIME[16:], ETA[16:])
    with pytest.raises(wf.InputError, match="no record 2"):
        wf.load(path, record=2)
    bursts = csv(tmp_path, "time,eta", np.r_[TIME, 3600 + TIME], np.r_[ETA, -ETA])
    assert wf.load(bursts, record="first") == TRUTH


@pytest.fixture(scope="module")
def submerged():
    """A sea, and the oracle's pressure (Pa) 9.5 m down, with the still water's."""
    drawn = wf.jonswap(hs=1, tp=10).realize(40, depth=10, repeat_period=200)
    kept = drawn.omega < 1.6
    waves = {name: getattr(drawn, name)[kept] for name in ("amplitude", "omega", "phase")}
    sea = wf.Sea.from_components(**waves, depth=10, density=1000)
    time = np.arange(800) / 4
    sensor = wf.reference.sample(sea, x=0, y=0, z=-9.5, time=time, fields=["total_pressure"])
    return sea, time, sensor.total_pressure.values.ravel()


@pytest.mark.parametrize(
    ("label", "pascals", "air"),
    [
        ("pressure (Pa)", 1, 0),
        ("p_kPa", 1e3, 101_325),
        ("PT1 [bar]", 1e5, 101_325),
        ("Sea pressure (dbar)", 1e4, 0),
        ("head (m)", 9806.65, 0),
        ("Depth (cm)", 98.0665, 0),
        ("pressure", 1e3, 0),
    ],
)
def test_pressure_gives_back_the_sea(tmp_path, submerged, label, pascals, air):
    sea, time, pressure = submerged
    header = f"# density = 1000\ntime,temperature,{label}"
    source = open_source(
        csv(tmp_path, header, time, 12 + 0 * time, (pressure + air) / pascals), sensor_z=-9.5, depth=10
    )
    assert elevation(source.sea, time) == pytest.approx(elevation(sea, time), abs=1e-9)
    assert said(source, "dropped frequencies above 0.27 Hz") and not said(source, "mean pressure")


def test_a_sensors_noise_is_cut_off_and_its_water_may_come_from_a_scene(tmp_path, submerged):
    sea, time, pressure = submerged
    path = csv(tmp_path, "time,pressure (Pa)", time, pressure + np.random.default_rng(0).normal(0, 20, len(time)))
    scene = '[water]\ndepth = 10\ndensity = 1000\n[file]\npath = "record.csv"\nsensor_z = -9.5\n'
    loaded = wf.load(written(tmp_path, "scene.toml", scene))
    assert np.std(elevation(loaded, time) - elevation(sea, time)) < 0.005
    assert wf.load(path, sensor_z=-9.5, depth=10, cutoff=0.35).omega.max() == pytest.approx(0.35 * 2 * np.pi, rel=0.02)
    assert said(open_source(path, sensor_z=-5, depth=10), "mean pressure is that at z = -9.27")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sensor_z": -9.5}, "give --depth"),
        ({"sensor_z": 9.5, "depth": 10}, "9.5 m down is -9.5"),
        ({"sensor_z": -11, "depth": 10}, "under the bed"),
        ({"sensor_z": -9.5, "depth": 10, "cutoff": 1}, "only noise"),
        ({"sensor_z": -9.5, "depth": 10, "cutoff": "a:b"}, "as 0.02:0.5"),
        ({"sensor_z": -9.5, "depth": 10, "cutoff": (0.5, 0.2)}, "above 0.5"),
    ],
)
def test_refusals_of_pressure(tmp_path, submerged, options, message):
    with pytest.raises(wf.InputError, match=message):
        wf.load(csv(tmp_path, "time,pressure (Pa)", *submerged[1:]), **options)


def test_a_sensor_too_deep_for_its_waves_is_warned_of(tmp_path):
    with pytest.warns(wf.ValidityWarning, match="20 % of the pressure's variance"):
        wf.load(csv(tmp_path, "time,head (m)", TIME, ETA / 100), sensor_z=-20, depth=100)


def measured(seed=0):
    """1,000 s at 4 Hz of a sea that does not repeat in that time."""
    sea, time = wf.jonswap(hs=2, tp=10).realize(200, seed=seed), np.arange(4000) / 4
    return sea, time, elevation(sea, time)


def acceleration(sea, time):
    return np.cos(np.outer(time, sea.omega) + np.radians(sea.phase)) @ (sea.amplitude * sea.omega**2)


@pytest.mark.parametrize(
    ("spoiling", "words"),
    [
        (lambda t: 0.002 * t, "trend or tide of 2 m"),
        (lambda t: 3 * np.sin(2 * np.pi * t / 44_712), "trend or tide of 0.4"),
        (lambda t: np.sin(2 * np.pi * t / 1000), "trend or tide of 2"),
        (lambda t: np.random.default_rng(1).normal(0, 0.02, len(t)), "noise above"),
        (lambda t: 0.01 * np.cos(2 * np.pi * 1.5 * t), "noise above"),
        (lambda t: 0.001 * t + np.random.default_rng(1).normal(0, 0.02, len(t)), "tide.*noise"),
    ],
)
def test_a_tide_or_noise_is_warned_of_and_the_remedy_works(tmp_path, spoiling, words):
    sea, time, eta = measured()
    spoilt = eta + spoiling(time)
    path = csv(tmp_path, "time,eta", time, spoilt)
    with pytest.warns(wf.ValidityWarning, match=words):
        wf.load(path)
    with pytest.warns(wf.ValidityWarning, match=words) as caught:
        wf.Sea.from_record(time, spoilt)
    flag, keyword = re.search(r"--cutoff (\S+) \(cutoff=(.*) in Python", str(caught[0].message)).groups()
    mended = wf.load(path, cutoff=flag)
    assert mended == wf.Sea.from_record(time, spoilt, cutoff=ast.literal_eval(keyword))
    inside = time[400:-400:5]
    assert np.std(elevation(mended, inside) - elevation(sea, inside)) < 0.05 * eta.std()
    assert np.std(acceleration(mended, inside)) == pytest.approx(np.std(acceleration(sea, inside)), rel=0.1)


@pytest.mark.parametrize("count", [100, 333, 4000])
def test_clean_records_raise_no_alarm(count):
    for seed in range(5):
        _, time, eta = measured(seed)
        for levels in (np.round(eta, 3), np.sin(2 * np.pi * time / (7.3 + seed))):
            assert analyse_record(time[:count], levels[:count], Band()).doubts == ()


def test_the_title_is_compared_with_the_record(tmp_path):
    for title, disagrees in (("Hm0 = 190 cm", False), ("Run 4: Hs = 0.58 m", True)):
        assert said(open_source(csv(tmp_path, f"{title}\ntime,eta", TIME, ETA)), "its title says Hs") == disagrees


@pytest.mark.parametrize("name", ["North", "lateral_probe", "wind_sea"])
def test_a_gauge_may_be_named_for_its_place_or_its_waves(tmp_path, name):
    assert_is_the_record(wf.load(csv(tmp_path, f"time,{name}", TIME, ETA)))


def test_a_record_with_no_gauge_says_how_to_name_one(tmp_path):
    with pytest.raises(wf.InputError, match=r"'V1'.*name it eta"):
        wf.load(csv(tmp_path, "time,V1", TIME, ETA))


@pytest.mark.parametrize("title", ["Probe spacing in cm", "Duration in minutes", "Positions in mm, elevation in m"])
def test_a_title_s_unit_for_something_else_is_not_the_record_s(tmp_path, title):
    assert_is_the_record(wf.load(csv(tmp_path, f"# {title}\ntime,eta", TIME, ETA)))
