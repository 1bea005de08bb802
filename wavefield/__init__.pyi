"""The public names, as editors and type checkers see them. The package loads each from here on first use."""

from . import reference, statistics
from .diffraction.cylinder import Cylinder
from .errors import InputError, ValidityWarning
from .evaluation.evaluator import evaluator
from .evaluation.tracing.function import as_jax
from .formats.exports.export import export
from .formats.load import load, read_spectrum
from .graphics.api import frames, render, view
from .sampling.api import probe, sample
from .seas.sea import Sea
from .seas.spectrum import Spectrum
from .seas.standard import (
    bretschneider,
    jonswap,
    jonswap_from_wind,
    ochi_hubble,
    pierson_moskowitz,
    swell,
    tma,
    torsethaugen,
)
from .theory.bed import Bed
from .theory.current import Current
from .theory.heave import FloatingSection
from .theory.wave import Wave

__all__ = [
    "Bed",
    "Current",
    "Cylinder",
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
    "torsethaugen",
    "view",
]
