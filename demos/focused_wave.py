"""NewWave: every component crests at one place and time, and a freak wave rises from a quiet sea."""

from _show import show

import wavefield as wf

group = wf.jonswap(hs=1, tp=5, spread=25).focus(1.8, time=6.0, depth=20.0)
show(group, duration=12, probe=(0, 0), exaggeration=2.5, title="A focused wave")
