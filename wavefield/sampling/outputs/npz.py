"""NumPy's npz, for results that fit in memory.

There is an array for each field and coordinate, and for the sea `sea_amplitude`, `sea_omega` and so on. `attributes` is
JSON text with a NetCDF file's attributes, and under `variables` the dimensions and units of every array. Nothing is
pickled.
"""

import json
from typing import Any

import numpy as np

from wavefield.formats.sampled import NPZ_ATTRIBUTES, npz_key, sea_variables
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.job import Arrays
from wavefield.sampling.outputs.base import Output, global_attributes


class NpzOutput(Output):
    def begin(self) -> None:
        self._fields = {str(name): np.empty(field.shape, field.dtype) for name, field in self.job.outline.items()}

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        for name, place, values in self.job.pieces(chunk, arrays):
            self._fields[name][place] = values

    def finish(self) -> None:
        outline = self.job.outline
        labelled: dict[str, Any] = {str(name): variable for name, variable in outline.variables.items()}
        labelled |= {npz_key(name): stored for name, stored in sea_variables(self.job.sea).items()}
        described = {name: {"dimensions": variable.dims, **variable.attrs} for name, variable in labelled.items()}
        arrays: dict[str, Any] = {name: variable.values for name, variable in labelled.items()} | self._fields
        arrays[NPZ_ATTRIBUTES] = json.dumps({**global_attributes(self.job), "variables": described})
        with self.scratch.open("wb") as file:
            np.savez(file, **arrays)
        super().finish()
