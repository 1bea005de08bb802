"""The modes of a sea."""

import numpy as np

from wavefield.seas.sea import Sea
from wavefield.theory.modes import Modes


def modes_of(sea: Sea) -> Modes:
    """Each component as a free wave in still water, whose potential is ga/ω."""
    heading = np.radians(sea.heading)
    return Modes(
        omega=sea.omega,
        intrinsic=sea.omega,
        kx=sea.wavenumber * np.cos(heading),
        ky=sea.wavenumber * np.sin(heading),
        phase=sea.phase / 360,
        elevation=sea.amplitude,
        potential=sea.gravity / sea.omega * sea.amplitude,
        depth=sea.depth,
        gravity=sea.gravity,
        density=sea.density,
    )
