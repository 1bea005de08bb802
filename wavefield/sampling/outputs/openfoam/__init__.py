"""OpenFOAM's boundary data and initial fields, for interFoam and the solvers like it."""

from wavefield.sampling.outputs.openfoam.boundary import BoundaryDataOutput
from wavefield.sampling.outputs.openfoam.initial import InitialFieldsOutput

__all__ = ["BoundaryDataOutput", "InitialFieldsOutput"]
