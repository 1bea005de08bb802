"""The wave in interFoam's flume beside the one that was sampled for its inlet. `make flume` runs both."""

import re
import sys
from pathlib import Path

import numpy as np
import xarray as xr

import wavefield as wf

sys.path.insert(0, str(Path(__file__).parents[1]))
from _show import AMBER, CYAN, subplots

MEASURED_PERIODS = 3  # the last of the run, when the ramp has passed and nothing has yet come back from the far wall
FINE_LENGTH = 5.0  # m; beyond it the cells grow


def cell_values(path):
    """The internalField of an ASCII scalar field."""
    return np.array(re.search(r"internalField[^(]*\(([^)]*)\)", path.read_text())[1].split(), float)


def solved_surface(case, times, depth):
    """The surface over (time, x), from the water in each column of cells."""
    x, z = (cell_values(case / "0" / name) for name in ("Cx", "Cz"))
    columns = len(np.unique(x.round(5)))
    faces = [-depth]
    for centre in z[::columns]:
        faces.append(2 * centre - faces[-1])
    fractions = (cell_values(case / f"{time:g}" / "alpha.water").reshape(-1, columns) for time in times)
    eta = [np.diff(faces) @ fraction - depth for fraction in fractions]
    return xr.DataArray(eta, {"time": times, "x": x[:columns]})


def mean_height(gauge, period):
    """Crest to trough, over the last whole periods."""
    steps = round(period / float(gauge.time[1] - gauge.time[0]))
    return np.ptp(gauge.values[-MEASURED_PERIODS * steps :].reshape(-1, steps), axis=1).mean()


case = Path(sys.argv[1])
sea = wf.load(case / "sampled.nc")
period, wavelength = 2 * np.pi / sea.omega[0], 2 * np.pi / sea.wavenumber[0]
ours = xr.load_dataset(case / "sampled.nc").eta
theirs = solved_surface(case, ours.time.values, sea.depth)
our_gauge, their_gauge = (surface.interp(x=wavelength) for surface in (ours, theirs))
our_height, their_height = mean_height(our_gauge, period), mean_height(their_gauge, period)
verdict = (
    f"Wave height one wavelength ({wavelength:.2f} m) from the inlet: {1000 * their_height:.1f} mm in interFoam, "
    f"{1000 * our_height:.1f} mm in wavefield ({100 * (their_height / our_height - 1):+.1f} %)"
)
print(verdict)

figure, (along, over_time) = subplots(2, 1)
for surface, gauge, label, style in (
    (theirs, their_gauge, "interFoam", {"color": CYAN, "linewidth": 2.5}),
    (ours, our_gauge, "wavefield", {"color": AMBER, "linewidth": 1.4, "linestyle": "--"}),
):
    along.plot(surface.x, 1000 * surface[-1], label=label, **style)
    over_time.plot(gauge.time, 1000 * gauge, **style)
along.fill_between(theirs.x, -60, 1000 * theirs[-1], color=CYAN, alpha=0.12, linewidth=0)
along.axvline(wavelength, color="white", alpha=0.4, linewidth=1)
along.text(wavelength + 0.03, -55, "gauge", alpha=0.7)
along.set(
    title=f"The flume at t = {float(ours.time[-1]):g} s", xlabel="distance from the inlet (m)", xlim=(0, FINE_LENGTH)
)
along.legend(frameon=False, ncols=2, loc="lower right", bbox_to_anchor=(1, 1))
over_time.set(title=verdict, xlabel="time (s)", xlim=(0, float(ours.time[-1])))
measured_from = float(ours.time[-1]) - MEASURED_PERIODS * period
over_time.axvspan(measured_from, float(ours.time[-1]), color="white", alpha=0.06, linewidth=0)
over_time.text(measured_from + 0.08, -55, "measured", alpha=0.7)
over_time.text(0.08, -55, "the first waves take time to reach the gauge", alpha=0.7)
for axes in (along, over_time):
    axes.set(ylabel="elevation (mm)", ylim=(-60, 60))
figure.savefig(case / "flume.png", dpi=100)
print((case / "flume.png").absolute())
if not abs(their_height / our_height - 1) <= 0.1:
    sys.exit("the heights differ by more than 10 %")
