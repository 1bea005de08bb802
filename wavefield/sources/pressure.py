"""The waves above a pressure sensor, by linear theory.

Each component of the pressure is divided by ρg cosh k(z+h) / cosh kh, where k has any Doppler shift. The water is salt
unless `--density` or the file says otherwise. The record's mean is removed, so the pressure may be gauge or absolute,
in Pa, hPa, kPa, mbar, dbar, bar, psi or a length of head.

Frequencies at which under a tenth of a wave reaches the sensor are dropped. `--cutoff` sets another limit, up to where
a thousandth does.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from wavefield.errors import InputError
from wavefield.seas.sea import Sea
from wavefield.sources.measured import MeasuredSea
from wavefield.theory.dispersion import DENSITY, GRAVITY
from wavefield.theory.doppler import wavenumber_on_current
from wavefield.theory.profiles import profile

# The least share of a wave that must reach the sensor: unasked, and under a cutoff of the user's.
_USUAL_RESPONSE, _LEAST_RESPONSE = 0.1, 1e-3
_MOST_DROPPED = 0.1  # of the pressure's variance, before that is a warning


@dataclass(frozen=True, kw_only=True)
class PressureRecord:
    """A sensor's reading, which becomes a sea once the water is settled."""

    head: Sea  # its components, in m of water
    pascals: bool  # whether it was a pressure, and so is in m of the default water
    z: float
    limited: bool  # whether the user gave the highest frequency
    kind: ClassVar[str] = "a pressure record"

    @property
    def heading(self) -> float:
        return float(self.head.heading[0])

    def surface(self, depth: float, gravity: float, density: float, along: float) -> MeasuredSea:
        """The sea, a note of the cut-off if that was chosen here, and a warning if it loses much.

        `along` (m/s) is the current along the waves, which changes their length and so how deep they reach.
        """
        head = replace(self.head, depth=depth, gravity=gravity, density=density)
        if self.z < -head.depth:
            raise InputError(f"--sensor-z {self.z:g} is under the bed, which is at {-head.depth:g}; check --depth")
        bed, k = head.depth if head.depth < math.inf else None, head.wavenumber
        if along:  # blocked waves go when the current is applied
            k = np.maximum.accumulate(wavenumber_on_current(head.omega, head.depth, head.gravity, along)[0])
        response = profile("cosh", k, self.z, bed)
        kept = response >= (_LEAST_RESPONSE if self.limited else _USUAL_RESPONSE)
        if not kept.any():
            raise InputError(f"no wave as short as the record reaches a sensor at {self.z:g} m; check --sensor-z")
        highest = head.omega[kept][-1] / (2 * math.pi)
        if self.limited and not kept.all():
            raise InputError(
                f"above {highest:.3g} Hz, under {_LEAST_RESPONSE:g} of a wave reaches a sensor at {self.z:g} m, so "
                "the record holds only noise there; give a lower --cutoff, or none"
            )
        to_this_water = DENSITY * GRAVITY / (head.density * head.gravity) if self.pascals else 1.0
        amplitude = head.amplitude[kept] * to_this_water / response[kept]
        sea = replace(
            head, amplitude=amplitude, omega=head.omega[kept], heading=head.heading[kept], phase=head.phase[kept]
        )
        if kept.all():
            return MeasuredSea(sea)
        note = (
            f"dropped frequencies above {highest:.3g} Hz, where under {_USUAL_RESPONSE:g} of a wave reaches the "
            "sensor and the correction would raise noise; set another limit with --cutoff"
        )
        dropped = np.sum(head.amplitude[~kept] ** 2) / (np.sum(head.amplitude**2) or 1)
        doubt = f"{100 * dropped:.0f} % of the pressure's variance is above {highest:.3g} Hz, so the sea is too low"
        doubts = (f"{doubt}; check --sensor-z, or raise --cutoff",) * bool(dropped > _MOST_DROPPED)
        return MeasuredSea(sea, (note,), doubts)
