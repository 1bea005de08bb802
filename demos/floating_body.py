"""A floating section under waves that quicken: it rides the long ones, resonates, then ignores the short ones."""

import numpy as np
from _show import show

import wavefield as wf

DURATION = 22.0
body = wf.FloatingSection(half_beam=0.15, draft=0.18)
print(f"natural period {2 * np.pi / body.resonance:.2f} s, null at {2 * np.pi / body.null:.2f} s")

# The record at the body sweeps from 0.6 to 1.5 times its natural frequency, and the sea is built to match.
time = np.arange(0, DURATION, 0.05)
swept = body.resonance * (0.6 * time + 0.9 * time**2 / (2 * DURATION))
taper = np.sin(np.pi / 2 * np.clip(np.minimum(time, DURATION - time) / 2, 0, 1)) ** 2
sea = wf.Sea.from_record(time, 0.025 * taper * np.sin(swept), cutoff=2.0)
settings = {"view": "section", "span": 2.4, "exaggeration": 1, "arrows": False, "title": "Through resonance"}
show(sea, duration=DURATION, body=(body.half_beam, body.draft), **settings)
