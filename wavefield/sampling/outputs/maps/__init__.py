"""Numbered images of the surface, for 3-D tools.

| file | pixels | meaning |
|---|---|---|
| `displacement_0001.exr` | RGB, 32-bit | how far the particle that rests at the pixel's centre has moved, in m |
| `normal_0001.exr` | RGB, 16-bit | (1 + n)/2, for the exact unit normal of the displaced surface |
| `foam_0001.exr` | grey RGB, 16-bit | the cover of foam, from 0 to 1 |
| `height_0001.png` | grey, 16-bit | η = (value/65535 − 0.5) × scale, at the fixed point |
| `maps.json`, `wavefield.txt` | | the edges, times and heights, and whether the maps tile and loop |

x is to the right, y is towards the top of the image, and z is up. All values are linear data. The PNG's scale is the
same for every frame of a run, and is stored in each file. Foam forms where particles crowd, more often in a higher sea,
and thins to lace within a peak period. It tiles and loops with the sea.

`--x` and `--y` give the pixels' centres, and one serves for both. Without them a map covers the least square that the
sea repeats over, or up to four peak wavelengths, about the origin. Without `--time` there is one loop at 24 frames a
second if the sea repeats within 120 s, and otherwise one frame. Each frame is held whole, which takes about 1 GB at
2048 pixels. The size that a run states first is that before compression.
"""
