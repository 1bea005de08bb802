"""The costs by which a GPU chooses its method agree with the compiler's counts, and choose what those favour."""

import numpy as np
import pytest
from cards import CARDS, DATA_CENTRE
from programs import compile_for
from recording import record
from work import FLOW, make_sea, make_second_order_sea, record_frames, scatter_points

import wavefield as wf
from wavefield.evaluation import costs
from wavefield.evaluation.request import Request
from wavefield.seas.modes import modes_of

FORMULA_WITHIN = 2  # times the counted cost, either way
CHOICE_WITHIN = 1.5  # times the counted cost of the best method


def count_frame(sea, **arguments):
    """Flops, bytes and launches. The A100's programs take their own products, so the analysis sees all of them."""
    calls = record_frames(DATA_CENTRE, lambda: wf.evaluator(sea, **arguments)).steady.calls
    return sum(np.append(program.work, program.launches) for program in (compile_for(DATA_CENTRE, c) for c in calls))


def price(counts, rates=costs.GPU_RATES):
    flops, moved, launches = counts
    return flops / rates[0] + moved / rates[1] + launches * costs.LAUNCH_COST


def assert_agrees(formula, counted):
    assert 1 / FORMULA_WITHIN < formula / counted < FORMULA_WITHIN


def assert_chooses_well(counts, sea, **arguments):
    with record(DATA_CENTRE):
        chosen = wf.evaluator(sea, **arguments).method
    for card in CARDS:
        prices = {method: price(each, card.rates) for method, each in counts.items()}
        assert prices[chosen] <= CHOICE_WITHIN * min(prices.values()), (card.name, chosen, prices)
    return chosen


def test_the_rates_are_those_of_the_cards():
    means = np.sqrt(np.prod([card.rates for card in CARDS], axis=0))
    assert pytest.approx(means, rel=0.01) == costs.GPU_RATES


@pytest.mark.parametrize(
    ("components", "order", "rows", "columns", "favoured"),
    [
        (64, 1, 1024, 1024, "separable"),
        (256, 1, 1024, 1024, "separable"),
        (1024, 1, 1024, 1024, "gridding"),
        (16_384, 1, 1024, 1024, "gridding"),
        (256, 1, 128, 128, "separable"),
        (4096, 1, 256, 256, "gridding"),
        (1024, 1, 1, 4096, "gridding"),
        (128, 2, 256, 256, "gridding"),
    ],
)
def test_a_plane(components, order, rows, columns, favoured):
    sea = (make_sea if order == 1 else make_second_order_sea)(components)
    axes = {"x": np.arange(float(columns)), "y": np.arange(float(rows))}
    formulas = costs.plane_costs(modes_of(sea), rows, columns, "gpu")
    counts = {method: count_frame(sea, **axes, method=method) for method in formulas}
    for method, formula in formulas.items():
        assert_agrees(formula, price(counts[method]))
    assert assert_chooses_well(counts, sea, **axes) == favoured


@pytest.mark.parametrize("fields", [["eta"], ["u", "w"], FLOW], ids=" ".join)
def test_the_direct_sum(fields):
    counts = count_frame(make_sea(), points=scatter_points(50_000), fields=fields, method="direct")
    assert_agrees(50_000 * 1024 * costs.table_cost(Request.from_arguments(fields), "gpu"), price(counts))


def test_a_splines_reads():
    def count_reads(points):
        return count_frame(make_sea(), points=scatter_points(points, side=200), method="interpolation")

    cells = 200_000 * 4**2  # the narrowest spline, on a plane that is the same for both
    assert_agrees(cells * costs.UNIT_COSTS["gpu"].read, price(count_reads(400_000) - count_reads(200_000)))


@pytest.mark.parametrize(
    ("components", "points", "side", "favoured"),
    [(4096, 200_000, 200, "interpolation"), (1024, 1000, 200, "direct"), (256, 200_000, 3000, "direct")],
)
def test_scattered_points(components, points, side, favoured):
    sea, places = make_sea(components), scatter_points(points, side)
    counts = {method: count_frame(sea, points=places, method=method) for method in ("direct", "interpolation")}
    assert assert_chooses_well(counts, sea, points=places) == favoured
