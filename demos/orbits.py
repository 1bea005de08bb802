"""One wave period in deep, intermediate and shallow water: circles flatten to ellipses, then to lines."""

import numpy as np
from _show import AMBER, CYAN, show_figure, subplots

import wavefield as wf

PERIOD, MAGNIFIED = 8.0, 0.055  # each panel draws the wave's amplitude as this share of its depth

figure, panels = subplots(1, 3)
for panel, depth in zip(panels, (60.0, 15.0, 1.4), strict=True):
    wave = wf.Wave(period=PERIOD, depth=depth)
    sea = wf.Sea.regular(height=depth / 200, period=PERIOD, depth=depth)
    z, scale = np.linspace(0, -depth, 7), MAGNIFIED * depth / sea.amplitude[0]
    orbit = wf.sample(sea, x=0.0, z=z, time=np.linspace(0, PERIOD, 97), fields="displacement")
    across, up = scale * orbit.displacement_x.values, z + scale * orbit.displacement_z.values
    panel.axhspan(-depth, 0, color="#12304d")
    panel.axhspan(-1.07 * depth, -depth, color="#7d6b4e")
    panel.plot(across, up, color=CYAN, lw=1.8)
    panel.plot(across[10], up[10], "o", color=AMBER, ms=5)
    panel.set(xlim=np.multiply([-0.3, 0.3], depth), ylim=np.multiply([-1.07, 0.1], depth), aspect=1, xticks=[])
    panel.set_ylabel("z (m)")
    panel.set_title(f"{wave.regime.capitalize()}: depth {depth:g} m, λ {wave.wavelength:.0f} m")
figure.suptitle(f"Particle orbits under a wave of {PERIOD:g} s, magnified and true in shape", size=16, weight="bold")
show_figure(figure)
