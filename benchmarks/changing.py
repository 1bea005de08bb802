"""A sea that changes, against the steady sea of one of its moments."""

import math

import numpy as np

import wavefield as wf
from benchmarks.timing import best_of
from wavefield.graphics.views.choice import make_view
from wavefield.options.view import VIEWS, ViewSettings

NOON = 43_200.0


def storm_of_a_day():
    """Hourly records of a sea that rises from 1 m to 8 m and falls again, as it veers by 96°."""
    rise = [math.sin(math.pi * hour / 24) ** 2 for hour in range(25)]
    spectra = [wf.jonswap(hs=1 + 7 * r, tp=6 + 6 * r, heading=4 * hour, spread=25) for hour, r in enumerate(rise)]
    return wf.Sea.from_spectra(3600.0 * np.arange(25), spectra, depth=80)


def frames_of(step):
    """Each call is for a new time, so that nothing kept from the last can serve."""
    times = iter(NOON + np.arange(1, 10**6) / 30)
    return lambda: step(next(times))


def grid_frame(sea):
    axis = np.linspace(0, 1000, 1024)
    return frames_of(wf.evaluator(sea, x=axis, y=axis))


def points_frame(sea):
    points = np.random.default_rng(0).uniform([-50, -50, -30], [50, 50, 0], (1000, 3))
    return frames_of(wf.evaluator(sea, points=points, fields="velocity"))


def picture_of(name):
    def plan(sea):
        settings = ViewSettings(view=name, time=NOON)
        view = make_view(sea, settings, "Storm", 1.0)
        return frames_of(lambda time: view.picture(settings.at(time), (1280, 720)) and None)

    return plan


def day_of(fields):
    time = np.arange(172_800) / 2
    return lambda sea: lambda: wf.probe(sea, [0, 0, -5], time=time, fields=fields)


ROWS = {
    "a frame of η on 1024²": (grid_frame, 1.2),
    "velocity at 1,000 points": (points_frame, 1.2),
    **{f"the {name} view, before drawing": (picture_of(name), 1.2) for name in VIEWS},
    "a day of η at 2 Hz, one point": (day_of("eta"), 3),
    "a day of velocity there": (day_of("velocity"), ""),
}


def main():
    sea = storm_of_a_day()
    print(f"\n{'a sea that changes':38}{'ms':>8}{'steady':>8}{'ratio':>7}{'at most':>9}")
    for label, (plan, target) in ROWS.items():
        changing, steady = best_of(plan(sea), plan(sea.at(NOON)), rounds=6, repeats=5)
        print(f"{label:38}{changing * 1e3:8.2f}{steady * 1e3:8.2f}{changing / steady:7.2f}{target:>9}")
