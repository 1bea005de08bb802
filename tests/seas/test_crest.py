"""A design crest inside a random sea."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import quietly

import wavefield as wf

SEA = wf.jonswap(hs=7, tp=12, heading=30, spread=25).realize(200, depth=80)
LONG_CRESTED = wf.jonswap(hs=7, tp=12, heading=90).realize(60, depth=80)
SEAS = {
    "directional": SEA,
    "long-crested": LONG_CRESTED,
    "regular": wf.Sea.regular(height=9, period=13, depth=80),
    "second order": LONG_CRESTED.second_order(),
    "second order on a current": quietly(lambda: SEA.with_current(wf.Current(1.2, heading=170)).second_order()),
    "Stokes": wf.Sea.regular(height=9, period=13, depth=80).second_order(),
}


@pytest.mark.parametrize("name", SEAS)
def test_the_crest_is_exact_and_level(name):
    sea = SEAS[name].with_crest(7.5, x=40, y=-15, time=600)
    got = wf.reference.probe(sea, [40, -15, 0], time=[599.999, 600, 600.001], fields=["eta", "slope_x", "slope_y"])
    assert_allclose(got.isel(time=1).to_dataarray(), [7.5, 0, 0], atol=1e-9)
    assert abs(got.eta[2] - got.eta[0]) < 1e-8 and got.eta[1] > got.eta[0]
    assert np.array_equal(sea.omega, SEAS[name].omega) and np.array_equal(sea.heading, SEAS[name].heading)


def test_the_change_is_the_least_and_fades_far_away():
    before, after = (s.amplitude * np.exp(1j * np.radians(s.phase)) for s in (SEA, SEA.with_crest(7.5)))
    # At a least change under linear conditions, the weighted change is a combination of those conditions.
    gradient, heading = (after - before) / SEA.amplitude**2, np.radians(SEA.heading)
    conditions = np.array([SEA.omega, SEA.wavenumber * np.cos(heading), SEA.wavenumber * np.sin(heading)]).T
    assert np.ptp(gradient.real) < 1e-10
    assert_allclose(conditions @ np.linalg.lstsq(conditions, gradient.imag)[0], gradient.imag, atol=1e-10)

    sea = wf.jonswap(hs=7, tp=12, spread=25).realize(depth=80)
    far = [wf.probe(s, [0, 0, 0], time=np.arange(200.0, 2000)).eta for s in (sea, sea.with_crest(7.5))]
    assert (far[1] - far[0]).std() < 0.15 * far[0].std()


def test_zero_crossings_find_it_with_its_time():
    time = np.arange(0, 1200, 0.25)
    waves = wf.statistics.zero_crossings(time, eta := wf.probe(SEA.with_crest(7.5, time=600), [0, 0, 0], time=time).eta)
    assert waves.crest_time[np.argmax(waves.crest)] == 600
    assert_allclose(np.interp(waves.crest_time, time, eta - eta.mean()), waves.crest, atol=1e-5)
    assert np.all((waves.start < waves.crest_time) & (waves.crest_time < waves.start + waves.period))
    flat_topped = wf.statistics.zero_crossings(range(9), [1, -1, 1, 1, -2, 1, 1, -2, 0], direction="down")
    assert list(flat_topped.crest_time) == [2, 5]


def test_what_cannot_be_a_crest_is_told():
    for sea, crest, words in (
        (SEA, -1, "above 0"),
        (SEA, math.inf, "finite"),
        (replace(SEA, amplitude=0), 1, "no energy"),
    ):
        with pytest.raises(wf.InputError, match=words):
            sea.with_crest(crest)
    with pytest.raises(wf.InputError, match="nearer origin"):
        SEA.with_crest(7.5, time=1e15)
    with pytest.warns(wf.ValidityWarning, match="waves this steep break"):
        SEA.with_crest(20)
    with pytest.warns(wf.ValidityWarning, match="bottom of a dip"):
        wf.Sea.from_components(amplitude=[1, 0.2], omega=[0.5, 2], phase=[0, 180]).with_crest(0.7)


@pytest.mark.parametrize("order", [1, 2])
def test_exports_keep_it(order, tmp_path):
    def eta(sea, x):
        return float(wf.reference.probe(sea, [x, 0, 0], time=5400).eta)

    sea = replace(SEA, order=order).with_crest(7.5, x=20, time=5400)
    report = wf.export(sea, tmp_path / "sea.Comp")
    assert not np.array_equal(report.sea.omega, np.sort(sea.omega)) and "design crest at 5400 s" in report.change
    assert eta(report.sea, 20) == pytest.approx(7.5)
    assert eta(wf.load(report.path, order=order, pair_cutoff=report.sea.pair_cutoff), 20) == pytest.approx(
        7.5, abs=1e-3
    )
    if order == 1:
        sea = LONG_CRESTED.with_crest(7.5, time=5400)
        assert eta(wf.export(sea, tmp_path / "sea.Elev").sea, 0) == pytest.approx(7.5, abs=0.01)
        assert "is not within this record" in str(wf.export(sea, tmp_path / "sea.Elev", duration=600))
