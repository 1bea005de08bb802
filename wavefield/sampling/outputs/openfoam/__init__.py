"""OpenFOAM's boundary data and initial fields, for interFoam and the solvers like it. z must be up.

`alpha.water` is clip(½ + (η − z)/h, 0, 1), the wet share of a cell of height h about z. A column of such cells holds
exactly its depth of water. One h serves the whole mesh: the vertical step between the points on either side of still
water, unless `--cell-height` is given.

`U` is the water's velocity at the centre, with any current. A cell that holds water under a dry centre has the velocity
at its floor, and a cell with no water has 0.

`--return-flow` adds the opposite of the waves' mean flux, to second order, evenly over the depth, and raises it with
the ramp. It needs an inlet that reaches the bed. It neither cancels a current nor shifts the waves' lengths. More of
the flux remains in long, shallow waves: 12 % for a height of 0.1 m and a period of 3 s in 0.5 m of water.
"""

from wavefield.sampling.outputs.openfoam.boundary import BoundaryDataOutput
from wavefield.sampling.outputs.openfoam.initial import InitialFieldsOutput

__all__ = ["BoundaryDataOutput", "InitialFieldsOutput"]
