"""A record already holds its bound waves, so second order must not add them again."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sample_files import written

import wavefield as wf
from wavefield.formats.load import open_source

TIME = np.arange(320) / 4
FREE = wf.Sea.from_components(
    amplitude=[0.5, 0.9, 0.4], omega=np.array([8, 10, 11]) * np.pi / 40, phase=[0, 70, 200], depth=18
)


def measure(sea, field="eta", z=0):
    values = wf.reference.probe(sea, [0, 0, z], time=TIME, fields=field)[field].values.ravel()
    return values - values.mean()


def write_record(folder, values, header="time (s),eta (m)", name="record.csv"):
    return written(folder, name, header + "\n" + "".join(f"{t},{v:.12f}\n" for t, v in zip(TIME, values, strict=True)))


@pytest.mark.parametrize("current", [None, wf.Current(0.5, heading=30)])
@pytest.mark.parametrize(
    ("field", "header", "reading"),
    [("eta", "time (s),eta (m)", {}), ("dynamic_pressure", "time (s),pressure (Pa)", {"sensor_z": -6})],
)
def test_the_free_waves_behind_a_record_are_found(tmp_path, current, field, header, reading):
    true = FREE.with_current(current).second_order(0.2)
    path = write_record(tmp_path, measure(true, field, reading.get("sensor_z", 0)), header)
    source = open_source(path, depth=18, order=2, pair_cutoff=0.2, cutoff=0.3, current=current, **reading)
    assert source.sea.hs == pytest.approx(FREE.hs, rel=1e-7)
    assert_allclose(measure(source.sea), measure(true), atol=1e-7)
    assert any("bound waves" in note for note in source.notes)


def test_a_saved_or_scaled_record_is_corrected_once(tmp_path):
    eta = measure(FREE.second_order(0.2))
    sea = wf.load(write_record(tmp_path, eta), depth=18, order=2, pair_cutoff=0.2)
    assert_allclose(measure(sea.second_order(0.2)), eta, atol=1e-7)
    wf.export(sea, tmp_path / "sea.toml")
    assert wf.load(tmp_path / "sea.toml") == sea
    half = wf.load(tmp_path / "record.csv", depth=18, order=2, pair_cutoff=0.2, hs=2 * eta.std())
    assert_allclose(measure(half), eta / 2, atol=1e-7)


def test_an_elev_file_is_first_order_as_seastate_takes_it(tmp_path):
    path = write_record(tmp_path, measure(FREE), name="sea.Elev")
    sea = wf.load(path, depth=18, order=2, pair_cutoff=0.2)
    assert_allclose(measure(sea), measure(FREE.second_order(0.2)), atol=1e-7)


def test_a_record_beside_other_waves_says_that_it_is_taken_as_linear(tmp_path):
    write_record(tmp_path, measure(FREE))
    scene = written(tmp_path, "both.toml", '[file]\npath = "record.csv"\n[waves]\nheight = 1\nperiod = 9\n')
    assert any("count twice" in note for note in open_source(scene, order=2).notes)


@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")
def test_a_record_too_shallow_for_the_series_is_refused():
    eta = np.random.default_rng(0).normal(0, 0.4, len(TIME))
    with pytest.raises(wf.InputError, match="already holds its bound waves"):
        wf.Sea.from_record(4 * TIME, eta, depth=2).second_order()
