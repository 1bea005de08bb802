"""A ship's wake is the sum of the waves that keep pace with it: those with phase speed U cos θ."""

import numpy as np
from _show import show_figure, subplots
from matplotlib import colors

import wavefield as wf

SPEED, SIZE, GRAVITY = 7.0, 1.7, 9.80665  # m/s, and the radius of the moving disturbance in m

angle = np.radians(np.linspace(-80, 80, 4000))
omega = GRAVITY / (SPEED * np.cos(angle))
k = omega**2 / GRAVITY
weight = np.exp(-((k * SIZE) ** 2) / 2) / np.cos(angle) ** 4
sea = wf.Sea.from_components(amplitude=3 * weight / weight.sum(), omega=omega, heading=np.degrees(angle), phase=90)

# The same waves also meet ahead of the ship, where a real wake has none, so only the water astern is sampled.
x, y = np.arange(-300, 0, 0.2), np.arange(-115, 115, 0.2)
eta = wf.sample(sea, x=x, y=y).eta.values

figure, axes = subplots()
water = colors.LinearSegmentedColormap.from_list("water", ["#04122b", "#0d3a63", "#1f7f9c", "#d9f3f7"])
lit = colors.LightSource(20, 35).shade(eta, water, vmin=-0.6, vmax=0.9, blend_mode="soft", dx=0.2, dy=0.2)
axes.imshow(lit, extent=(x[0], x[-1], y[0], y[-1]), origin="lower")
edge = np.tan(np.arcsin(1 / 3)) * 300
axes.plot([-300, 0, -300], [edge, 0, -edge], color="white", lw=0.8, ls=(0, (6, 6)))
axes.set(
    xlabel="x (m)",
    ylabel="y (m)",
    xlim=(-300, 0),
    title=f"Kelvin wake at {SPEED:g} m/s: 19.5° to each side, at any speed",
)
show_figure(figure)
