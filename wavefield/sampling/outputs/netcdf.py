"""NetCDF-4: contiguous and uncompressed, so that a chunk goes from its array straight to the file."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from wavefield.base.netcdf_paths import openable_path
from wavefield.formats.points.spool import is_spooled, pieces
from wavefield.formats.sampled import SEA_GROUP, StoredVariable, sea_variables
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.flags import FormatOptions
from wavefield.sampling.job import Arrays, Job
from wavefield.sampling.outputs.base import Output, global_attributes, stored_field_attributes
from wavefield.sampling.workspace import Workspace, start_flushing

if TYPE_CHECKING:
    import netCDF4


class NetcdfOutput(Output):
    _file: "netCDF4.Dataset | None" = None

    def __init__(self, job: Job, work: Workspace, options: FormatOptions) -> None:
        super().__init__(job, work, options)
        self._opened = ExitStack()

    def begin(self) -> None:
        import netCDF4

        outline = self.job.outline
        with self._as_os_error():
            path = self._opened.enter_context(openable_path(self.scratch))
            self._file = file = self._opened.enter_context(netCDF4.Dataset(path, "w", format="NETCDF4"))
            file.set_fill_off()  # or every byte would be written twice
            for dim, size in outline.sizes.items():
                file.createDimension(str(dim), size)
            for name, axis in outline.coords.items():
                _store(file, str(name), StoredVariable(tuple(map(str, axis.dims)), axis.values, axis.attrs))
            group = file.createGroup(SEA_GROUP)
            for name, stored in sea_variables(self.job.sea).items():
                for dim, size in zip(stored.dims, stored.values.shape, strict=True):
                    if dim not in group.dimensions:
                        group.createDimension(dim, size)
                _store(group, name, stored)
            for name, dims in self.job.field_dims.items():
                field = file.createVariable(name, outline[name].dtype, dims, contiguous=True, fill_value=False)
                field.setncatts(stored_field_attributes(self.job, name))
            file.set_auto_maskandscale(False)

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        assert self._file is not None
        with self._as_os_error():
            for name, place, values in self.job.pieces(chunk, arrays):
                self._file[name][place or ...] = values
        start_flushing(self.scratch)

    def finish(self) -> None:
        assert self._file is not None
        with self._as_os_error():
            self._file.setncatts(global_attributes(self.job))  # last, so that only a whole file has them
        super().finish()

    def close(self) -> None:
        with self._as_os_error():
            self._opened.close()

    @contextmanager
    def _as_os_error(self) -> Iterator[None]:
        """Raise a failed write as an OSError. The library reports it as "HDF error", without the system's reason."""
        try:
            yield
        except RuntimeError as error:
            if shutil.disk_usage(self.work.folder).free < 2**20:
                raise OSError(errno.ENOSPC, "No space left on device") from error
            raise OSError(errno.EIO, f"{error}; the disk may be full, or a quota or size limit reached") from error


def _store(group: "netCDF4.Dataset", name: str, stored: StoredVariable) -> None:
    is_text = stored.values.dtype.kind == "U"
    variable = group.createVariable(name, str if is_text else stored.values.dtype, stored.dims)
    variable.setncatts(stored.attrs)
    if is_spooled(stored.values):
        for rows, some in pieces(stored.values):
            variable[rows] = some
    else:
        variable[...] = stored.values.astype(object) if is_text else stored.values
