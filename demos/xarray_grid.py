"""A grid of 100 GB, handed to xarray: only the slices that are asked for get computed."""

import numpy as np
from _show import show_figure, subplots

import wavefield as wf

sea = wf.load("crossing")
axis = np.arange(0, 2048, 1.0)
grid = wf.sample(
    sea,
    x=axis,
    y=axis,
    z=np.linspace(0, -45, 16),
    time=np.arange(0, 64, 0.5),
    fields=["eta", "velocity"],
    chunks={"time": 1, "z": 16, "y": 512, "x": 512},
)
print(f"{grid.nbytes / 1e9:.0f} GB if it were all computed")

now = grid.sel(time=30.0, x=slice(0, 1500))
figure, (above, below) = subplots(2, 1, height_ratios=[2.2, 1], sharex=True)
now.eta.sel(y=slice(0, 511)).plot.imshow(ax=above, cmap="Blues_r", robust=True)
cut = now.sel(y=256.0)
np.sqrt(cut.u**2 + cut.v**2 + cut.w**2).plot.contourf(
    ax=below, levels=24, cmap="magma", cbar_kwargs={"label": "speed [m s-1]", "aspect": 9, "format": "%.1f"}
)
above.axhline(256, color="white", lw=0.8, ls="--")
above.set(title="A crossing sea, 30 s in", xlabel="")
below.set(title="The water's speed under the dashed line", ylabel="z [m]")
show_figure(figure)
