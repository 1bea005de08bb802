"""Recover a sea from five noisy gauges by gradient descent, then predict the surface where there is no gauge."""

import jax
import jax.numpy as jnp
import numpy as np
from _show import AMBER, CYAN, GREEN, show_figure, subplots

import wavefield as wf

truth = wf.jonswap(hs=2, tp=8, spread=20).realize(60, depth=30, seed=7)
gauges = np.array([[0, 0, 0], [40, 30, 0], [-35, 45, 0], [-50, -30, 0], [25, -55, 0]])
time = np.arange(0, 300, 1.0)
noise = np.random.default_rng(0).normal(0, 0.1, (len(time), len(gauges)))
measured = wf.probe(truth, gauges, time=time).eta.values + noise

# The frequencies and headings are taken as known. Amplitudes and phases start from a blind guess.
field = wf.as_jax(truth)


def elevation(unknown, x, y, time):
    real, imaginary = unknown  # these two have no false minima, as an amplitude and a phase do
    amplitude, phase = jnp.hypot(real, imaginary), jnp.degrees(jnp.arctan2(imaginary, real))
    return field(x, y, 0.0, time, amplitude=amplitude, phase=phase)["eta"]


@jax.jit
@jax.value_and_grad
def misfit(unknown):
    return jnp.mean((elevation(unknown, gauges[None, :, 0], gauges[None, :, 1], time[:, None]) - measured) ** 2)


unknown, history = jnp.full((2, len(truth)), 0.01), []
for _ in range(120):
    error, gradient = misfit(unknown)
    unknown = unknown - 0.3 * gradient
    history.append(float(error) ** 0.5)

later = np.arange(300, 400, 0.1)
true, predicted = wf.probe(truth, [150, 20, 0], time=later).eta.values, elevation(unknown, 150.0, 20.0, later)
print(f"rms error of the prediction: {np.std(predicted - true):.3f} m, of {np.std(true):.3f} m")

figure, (forecast, descent) = subplots(2, 1, height_ratios=[2, 1])
forecast.plot(later, true, color=CYAN, lw=3, label="true")
forecast.plot(later, predicted, color=AMBER, lw=1.3, label="predicted")
forecast.set(title="150 m down-wave of the gauges, after their records end", xlabel="time (s)", ylabel="η (m)")
forecast.legend(frameon=False, ncols=2)
descent.plot(history, color=GREEN, lw=2)
descent.axhline(0.1, color="grey", ls="--")
descent.set(title="The misfit at the gauges falls to their noise", xlabel="step", ylabel="rms (m)", ylim=0)
show_figure(figure)
