"""The work that is compiled. Each piece plans something, and returns what computes a frame of it at a time."""

from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple
from unittest.mock import patch

import jax
import numpy as np
from recording import Recording, record

import wavefield as wf
from wavefield.diffraction import scattered
from wavefield.evaluation.request import Request
from wavefield.graphics.drawing.picture import QUALITIES
from wavefield.graphics.views.choice import detail_for, make_view
from wavefield.options.view import USED_BY, VIEWS, ViewSettings

FLOW = ["u", "v", "w", "dynamic_pressure"]
SOME = ["eta", "w", "total_pressure"]
_WINDOW = 1280, 720


@cache
def make_sea(components=1024):
    return wf.jonswap(hs=3, tp=9, spread=25).realize(components, depth=40, seed=1)


def make_second_order_sea(components=256):
    sea = make_sea(components)
    return sea.second_order(float(sea.omega.max()))  # a cut-off so high that every component is paired


def make_beach(components=1024):
    return make_sea(components).towards(0).with_bed(wf.Bed([0, 600, 700, 950], [40, 3, 5, -1]))


def scatter_points(count, side=1000.0):
    return np.random.default_rng(0).uniform([0, 0, -40], [side, side, 0], (count, 3))


def plan_grid(sea, side, levels=1, **options):
    axis = np.arange(float(side))
    return wf.evaluator(sea, x=axis, y=axis, z=np.linspace(0, -40, levels), **options)


def plan_view(name, sea=None, **settings):
    settings = ViewSettings(view=name, **settings)
    view = make_view(sea or wf.load("sea"), settings, "", detail_for(QUALITIES["high"], _WINDOW))
    return lambda time: view.picture(replace(view.complete_settings(settings), time=time), _WINDOW)


def plan_moving_points(count, **options):
    points = scatter_points(count)
    return partial(wf.evaluator(make_sea(), points=points, fields=FLOW, **options), points=points)


def plan_gradient():
    field = wf.as_jax(make_sea(64).second_order(), fields="total_pressure")
    return jax.jit(jax.grad(lambda x: field(x + np.arange(100.0), tp=9 + x)["total_pressure"].sum()))


def probe_gauges(times, **options):
    return lambda start: wf.probe(make_sea(), scatter_points(8), time=start + np.arange(times) / 20, **options)


def sample_many_times(start):
    return wf.sample(make_sea(), x=np.arange(256.0), y=np.arange(256.0), time=start + np.arange(200))


def sample_behind_a_pile(time):
    with patch.object(scattered, "_COMPILING_COST", -np.inf):  # or so few places would be left to NumPy
        return wf.Cylinder(4).eta(make_sea(64), x=np.arange(5.0, 50), time=time)


# The rows of the table of counts.
STEADY = {
    "η on 1024²": lambda: plan_grid(make_sea(), 1024),
    "η on 1024² over a bed": lambda: plan_grid(make_beach(), 1024),
    "four fields on 256² × 32": lambda: plan_grid(make_sea(), 256, 32, fields=FLOW),
    "the same at second order": lambda: plan_grid(make_second_order_sea(), 256, 32, fields=FLOW),
    "velocity at a million points": lambda: wf.evaluator(make_sea(), points=scatter_points(10**6), fields="velocity"),
    "four fields at 100 moving points": lambda: plan_moving_points(100),
} | {view: partial(plan_view, view) for view in VIEWS}
STEADY |= {f"{view} of a beach": lambda view=view: plan_view(view, wf.load("beach")) for view in USED_BY["floor"]}

# Each is given the budget, which is too small for the work to be done at once.
TIGHT_BUDGET = 3e7
TIGHT = {
    "tiles by gridding": partial(plan_grid, make_sea(4096), 1024, method="gridding"),
    "tiles by the separable product": partial(plan_grid, make_sea(4096), 1024, method="separable"),
    "tiles over a bed": partial(plan_grid, make_beach(), 1024, method="gridding"),
    "patches of points": lambda memory: wf.evaluator(
        make_sea(), points=scatter_points(100_000), method="interpolation", memory=memory
    ),
    "blocks of pairs": partial(plan_grid, make_second_order_sea(), 128, method="gridding"),
    "tables of points": partial(plan_moving_points, 10_000),
}

IN_FLOAT64 = {
    "gridding in float64": partial(plan_grid, make_sea(), 256, method="gridding"),
    "the separable product in float64": partial(plan_grid, make_sea(), 256, method="separable"),
    "the direct sum in float64": partial(plan_moving_points, 1000),
}

# Work that fills a card's default budget, and whatever else it takes to reach every kernel.
OTHER = {
    "η on 4096²": lambda: plan_grid(make_sea(16_384), 4096),
    "a million pairs": lambda: plan_grid(make_second_order_sea(1024), 512, 8, fields="u"),
    "many frames at once": lambda: sample_many_times,
    "Wheeler's rule on a grid": lambda: plan_grid(make_sea(), 128, 16, fields=SOME, stretching="wheeler"),
    "Wheeler's rule at gauges": lambda: probe_gauges(1000, fields=SOME, stretching="wheeler", method="direct"),
    "an hour's record": lambda: probe_gauges(72_000, method="record"),
    "drifting particles": lambda: plan_grid(make_sea(), 64, 4, fields="position_z", drift=True),
    "points at second order": lambda: wf.evaluator(
        make_second_order_sea(), points=scatter_points(100), fields="total_pressure"
    ),
    "a gradient": plan_gradient,
    "a volume over a bed": lambda: plan_grid(make_beach(), 256, 32, fields=FLOW),
    "Wheeler's rule over a bed": lambda: plan_grid(make_beach(64), 128, 8, fields=SOME, stretching="wheeler"),
    "points over a bed": lambda: wf.evaluator(make_beach(), points=scatter_points(10_000) * [0.5, 1, 0.1], fields=FLOW),
    "a gradient over a bed": lambda: jax.jit(
        jax.grad(lambda x: wf.as_jax(make_beach(64))(x + np.arange(9.0))["eta"].sum())
    ),
    "under water at second order": lambda: plan_view("underwater", make_sea(64).second_order()),
    "the ocean at second order": lambda: plan_view("ocean", make_sea(64).second_order()),
    "a pile in the cutaway": lambda: plan_view("cutaway", make_sea(64), pile=4),
    "the sea behind a pile": lambda: sample_behind_a_pile,
    "the force on a pile": lambda: lambda time: wf.Cylinder(4).force(make_sea(64), time=time),
}


class Run(NamedTuple):
    start: Recording  # the planning and the first frame
    steady: Recording  # a later frame

    @property
    def calls(self):
        return list(dict.fromkeys(self.start.calls + self.steady.calls))


PLANS = (
    STEADY
    | OTHER
    | {name: partial(plan, memory=TIGHT_BUDGET) for name, plan in TIGHT.items()}
    | {name: partial(plan, dtype="float64") for name, plan in IN_FLOAT64.items()}
)


def record_frames(card, plan):
    with record(card) as start:
        frame = plan()
        frame(0.0)
    with record(card) as steady:
        frame(1 / 60)
    return Run(start, steady)


@cache
def record_work(card, name):
    return record_frames(card, PLANS[name])


def budget_for(card, name):
    return TIGHT_BUDGET if name in TIGHT else Request.from_arguments("eta").fit_to_device(card.usable_bytes).memory
