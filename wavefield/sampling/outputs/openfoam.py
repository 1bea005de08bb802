"""OpenFOAM's boundary data and initial fields."""

from wavefield.sampling.outputs.base import Output


class BoundaryDataOutput(Output):
    takes = ("water_level", "cell_height")


class InitialFieldsOutput(Output):
    takes = ("water_level", "cell_height", "overwrite")
