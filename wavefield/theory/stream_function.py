"""The steady wave of any height over a flat bed, by Rienecker and Fenton's Fourier method.

    η = Σ Eₙ cos nθ        φ = −Σ Bₙ · cosh nk(z+h) / cosh nkh · sin nθ

Seen from the crest the flow is steady, and the surface is a streamline at the air's pressure. Newton's method meets
those two conditions at points along half a wave. The mean level is 0, and so is the waves' mean flow at a fixed point.

The height is raised in steps. Harmonics are added until the pressure head on the surface is under 1e-6 of the height,
or rounding stops the gain. A wave that misses by more than 2e-3 is refused.
"""

import math
from functools import lru_cache
from typing import Annotated, NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.theory.limits import highest_wave

Harmonics = Annotated[Floats, "harmonics"]

# Errors in the surface's pressure head, as shares of the height: that aimed for, and the most that is accepted.
_AIM, _MOST_ERROR = 1e-6, 2e-3
_MOST_HARMONICS = 256
_DEEP_KH = 40.0  # a deeper bed makes no difference in float64
_SMALLEST_STEP = 1 / 256  # of the height
_ROUNDED_TO = 16  # harmonics of η, so that like waves share a compiled kernel


class SteepWave(NamedTuple):
    wavenumber: float
    elevations: Harmonics  # Eₙ, in m
    potentials: Harmonics  # Bₙ, in m²/s; those beyond the flow's own harmonics are 0
    head: float  # in m: p = ρ(g · head + cu − ½u² − ½w² − gz), for the speed c through the water
    flux: float  # the mean of ∫u dz from the bed to the surface, in m²/s
    error: float  # the greatest pressure head on the surface, over the height

    @property
    def crest(self) -> float:
        return float(self.elevations.sum())


def harmonic_flows(k: float, depth: float, count: int, theta: Floats, z: Floats) -> tuple[Floats, ...]:
    """For a Bₙ of 1: the stream function, u, −w, and u with a sine for its cosine. Each is (points, harmonics)."""
    n = np.arange(1, count + 1)
    rising, falling = np.exp(np.outer(z, n * k)), np.exp(np.outer(-2 * depth - z, n * k))
    scale, angle = 1 / (1 + np.exp(-2 * depth * n * k)), np.outer(theta, n)
    cosh, sinh, cosine, sine = (rising + falling) * scale, (rising - falling) * scale, np.cos(angle), np.sin(angle)
    return sinh * cosine, n * k * cosh * cosine, n * k * sinh * sine, n * k * cosh * sine


class _Problem(NamedTuple):
    """In units in which g and the linear wave's k are 1. The unknowns are η at each point, Bₙ, flux, head and k."""

    height: float
    omega: float
    depth: float
    current: float

    def misses(self, unknowns: Floats, theta: Floats, z: Floats) -> tuple[Floats, Floats, Floats]:
        """The errors in the stream function and in the head at these points, and the first's slope along z."""
        _, potentials, flux, head, k = _unpack(unknowns)
        stream, u, w, _ = (part @ potentials for part in harmonic_flows(k, self.depth, len(potentials), theta, z))
        speed = self.omega / k - self.current
        return stream - speed * z - flux, (u * u + w * w) / 2 - speed * u + z - head, u - speed

    def newton_step(self, unknowns: Floats) -> Floats:
        eta, potentials, _, _, k = _unpack(unknowns)
        points, theta, nk = len(eta), np.linspace(0, math.pi, len(eta)), k * np.arange(1, len(eta))
        kinematic, dynamic, relative = self.misses(unknowns, theta, eta)
        stream, u, w, u_sine = harmonic_flows(k, self.depth, len(potentials), theta, eta)
        up, each = w @ potentials, np.arange(points)
        slopes = np.zeros((len(unknowns), len(unknowns)))
        slopes[each, each] = relative
        slopes[points + each, each] = relative * (stream @ (nk**2 * potentials)) + up * (u_sine @ (nk * potentials)) + 1
        slopes[:-2, points:-3] = np.vstack([stream, relative[:, None] * u + up[:, None] * w])
        slopes[:points, -3] = slopes[points:-2, -2] = -1
        nudged = self.misses(np.append(unknowns[:-1], k + 1e-7), theta, eta)
        slopes[:-2, -1] = (np.concatenate(nudged[:2]) - np.concatenate([kinematic, dynamic])) / 1e-7
        slopes[-2, :points], slopes[-1, [0, points - 1]] = np.r_[0.5, np.ones(points - 2), 0.5], (1, -1)
        misses = [*kinematic, *dynamic, slopes[-2, :points] @ eta, eta[0] - eta[-1] - self.height]
        return np.linalg.solve(slopes, misses)

    def converge(self, guess: Floats) -> Floats | None:
        """Return None unless it settles on a wave that falls all the way from its crest to its trough."""
        with np.errstate(all="ignore"):
            for _ in range(12):
                step = self.newton_step(guess)
                guess, moved = guess - step, np.abs(_unpack(step)[0]).max() / self.height
                if not moved < 1 or guess[-1] <= 0:
                    return None
                if moved < 1e-6:
                    return guess if np.diff(_unpack(guess)[0]).max() < 1e-3 * self.height else None
        return None

    def surface(self, unknowns: Floats, points: int) -> tuple[Floats, float]:
        """The surface's streamline at more points, and the greatest error in its head over the height."""
        eta, theta = _unpack(unknowns)[0], np.linspace(0, math.pi, points)
        z = np.fft.irfft(np.fft.rfft(np.r_[eta, eta[-2:0:-1]]), 2 * points - 2)[:points] * (points - 1) / (len(eta) - 1)
        for _ in range(4):
            kinematic, dynamic, relative = self.misses(unknowns, theta, z)
            z = z - kinematic / relative
        return z, float(np.abs(dynamic).max() / self.height)


def _unpack(unknowns: Floats) -> tuple[Floats, Harmonics, float, float, float]:
    points = len(unknowns) // 2 - 1
    flux, head, k = unknowns[-3:].tolist()
    return unknowns[:points], unknowns[points:-3], flux, head, k


@lru_cache(64)
def solve_steep_wave(height: float, omega: float, depth: float, gravity: float, k: float, current: float) -> SteepWave:
    """`k` is the linear wave's, and `current` the speed along the wave that shifts it. `omega` is at a fixed point."""
    speed = math.sqrt(gravity / k)
    problem = _Problem(max(height * k, 1e-9), omega / k / speed, min(depth * k, _DEEP_KH), current / speed)
    unknowns, reached = _raise_wave(problem)
    if reached.height < problem.height:
        raise _refuse(height, omega, depth, math.tau / (k * unknowns[-1]))
    unknowns, error = _add_harmonics(problem, unknowns)
    _, potentials, flux, head, ratio = _unpack(unknowns)
    if error > _MOST_ERROR or height > highest_wave(math.tau / (k * ratio), depth):
        raise _refuse(height, omega, depth, math.tau / (k * ratio))
    eta = problem.surface(unknowns, 4 * len(potentials) + 1)[0]
    elevations = np.fft.rfft(np.r_[eta, eta[-2:0:-1]]).real[1:-1] / (len(eta) - 1)
    needed = int(np.sum(np.cumsum(np.abs(elevations[::-1])) > error * problem.height))
    count = min(_ROUNDED_TO * math.ceil(max(needed, len(potentials)) / _ROUNDED_TO), len(elevations))
    metres = height / problem.height  # which is 1/k, unless the wave is calm
    potentials = np.pad(potentials, (0, count - len(potentials))) * speed * metres
    return SteepWave(k * ratio, elevations[:count] * metres, potentials, head * metres, flux * speed * metres, error)


def _raise_wave(problem: _Problem) -> tuple[Floats, _Problem]:
    """Raise the height in steps from a linear wave, and return the highest that was solved."""
    ursell = problem.height * math.tau**2 / problem.depth**3
    count = min(12 + math.ceil(1.6 * math.sqrt(ursell)), _MOST_HARMONICS)  # a long wave's crest is narrow
    calm = np.r_[np.zeros(2 * count + 3), 1]
    slope = np.r_[
        np.cos(np.linspace(0, math.pi, count + 1)), 1 / (problem.omega - problem.current), np.zeros(count + 2)
    ]
    unknowns, slope, reached, step = calm, slope / 2, problem._replace(height=0), problem.height / max(2, ursell / 15)
    while reached.height < problem.height and step > _SMALLEST_STEP * reached.height + 1e-6 * problem.height:
        trial = problem._replace(height=min(reached.height + step, problem.height))
        rise = trial.height - reached.height
        if (found := trial.converge(unknowns + slope * rise)) is None:
            step = rise / 2
        else:
            unknowns, slope, reached, step = found, (found - unknowns) / rise, trial, 1.5 * rise
    return unknowns, reached


def _add_harmonics(problem: _Problem, unknowns: Floats) -> tuple[Floats, float]:
    """Take more for as long as they lessen the error between the points. In the end rounding stops that."""
    count = len(_unpack(unknowns)[1])
    error = problem.surface(unknowns, 2 * count + 1)[1]
    while error > _AIM and (more := math.ceil(1.25 * count)) <= _MOST_HARMONICS:
        guess = np.r_[
            problem.surface(unknowns, more + 1)[0], _unpack(unknowns)[1], np.zeros(more - count), unknowns[-3:]
        ]
        found = problem.converge(guess)
        if found is None or not (finer := problem.surface(found, 2 * more + 1)[1]) < error:
            break
        unknowns, error, count = found, finer, more
    return unknowns, error


def _refuse(height: float, omega: float, depth: float, wavelength: float) -> InputError:
    highest = highest_wave(wavelength, depth)
    wave = f"a wave {height:g} m high with a period of {math.tau / omega:.4g} s in {depth:g} m of water"
    wave = wave.replace("inf m of", "deep")
    if height > highest:
        return InputError(f"{wave} cannot exist: it would break at about {highest:.3g} m")
    if height > 0.85 * highest:
        return InputError(f"{wave} is too near breaking, at about {highest:.3g} m, for the stream function; lower it")
    return InputError(f"{wave} is too long for the stream function: it is a row of solitary waves; shorten its period")
