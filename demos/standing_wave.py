"""Two equal waves that meet head on: particles move on straight lines, and the nodes stay put."""

from _show import show

import wavefield as wf

east, west = (wf.Sea.regular(height=1.5, period=6.0, heading=heading, depth=18.0) for heading in (0, 180))
show(east + west, duration=6, view="section", title="A standing wave")
