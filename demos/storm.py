"""A storm sea with a long swell crossing it, to the horizon."""

from _show import show

import wavefield as wf

wind_sea = wf.jonswap(hs=10, tp=12, heading=0, spread=25)
swell = wf.swell(hs=5, tp=17, heading=-70, spread=6)
show((wind_sea + swell).realize(seed=4), view="ocean", title="Storm and crossing swell")
