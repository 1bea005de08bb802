"""Recover the water's depth and a swell's heading from four noisy gauges: search a thousand seas, then refine one."""

import jax
import jax.numpy as jnp
import numpy as np
from _show import AMBER, CYAN, GREEN, show_figure, subplots

import wavefield as wf

DEPTH, HEADING = 11.0, 52.0
truth = wf.jonswap(hs=1, tp=9, heading=HEADING).realize(400, depth=DEPTH, seed=3)
gauges = np.array([[0, 0, 0], [45, 5, 0], [-10, 40, 0], [-30, -25, 0]])
time = np.arange(0, 300, 0.5)
noise = np.random.default_rng(0).normal(0, 0.03, (len(time), len(gauges)))
measured = wf.probe(truth, gauges, time=time).eta.values + noise

# The first gauge gives every wave's height and phase. Depth and heading decide when each reaches the others.
field = wf.as_jax(wf.Sea.from_record(time, measured[:, 0], cutoff=0.3))
middle = slice(40, -40)  # waves near a record's ends passed the first gauge outside it


def elevation(unknown):
    depth, heading = unknown
    return field(gauges[None, 1:, 0], gauges[None, 1:, 1], 0.0, time[middle, None], depth=depth, heading=heading)["eta"]


def misfit(unknown):
    return jnp.mean((elevation(unknown) - measured[middle, 1:]) ** 2)


@jax.jit
def gauss_newton_step(unknown):
    slopes = jax.jacfwd(elevation)(unknown).reshape(-1, 2)
    return unknown + jnp.linalg.lstsq(slopes, (measured[middle, 1:] - elevation(unknown)).ravel())[0]


depths, headings = np.meshgrid(np.geomspace(2, 60, 25), np.arange(0, 360, 9.0))
trials = np.column_stack([depths.ravel(), headings.ravel()])
misfits = jax.jit(jax.vmap(misfit))(trials)
found = trials[misfits.argmin()]
for _ in range(5):
    found = gauss_newton_step(found)
depth, heading = found.tolist()
print(f"depth {depth:.2f} m (true {DEPTH:g}), heading {heading:.2f}° (true {HEADING:g})")

figure, (search, record) = subplots(2, 1, height_ratios=[3, 2])
shades = search.contourf(headings, depths, np.sqrt(misfits).reshape(depths.shape), 14, cmap="bone")
figure.colorbar(shades, label="rms misfit (m)", pad=0.01)
search.plot(HEADING, DEPTH, "o", color=CYAN, mfc="none", ms=15, mew=2, label=f"true: {DEPTH:g} m, {HEADING:g}°")
search.plot(heading, depth, "+", color=AMBER, ms=10, mew=2, label=f"found: {depth:.2f} m, {heading:.1f}°")
search.set(title="A thousand seas in one call", xlabel="heading (°)", ylabel="depth (m)", yscale="log")
search.set_yticks([2, 5, 10, 20, 50], ["2", "5", "10", "20", "50"])
search.minorticks_off()
search.legend(loc="upper right", labelspacing=1, borderpad=0.8)
record.plot(time[middle], measured[middle, 1], ".", color=GREEN, ms=5, label="measured")
record.plot(time[middle], elevation(found)[:, 0], color=AMBER, lw=1.3, label="predicted from the first gauge")
record.set(title="The second gauge, 45 m away", xlabel="time (s)", ylabel="η (m)", xlim=(100, 200))
record.legend(frameon=False, ncols=2, loc="lower right", bbox_to_anchor=(1, 0.98))
show_figure(figure)
