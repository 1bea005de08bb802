"""MoorDyn's list of wave components, read under its option `7 WaveKin`.

MoorDyn applies Wheeler stretching, so its velocities and accelerations are those of `stretching="wheeler"`. The file
has no depth, so give `--depth` to open it again.
"""

from pathlib import Path

import numpy as np

from wavefield.base import atomic
from wavefield.formats.exports.exported import Exported, finite_depth
from wavefield.seas.sea import Sea

FILE_NAME = "wave_frequencies.txt"


def write_moordyn(path: Path, sea: Sea) -> Exported:
    """Write rows of ω, Re c, Im c and heading (rad). MoorDyn sums |c| sin(ωt − k·x + arg c), so c = i a exp(iψ)."""
    phasor = 1j * sea.amplitude * np.exp(1j * np.radians(sea.phase))
    rows = np.column_stack([sea.omega, phasor.real, phasor.imag, np.radians(sea.heading % 360)])
    with atomic.replacing(path) as scratch:
        # MoorDyn wants ω = 0 first, and no header.
        np.savetxt(scratch, np.vstack([np.zeros(4), rows[np.argsort(sea.omega, kind="stable")]]), fmt="%.17g")
    depth, notes = finite_depth(sea)
    renamed = "" if path.name == FILE_NAME else f", under the name {FILE_NAME}"
    return Exported(
        path=path,
        format="MoorDyn wave components",
        sea=sea,
        settings={"WaveKin": 7, "WtrDpth": depth, "WtrDnsty": sea.density, "g": sea.gravity},
        notes=(*notes, f"Put it beside the MoorDyn input file{renamed}."),
    )
