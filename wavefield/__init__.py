"""Render and sample ocean wave fields: sums of directional linear waves, on GPU or CPU."""

from wavefield import reference, statistics
from wavefield.errors import InputError, ValidityWarning
from wavefield.formats.export import export
from wavefield.formats.load import load, read_spectrum
from wavefield.graphics.api import frames, render, view
from wavefield.kernels.evaluator import evaluator
from wavefield.kernels.traced import as_jax
from wavefield.sampling.api import probe, sample
from wavefield.seas.sea import Sea
from wavefield.seas.spectrum import Spectrum
from wavefield.seas.standard import (
    bretschneider,
    jonswap,
    jonswap_from_wind,
    ochi_hubble,
    pierson_moskowitz,
    swell,
    tma,
)
from wavefield.theory.heave import FloatingSection
from wavefield.theory.wave import Wave

__all__ = [
    "FloatingSection",
    "InputError",
    "Sea",
    "Spectrum",
    "ValidityWarning",
    "Wave",
    "as_jax",
    "bretschneider",
    "evaluator",
    "export",
    "frames",
    "jonswap",
    "jonswap_from_wind",
    "load",
    "ochi_hubble",
    "pierson_moskowitz",
    "probe",
    "read_spectrum",
    "reference",
    "render",
    "sample",
    "statistics",
    "swell",
    "tma",
    "view",
]
