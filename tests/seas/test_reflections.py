"""Incident and reflected waves from several gauges, against closed forms."""

import json
import pickle

import numpy as np
import pytest
from sample_files import written

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.plots.spectrum import spectrum_figure
from wavefield.sources.facts import facts_of

DEPTH, X = 0.7, np.array([3.0, 3.2, 3.6])
TIME = 7 + np.arange(1200) / 20
WAVES = wf.jonswap(hs=0.05, tp=1.5).realize(60, depth=DEPTH, repeat_period=60)
FLAGS = {"column": "WG1,WG2,WG3", "gauge_x": "3,3.2,3.6", "depth": DEPTH}


def with_reflection(sea, share):
    back = wf.Sea.from_components(
        amplitude=share * sea.amplitude, omega=sea.omega, heading=180, phase=sea.phase + 40 * sea.omega, depth=DEPTH
    )
    return sea + back


def harmonics(*frequencies):
    count = len(frequencies)
    omega = 2 * np.pi * np.array(frequencies)
    return wf.Sea.from_components(amplitude=0.01, omega=omega, phase=70 * np.arange(count), depth=DEPTH)


TRUTH = with_reflection(harmonics(0.5, 0.7, 0.9), 0.3)


def measure(sea, x=X, time=TIME):
    along = sea.wavenumber * np.cos(np.radians(sea.heading))
    angle = np.outer(time, sea.omega) + np.radians(sea.phase)
    return np.column_stack([np.cos(angle - along * place) @ sea.amplitude for place in x])


def tank(folder, eta=None, time=TIME, header="time (s),WG1 (m),WG2 (m),WG3 (m)"):
    rows = np.column_stack([time, measure(TRUTH) if eta is None else eta]).tolist()
    return written(folder, "tank.csv", "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")


def gauge_facts(path, **options):
    return facts_of(open_source(path, **FLAGS | options))["gauges"]


@pytest.mark.parametrize("x", [X, X[::2], X[::-1], X - 10])
def test_the_whole_flume_follows_from_its_gauges(x):
    sea = wf.Sea.from_gauges(TIME, measure(TRUTH, x), x=x, depth=DEPTH, density=1000)
    assert measure(sea, [0, 8.5]) == pytest.approx(measure(TRUTH, [0, 8.5]), abs=1e-11)
    assert set(sea.heading) == {0, 180} and sea.density == 1000
    assert np.linalg.norm(sea.amplitude[sea.heading == 180]) == pytest.approx(0.003 * np.sqrt(3))


def test_noisy_gauges_predict_a_further_one():
    true = with_reflection(WAVES, 0.4)
    eta = measure(true) + np.random.default_rng(0).normal(0, 1e-4, (len(TIME), 3))
    sea = wf.Sea.from_gauges(TIME, eta, x=X, depth=DEPTH, cutoff=4)
    assert np.std(measure(sea, [4.5]) - measure(true, [4.5])) < 0.03 * np.std(measure(true, [4.5]))


def test_waves_that_cannot_be_separated_are_incident_and_reported(tmp_path, caplog):
    true = harmonics(0.5, 0.7, 0.9)
    x = np.array([1, 1 + np.pi / true.wavenumber[1]])
    with pytest.warns(wf.ValidityWarning, match=r"0\.6\d+ to 0\.7\d+ Hz.*33\.\d % of the energy"):
        sea = wf.Sea.from_gauges(TIME, measure(true, x), x=x, depth=DEPTH)
    assert measure(sea, [5]) == pytest.approx(measure(true, [5]), abs=1e-11)
    wf.Sea.from_gauges(TIME, measure(TRUTH), x=X, depth=DEPTH)
    assert "cannot separate the waves below 0.255 Hz" in caplog.text

    path = tank(tmp_path, measure(harmonics(0.7), x), header="time (s),WG1 (m),WG2 (m)")
    with pytest.warns(wf.ValidityWarning, match="cannot separate"):
        facts = gauge_facts(path, column=None, gauge_x=x)
    assert facts["reflection_coefficient"] is None and facts["misfit_share"] is None
    ends = np.ravel(facts["unseparated_frequencies"])[1:4]
    spacings = harmonics(*ends).wavenumber * np.ptp(x) / (2 * np.pi)
    assert spacings == pytest.approx([0.05, 0.45, 0.55], abs=1e-3)  # Goda and Suzuki's limits


@pytest.mark.parametrize("share", [0, 0.05, 1])
def test_a_record_need_not_hold_whole_periods(tmp_path, share):
    time = TIME[:315]  # ten and a half
    path = tank(tmp_path, measure(with_reflection(harmonics(1 / 1.5), share), time=time), time)
    facts = gauge_facts(path)
    assert facts["reflection_coefficient"] == pytest.approx(share, abs=0.002)
    assert facts["incident_hs"] == pytest.approx(0.01 * np.sqrt(8), rel=0.01)


def test_a_narrow_cutoff_keeps_the_heights(tmp_path):
    facts = gauge_facts(tank(tmp_path, measure(with_reflection(harmonics(0.7), 0.3))), cutoff=0.71)
    assert (facts["incident_hs"], facts["reflected_hs"]) == pytest.approx((0.01 * 8**0.5, 0.003 * 8**0.5), rel=1e-4)


@pytest.mark.parametrize(("x", "words"), [(X[[1, 0, 2]], "fits no linear wave"), (-X, "x must rise away")])
def test_misplaced_gauges_are_noticed(x, words):
    with pytest.warns(wf.ValidityWarning) as caught:
        wf.Sea.from_gauges(TIME, measure(TRUTH), x=x, depth=DEPTH)
    assert any(words in str(warning.message) for warning in caught)


def test_second_order_is_refused(tmp_path):
    sea = wf.Sea.from_gauges(TIME, measure(TRUTH), x=X, depth=DEPTH)
    for make in (
        sea.second_order,
        sea.towards(0).second_order,
        pickle.loads(pickle.dumps(sea)).second_order,
        lambda: wf.load(tank(tmp_path), **FLAGS, hs=0.04, order=2),
    ):
        with pytest.raises(wf.InputError, match="already hold their bound waves"):
            make()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"eta": measure(TRUTH).T}, "transpose it"),
        ({"eta": measure(TRUTH)[:, 0]}, "a column for each gauge"),
        ({"eta": measure(TRUTH) * [1, 0, 1]}, "x = 3.2 m never changes"),
        ({"eta": measure(TRUTH) * [1, np.nan, 1]}, "finite"),
        ({"x": 3}, "2 to 64 gauges"),
        ({"x": [3, 3, 4]}, "two gauges at 3 m"),
        ({"x": X / 1000, "cutoff": 2}, "none of the record's frequencies"),
        ({"depth": -1}, "depth"),
    ],
)
def test_bad_arrays_are_refused(change, words):
    with pytest.raises(wf.InputError, match=words):
        wf.Sea.from_gauges(**{"time": TIME, "eta": measure(TRUTH), "x": X, "depth": DEPTH} | change)


def test_files_and_scenes_give_the_same_sea(tmp_path):
    path = tank(tmp_path)
    sea = wf.Sea.from_gauges(TIME, measure(TRUTH), x=X, depth=DEPTH)
    scene = "version = 4\n[water]\ndepth = 0.7\n[file]\npath = 'tank.csv'\n"
    scene += "column = ['WG1', 3, 4]\ngauge_x = [3, 3.2, 3.6]\n"
    assert wf.load(path, **FLAGS) == wf.load(path, gauge_x=X, depth=DEPTH) == sea
    assert wf.load(written(tmp_path, "scene.toml", scene)) == sea


def test_each_gauge_has_its_own_unit_and_gaps(tmp_path):
    eta = measure(TRUTH) * [1, 100, 1000]
    eta[1000, 2] = np.nan
    path = tank(tmp_path, eta, header="time (s),WG1 (m),WG2 (cm),WG3 (mm)")
    with pytest.raises(wf.InputError, match=r"1002 has 'nan'.*--record 0"):
        wf.load(path, **FLAGS)
    assert gauge_facts(path, record=0)["reflection_coefficient"] == pytest.approx(0.3, abs=0.003)


@pytest.mark.filterwarnings("ignore:.*the current blocks")
def test_a_current_shortens_one_wave_and_lengthens_the_other(tmp_path):
    true = TRUTH.with_current(wf.Current(speed=0.15))
    sea = wf.load(tank(tmp_path, measure(true)), **FLAGS, current=0.15)
    assert measure(sea, [0, 8.5]) == pytest.approx(measure(true, [0, 8.5]), abs=1e-10)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"depth": None}, "several gauges, which needs the water's depth"),
        ({"depth": 0}, "depth must be"),
        ({"gauge_x": None}, "names 3 gauges; give their positions"),
        ({"gauge_x": "3,0,3,2,3,6"}, "two gauges at 3 m"),
        ({"gauge_x": "3,3.2"}, "2 positions and --column names 3"),
        ({"gauge_x": "3,3.2", "column": None}, "name a gauge for each"),
        ({"gauge_x": "3;4"}, "as 3,3.2,3.6"),
        ({"column": "WG1,WG2,2"}, "twice"),
        ({"column": "WG1,WG2,WG9"}, "'WG9' is not one column"),
        ({"sensor_z": -0.3}, "give one"),
        ({"heading": 30}, "lie along x"),
    ],
)
def test_bad_options_are_refused(tmp_path, change, words):
    with pytest.raises(wf.InputError, match=words):
        wf.load(tank(tmp_path), **FLAGS | change)


def test_info_gives_the_coefficient_by_frequency(tmp_path, cli):
    tones, share = np.array([0.45, 0.7, 0.95, 1.2]), np.array([0.6, 0.4, 0.2, 0.1])
    time = np.arange(3000) / 10
    path = tank(tmp_path, measure(with_reflection(harmonics(*tones), share), time=time), time)
    words = ("info", str(path), "--gauge-x", "-1,-0.8,-0.4", "--depth", "0.7")
    facts = json.loads(cli(*words, "--json").out)["gauges"]
    assert facts["reflection_coefficient"] == pytest.approx(np.sqrt(np.mean(share**2)), abs=0.002)
    frequency, coefficient = map(np.array, facts["by_frequency"].values())
    assert np.interp(tones, frequency, coefficient) == pytest.approx(share, abs=0.005)
    assert f"Reflection coefficient {facts['reflection_coefficient']:.3f}" in cli(*words).out

    ratios = spectrum_figure(open_source(path, **FLAGS).plot_content()).axes[1]
    drawn = ratios.lines[0].get_ydata()
    assert drawn[~np.isnan(drawn)] == pytest.approx(coefficient)
    assert len(ratios.patches) == len(facts["unseparated_frequencies"])
