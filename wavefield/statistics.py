"""Wave-by-wave analysis of a record, and short-term and long-term extremes."""

from wavefield.theory.crossings import zero_crossings
from wavefield.theory.extremes import Weibull, rayleigh

__all__ = ["Weibull", "rayleigh", "zero_crossings"]
