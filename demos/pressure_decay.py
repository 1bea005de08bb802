"""In deep water, pressure falls by e for every 1/k of depth: 4.3 % is left at half a wavelength."""

from _show import show

import wavefield as wf

sea = wf.Sea.regular(height=3.0, period=8.0)
wavelength = wf.Wave(period=8.0).wavelength
pressure = wf.sample(sea, x=0.0, z=[0, -wavelength / 4, -wavelength / 2], fields="dynamic_pressure").dynamic_pressure
for level in pressure:
    print(f"z = {level.z:6.1f} m: {level / 1000:5.2f} kPa, {level / pressure[0]:.1%} of the surface's")
show(sea, title="Pressure fades with depth")
