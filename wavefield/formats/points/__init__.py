"""The files of points that `--points` takes. Each is told by its content and may be gzipped. Points keep their order.

| file | points |
|---|---|
| a table | columns `x`, `y`, `z` and optionally `name` or `label`, or three bare columns |
| ParaView's CSV | columns `Points:0` to `Points:2`, or `Points_0` to `Points_2`; for cells, apply Cell Centers first |
| `.npy` | an array of shape (n, 3), or records with `x`, `y` and `z` |
| an OpenFOAM list | `(x y z)` items, with or without a header and a count, in ASCII or binary |
| OpenFOAM's field `C` | the cell centres, or with `--patch NAME` that patch's face centres |

A table of over 2,000,000 rows must be plain: decimal points, no names, and no remarks among its rows. More points than
2,097,152 are kept in a temporary file beside the output, at 24 bytes each, so their number does not set the memory.
"""

from wavefield.formats.points.read import read_points

__all__ = ["read_points"]
