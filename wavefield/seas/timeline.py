"""The bulk figures of a sea that changes, against time."""

import math

import numpy as np

from wavefield.base.checks import Floats
from wavefield.plots.content import Figures, Timeline
from wavefield.seas.definition import SeaDefinition
from wavefield.theory.change import History

_PLOTTED_TIMES, _BANDS = 600, 64


class Trend:
    """The sums behind the figures are linear in time between records, so the figures are exact at any time."""

    def __init__(self, sea: SeaDefinition, history: History) -> None:
        towards = np.radians(sea.heading)
        weights = np.array([1 + 0 * towards, sea.omega / math.tau, np.cos(towards), np.sin(towards)])
        self.history = history.sum_up(sea.amplitude**2 / 2 * weights)
        self.records = self.at(history.time)

    def at(self, time: Floats) -> Figures:
        """The period and the heading are NaN in a dead calm."""
        m0, m1, east, north = self.history.energy_at(time).T
        known, heading = np.where(m0 > 0, 1, np.nan), np.degrees(np.arctan2(north, east)).round(10) % 360
        return Figures(time, 4 * np.sqrt(m0), m0 / (m1 * known), heading * known)


def find_steepest_time(sea: SeaDefinition, history: History) -> float:
    figures = Trend(sea, history).records
    return float(history.time[np.argmax(np.nan_to_num(figures.hs / figures.tm01**2))])


def describe_timeline(sea: SeaDefinition, history: History) -> Timeline:
    time = np.union1d(history.time, np.linspace(history.time[0], history.time[-1], _PLOTTED_TIMES))
    frequency, variance = sea.omega / math.tau, sea.amplitude**2 / 2
    # Every record counts alike in where the plot ends, so that a calm's short waves are in it.
    shares = (history.energy * variance / np.maximum(history.energy @ variance, 1e-300)[:, None]).sum(axis=0)
    rising = np.argsort(frequency)
    highest = 1.05 * frequency[rising[np.searchsorted(np.cumsum(shares[rising]), 0.97 * shares.sum())]]
    bands, step = np.linspace(0, highest, _BANDS + 1, retstep=True)
    nearness = np.exp(-0.5 * ((frequency - bands[:, None]) / step) ** 2) / (step * math.sqrt(math.tau))
    trend = Trend(sea, history)
    return Timeline(
        start=history.start,
        records=trend.records,
        between=trend.at(time),
        frequency=bands,
        density=history.sum_up(variance * nearness).energy_at(time),
    )
