"""The modes of a sea."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from wavefield.base.checks import Floats
from wavefield.seas.definition import SeaDefinition
from wavefield.seas.physics import doppler_speed
from wavefield.theory.bed import is_sloping
from wavefield.theory.change import Change
from wavefield.theory.dispersion import angular_frequency
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import paired_among, usual_cutoff


def modes_of(sea: SeaDefinition) -> Modes:
    """Each component as a free wave, whose potential is ga/σ; or else a steep wave's harmonics."""
    heading, intrinsic = np.radians(sea.heading), intrinsic_of(sea)
    paired = paired_among(intrinsic, pair_cutoff_of(sea)) if sea.order == 2 else np.empty(0)
    modes = Modes(
        omega=sea.omega,
        intrinsic=intrinsic,
        kx=sea.wavenumber * np.cos(heading),
        ky=sea.wavenumber * np.sin(heading),
        phase=sea.phase / 360,
        elevation=sea.amplitude,
        potential=sea.gravity / intrinsic * sea.amplitude,
        depth=sea.depth,
        gravity=sea.gravity,
        density=sea.density,
        current=sea.current,
        paired=paired if len(paired) else None,
        change=Change(history=sea._history) if sea._history else None,
        bed=sea.bed if is_sloping(sea.bed) else None,
        breaking=sea.breaking,
    )
    if (wave := sea._steep) is None:
        return modes
    n = np.arange(1, len(wave.elevations) + 1)
    harmonics: dict[str, Any] = {name: n * getattr(modes, name) for name in ("omega", "intrinsic", "kx", "ky", "phase")}
    return replace(modes, **harmonics, elevation=wave.elevations, potential=wave.potentials, steep=wave)


def intrinsic_of(sea: SeaDefinition) -> Floats:
    """σ: each component's frequency as felt when drifting with the surface current, in rad/s.

    For linear waves it is that of a free wave with the component's wave number, also where a lattice has rounded that.
    """
    if sea.is_steep:
        return sea.omega - sea.wavenumber * doppler_speed(sea, sea.heading[0])
    if (sea.current is None or not sea.doppler) and sea.lattice is None:
        return sea.omega
    return angular_frequency(sea.wavenumber, sea.depth, sea.gravity)


def fixed_cutoff_of(sea: SeaDefinition) -> float:
    """The cutoff, in Hz, that keeps the same pairs when Hs changes, which the usual rule would not."""
    return sea.pair_cutoff or pair_cutoff_of(sea) / math.tau


def pair_cutoff_of(sea: SeaDefinition) -> float:
    """The highest σ of the components that pair at second order, in rad/s."""
    return float(usual_cutoff(sea._summary.hs, sea.gravity)) if sea.pair_cutoff is None else math.tau * sea.pair_cutoff
