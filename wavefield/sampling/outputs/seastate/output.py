"""The eight text files of `WaveMod` 6, and the settings that read them.

After 13 lines of header, each has a row along x for every (time, z, y), with y fastest. Numbers have one width, so
any chunk finds its place.
"""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.errors import InputError
from wavefield.formats.exports.design_crest import missed_crest_note
from wavefield.formats.exports.exported import Settings, finite_depth, setting_text
from wavefield.formats.exports.seastate_grid import midway_gain
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.flags import Flags
from wavefield.sampling.job import Arrays, GridJob, Job
from wavefield.sampling.outputs.folder import SIGNATURE, FolderOutput, refuse_choices
from wavefield.sampling.outputs.seastate.grid import SeaStateGrid, fine_steps
from wavefield.sampling.outputs.spacing import SEAMLESS, mismatch, relative_size
from wavefield.sampling.room import size_text
from wavefield.sampling.workspace import start_flushing
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, design_crest_of
from wavefield.theory.features import partial_notes
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import continued_profile

_ROOT = "sea"
_ENDINGS = {
    "u": "Vxi",
    "v": "Vyi",
    "w": "Vzi",
    "acceleration_x": "Axi",
    "acceleration_y": "Ayi",
    "acceleration_z": "Azi",
    "dynamic_pressure": "DynP",
    "eta": "Elev",
}
_STRETCHING_MODES = {"none": 0, "vertical": 1, "wheeler": 3}
_HEADER_LINES = 13
_NUMBER, _WIDTH = b"%14.6E", 14
_NUMBERS_AT_ONCE = 2**16
_PLACES_A_LEVEL = 100  # at which the current is compared
_NOTICED_SPEED = 1e-3  # m/s
# What SeaState holds for each time, in single precision: seven fields at a node, and two at a node of the surface.
_BYTES_A_NODE, _BYTES_A_SURFACE_NODE = 28, 8


class SeaStateJob(GridJob):
    """Computes SeaState's grid. SeaState stretches the flow itself, so the rule asked for becomes a setting."""

    def __init__(self, flags: Flags, sea: Sea) -> None:
        request = flags.request()
        self.stretching_mode = _STRETCHING_MODES[request.stretching]
        self.grid = SeaStateGrid.to_cover(sea, modes_of(sea), flags.axes)
        super().__init__(sea, replace(request, stretching="none"), **self.grid.axes(), ramp=flags.ramp)
        self.request = replace(self.request, stretching="none")  # SeaState tells wet from dry, for a steep wave too


class SeaStateOutput(FolderOutput):
    job: SeaStateJob
    file_names = rf"{_ROOT}\.({'|'.join(_ENDINGS.values())})"

    @classmethod
    def complete_flags(cls, flags: Flags) -> Flags:
        refuse_choices(flags, "seastate", "elevation, velocity, acceleration and pressure on SeaState's own grid")
        if flags.stretching is not None and flags.request().stretching not in _STRETCHING_MODES:
            raise InputError("SeaState cannot extrapolate ready kinematics; give --stretching vertical or wheeler")
        return replace(flags, fields=",".join(_ENDINGS), placed_by_format=True)

    @classmethod
    def job_for(cls, flags: Flags, sea: Sea) -> Job:
        return SeaStateJob(flags, sea)

    def nbytes(self) -> int:
        rows = sum(math.prod(self.job.field_shape(name)[:-1]) for name in _ENDINGS)
        return rows * self._row_bytes + self.label_bytes()

    def contents(self) -> tuple[str, ...]:
        return "eta", "velocity", "acceleration", "dynamic_pressure"

    def begin(self) -> None:
        super().begin()
        self._starts = {name: self._path(name).write_bytes(self._header(name)) for name in _ENDINGS}

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        for name, place, values in self.job.pieces(chunk, arrays):
            *outer, columns = place
            # The row of the file that each row of the chunk belongs in.
            rows = np.ravel_multi_index(np.ogrid[tuple(outer)], self.job.outline[name].shape[:-1]).ravel()
            with self._path(name).open("rb+") as file:
                self._write_rows(file, self._starts[name], rows, columns, values.reshape(len(rows), -1))
            start_flushing(self._path(name))

    def report(self) -> str:
        settings = self._settings()
        width = max(map(len, settings))
        lines = [f"  {name:{width}}  {setting_text(value)}" for name, value in settings.items()]
        return "\n".join(["Read it in SeaState with these settings:", *lines, *self._notes()])

    @property
    def _row_bytes(self) -> int:
        return _WIDTH * self.job.sizes["x"] + 1

    def _path(self, name: str) -> Path:
        return self.scratch / f"{_ROOT}.{_ENDINGS[name]}"

    def _write_rows(self, file: BinaryIO, start: int, rows: np.ndarray, columns: slice, values: np.ndarray) -> None:
        width, is_last = values.shape[1], columns.stop == self.job.sizes["x"]
        pattern = _NUMBER * width + b"\n" * is_last
        is_unbroken = is_last and not columns.start and rows[-1] - rows[0] == len(rows) - 1
        for run in even_slices(len(rows), _NUMBERS_AT_ONCE / width if is_unbroken else 1):
            numbers = values[run].astype(np.float32)  # as SeaState keeps them; no exponent then needs a third digit
            file.seek(start + int(rows[run.start]) * self._row_bytes + _WIDTH * columns.start)
            file.write(pattern * len(numbers) % tuple(numbers.ravel().tolist()))

    def _header(self, name: str) -> bytes:
        field = FIELDS[name]
        settings = [f"{key}={setting_text(value)}" for key, value in self._settings().items() if key != "WvKinFile"]
        lines = [
            f"{SIGNATURE}: {field.long_name} ({field.units})",
            f"SeaState: {' '.join(settings)}",
            "A row runs along x. Rows go by y, "
            + "then by z from the deepest, " * bool(field.profile)
            + "then by time.",
        ]
        return "".join(f"! {line}\n" for line in lines + ["-"] * (_HEADER_LINES - len(lines))).encode()

    def _settings(self) -> Settings:
        sea, grid = self.job.sea, self.job.grid
        return {
            "WtrDens": sea.density,
            "WtrDpth": max(finite_depth(sea)[0], grid.z_depth),
            "MSL2SWL": 0,
            "X_HalfWidth": grid.x_half_width,
            "Y_HalfWidth": grid.y_half_width,
            "Z_Depth": grid.z_depth,
            "NX": grid.nx,
            "NY": grid.ny,
            "NZ": grid.nz,
            "WaveMod": 6,
            "WaveStMod": self.job.stretching_mode,
            "WaveTMax": grid.duration,
            "WaveDT": grid.time_step,
            "WvKinFile": f"{self.work.target.name}/{_ROOT}",
            "CurrMod": 0,
            "MCFD": 0,
        }

    def _notes(self) -> list[str]:
        sea, grid, sizes = self.job.sea, self.job.grid, self.job.sizes
        memory = sizes["time"] * sizes["y"] * sizes["x"] * (_BYTES_A_NODE * sizes["z"] + _BYTES_A_SURFACE_NODE)
        notes = [
            "That WvKinFile is for a SeaState input file that lies beside the folder.",
            f"Set Gravity {setting_text(sea.gravity)} in the main or the driver's file, and PotMod 0 in HydroDyn's.",
            f"SeaState will hold about {size_text(memory)}. Outside the grid it repeats the values at the edge, so the "
            "structure must stay inside; --x, --y and --z widen it.",
            self._interpolation_note(),
            self._levels_note(),
            self._wrap_note(),
        ]
        if mismatch(sea.amplitude, sea.omega, grid.duration) > SEAMLESS:
            notes += missed_crest_note(design_crest_of(sea), grid.start, grid.start + grid.duration)
        if grid.start:
            notes.append(f"SeaState's time 0 is the sea's {grid.start:.12g} s.")
        if sea.current is not None:
            notes.append("The velocities include the current, so add none in SeaState or InflowWind.")
        if sea.order == 2:
            notes.append("The files include the second-order waves; SeaState ignores WvDiffQTF and WvSumQTF.")
        if sea.order == 2 and self.job.stretching_mode:
            notes.append(
                "Second order needs extrapolation above still water, but SeaState cannot extrapolate ready kinematics. "
                "For loads under a crest, export a .Comp file and set WaveStMod 2."
            )
        return [*notes, *partial_notes(sea, "seastate"), *finite_depth(sea)[1]]

    def _interpolation_note(self) -> str:
        modes, grid = modes_of(self.job.sea), self.job.grid
        dx, dy = grid.spacings
        loss = 1 - midway_gain(modes.kx * dx) * midway_gain(modes.ky * dy) * midway_gain(modes.omega * grid.time_step)
        amplitudes = (np.abs(FIELDS[name].gain(modes)) for name in ("eta", "acceleration_z"))
        elevation, acceleration = (relative_size(amplitude, loss) for amplitude in amplitudes)
        note = (
            f"Nodes are {dx:.4g} m by {dy:.4g} m apart. Midway between nodes and steps, SeaState's interpolation errs "
            f"by about {100 * elevation:.1f} % in elevation and {100 * acceleration:.1f} % in acceleration at the "
            f"surface (rms{', in the free waves' * (self.job.sea.order == 2)})."
        )
        steps = zip(("x", "y", "time"), (dx, dy, grid.time_step), fine_steps(modes), strict=True)
        if finer := [f"{fine:g} in --{name}" for name, step, fine in steps if step > 1.01 * fine]:
            note += f" A step of {' and '.join(finer)} would suit this sea better."
        return note

    def _levels_note(self) -> str:
        sea, grid, modes = self.job.sea, self.job.grid, modes_of(self.job.sea)
        midway = np.arange(0.5, grid.nz - 1, dtype=np.float64)
        variance, at_surface = np.zeros(len(midway)), 0.0
        for some in even_slices(len(modes), _NUMBERS_AT_ONCE / grid.nz):
            accelerations = partial(_accelerations, modes.select(np.arange(some.start, some.stop)))
            variance += np.sum(grid.errors_in_z(accelerations, midway) ** 2, axis=1)
            at_surface += np.sum(accelerations(np.zeros(1)) ** 2)
        note = (
            f"Between levels it errs by up to {100 * math.sqrt(variance.max() / (at_surface or 1)):.1f} % of the "
            "acceleration at the surface (rms)"
        )
        if (current := sea.current) is not None:
            places = np.linspace(0, grid.nz - 1, _PLACES_A_LEVEL * grid.nz)
            errors = np.hypot(*grid.errors_in_z(lambda z: np.transpose(current.velocity(z, depth=sea.depth)), places).T)
            if errors.max() > _NOTICED_SPEED:
                worst = grid.levels(places[errors.argmax()])
                note += f", and by {errors.max():.2g} m/s in the current at z = {worst:.3g} m"
            if grid.z_depth < sea.depth:
                speed = math.hypot(*current.velocity(-grid.z_depth, depth=sea.depth))
                note += f". Below z = {-grid.z_depth:g} m the current stays at {speed:.2g} m/s"
        return f"{note}. A range in --z sets the number of levels."

    def _wrap_note(self) -> str:
        sea, grid = self.job.sea, self.job.grid
        if self.job.ramp:
            cause, remedy = "the ramp starts again from calm", ""
        elif sea._history:
            cause, remedy = "this sea changes with time", ""
        elif mismatch(sea.amplitude, sea.omega, grid.duration) > SEAMLESS:
            cause, remedy = "this sea does not repeat", f", or draw the sea with --repeat-period {grid.duration:.12g}"
        else:
            return "The sea repeats at WaveTMax, so a simulation may run for any time."
        # The cubic in time reaches two steps ahead, and the last row is never used.
        safe = max(0, grid.duration - 2 * grid.time_step)
        return f"SeaState wraps at WaveTMax and {cause}, so the waves jump there. End the run by {safe:.6g} s{remedy}."


def _accelerations(modes: Modes, z: Floats) -> Floats:
    """The amplitudes of the three parts of each mode's acceleration, side by side, in a row for each z."""
    parts = (FIELDS[f"acceleration_{axis}"] for axis in "xyz")
    return np.hstack(
        [
            abs(part.gain(modes)) * continued_profile(part.profile, modes.k, z[:, None], modes.finite_depth)
            for part in parts
        ]
    )
