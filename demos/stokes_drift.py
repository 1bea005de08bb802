"""Orbits do not quite close: water creeps forward, fastest at the surface."""

from _show import show

import wavefield as wf

sea = wf.Sea.regular(height=0.4, period=2.0)
moved = wf.sample(sea, x=0.0, z=[0, -0.5, -1], time=[0, 2.0], fields="position_x", drift=True).position_x.diff("time")
for level in moved[0]:
    print(f"z = {level.z:4.1f} m: {100 * level:4.1f} cm a period")
show(sea, view="section", drift=True, arrows=False, exaggeration=1, span=7, title="Stokes drift")
