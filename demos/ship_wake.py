"""A ship's wake as the water shoals: the sum of the waves that keep pace with it, whose phase speed is U cos β."""

import numpy as np
from _show import AMBER, CYAN, show_figure, subplots

import wavefield as wf

SPEED, SIZE, GRAVITY = 8.0, 3.5, 9.80665  # m/s, and the radius in m of the patch of pressure that stands for the ship
CASES = {"Below the critical speed": 0.5, "Near it": 0.95, "Above it, with no transverse waves": 1.4}  # Fh = U/√(gh)
SPAN = 440.0  # m
KH = np.geomspace(1e-4, 1e4, 100_000)
SLOWNESS = np.sqrt(KH / np.tanh(KH))  # √(gh) over the phase speed


def keeping_pace(froude, count):
    """Angles β from the ship's course, in radians, and the kh of the wave that keeps pace at each."""
    least = np.arccos(min(1, 1 / froude))  # no wave is faster than √(gh)
    share = (np.arange(count) + 0.5) / count
    beta = least + share**2 * (np.radians(82) - least)  # closest where the longest waves change fastest
    return beta, np.interp(1 / (froude * np.cos(beta)), SLOWNESS, KH)


def group_ratio(kh):
    return 0.5 + kh / np.sinh(np.minimum(2 * kh, 100))


def wake(froude, count=1500):
    """The waves astern of a ship that is at the origin at t = 0, bound along +y. Ahead of it they mean nothing."""
    depth = SPEED**2 / (GRAVITY * froude**2)
    beta, kh = keeping_pace(froude, count)
    k = kh / depth
    amplitude = (k * SIZE) ** 2 * np.exp(-((k * SIZE) ** 2) / 2) / (1 - group_ratio(kh)) * np.gradient(beta)
    return wf.Sea.from_components(
        amplitude=np.tile(0.1 * amplitude, 2),
        omega=np.tile(k * SPEED * np.cos(beta), 2),
        heading=90 + np.degrees([*beta, *-beta]),
        phase=90,
        depth=depth,
    )


def half_angle(froude):
    """In degrees: the widest bearing from the ship at which the group speed leaves any wave's energy."""
    beta, kh = keeping_pace(froude, 2000)
    outward, forward = group_ratio(kh) * np.cos(beta) * [np.sin(beta), np.cos(beta)]
    return np.degrees(np.arctan2(outward, 1 - forward).max())


figure, panels = subplots(2, 2)
*pictures, chart = panels.flat
astern = {"span": SPAN, "centre": (0, -0.3 * SPAN), "azimuth": -90, "elevation": 48, "zoom": 2.05, "pan": (0, -0.07)}
bare = {"orbits": False, "pressure": False, "labels": False}
for panel, (title, froude) in zip(pictures, CASES.items(), strict=True):
    sea = wake(froude)
    frames = wf.frames(sea, size=(1100, 560), exaggeration=30, floor=2 * sea.depth, **astern, **bare)
    panel.imshow(next(frames))
    panel.set_title(f"{title}: {sea.depth:.1f} m deep, {half_angle(froude):.1f}°")
    panel.set_axis_off()
    chart.plot(froude, half_angle(froude), "o", color=AMBER, ms=8, zorder=3)
froudes = np.concatenate([np.linspace(0.2, 0.9, 30), 1 - np.geomspace(0.1, 1e-5, 30), 1 + np.geomspace(1e-5, 1, 60)])
chart.plot(froudes, [half_angle(froude) for froude in froudes], color=CYAN, lw=2)
chart.set(title=f"The wedge's half-angle, at {SPEED:g} m/s", xlabel="U / √(gh)", ylim=(0, 90))
chart.set_yticks([0, 19.47, 45, 90], ["0°", "19.47°", "45°", "90°"])
show_figure(figure)
