"""In deep water a group moves at half the speed of its crests: they rise at its back and fade at its front."""

from _show import show

import wavefield as wf

wave = wf.Wave(period=1.2)
print(f"crests {wave.phase_speed:.2f} m/s, group {wave.group_speed:.2f} m/s")
group = wf.swell(hs=0.05, tp=1.2, width=0.1).focus(0.06, x=0.0, time=5.0, components=200)
show(
    group,
    duration=10,
    view="section",
    span=14,
    floor=1.54,
    exaggeration=9,
    orbits=False,
    arrows=False,
    title="A group outrun by its crests",
)
