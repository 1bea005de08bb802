"""Making one sea from another, with the marks that still hold: that it is a record, and that it has a wall."""

from dataclasses import replace
from typing import Any

from wavefield.errors import InputError
from wavefield.seas.definition import COLUMNS, AnySea
from wavefield.seas.free_waves import Gauge
from wavefield.seas.modes import fixed_cutoff_of, modes_of
from wavefield.theory.bed import Bed
from wavefield.theory.features import check_features
from wavefield.theory.wall import find_facing, reflect_waves


def steady_sea_at(sea: AnySea, time: float) -> AnySea:
    if sea._history is None:
        return sea
    amplitude = sea._amplitude_at(time)
    steady = replace(sea, amplitude=amplitude, _history=None, pair_cutoff=fixed_cutoff_of(sea))
    if sea._wall and find_facing(amplitude[: sea._wall.incident], sea.heading) == sea._wall.facing:
        steady.__dict__["_wall"] = sea._wall
    return steady


def highest_sea(sea: AnySea) -> AnySea:
    """The steady sea of the highest record, which stands for a sea that changes."""
    return steady_sea_at(sea, sea._highest_time)


def change_sea(sea: AnySea, **changes: Any) -> AnySea:
    """`replace`, for changes after which a record is still a record."""
    return mark_as_record(replace(sea, **changes), sea._gauge)


def mark_as_record(sea: AnySea, gauge: Gauge | None) -> AnySea:
    """Note what measured a sea that has just been made, and return it."""
    sea.__dict__["_gauge"] = gauge
    return sea


def select_components(sea: AnySea, indices: Any) -> AnySea:
    columns = {name: getattr(sea, name)[indices] for name in COLUMNS}
    return change_sea(sea, **columns, _history=sea._history and sea._history.select(indices))


def without_wall(sea: AnySea) -> AnySea:
    """The sea as it was before `with_wall`."""
    if sea._wall is None:
        return sea
    return select_components(sea, slice(sea._wall.incident))


def add_wall(sea: AnySea, x: float, reflection: float) -> AnySea:
    check_features(sea, "wall")
    if abs(x) > modes_of(sea).reach("x"):
        raise InputError(f"a wall at x = {x:g} m is so far away that float64 loses the phase; use a nearer origin")
    columns, stems, wall = reflect_waves({name: getattr(sea, name) for name in COLUMNS}, sea.wavenumber, x, reflection)
    reflected = change_sea(sea, **columns, _history=sea._history and sea._history.select(stems))
    reflected.__dict__.update(_wall=wall, _blocked=sea._blocked)
    return reflected


def restore_wall(sea: AnySea, like: AnySea) -> AnySea:
    """Give a sea that was changed `without_wall` the wall that it had."""
    return sea if like._wall is None else add_wall(sea, like._wall.x, like._wall.reflection)


def put_on_bed(sea: AnySea, bed: Bed | None, breaking: bool) -> AnySea:
    if bed is not None and sea._wall is not None:  # which the changed sea would no longer know of
        check_features(sea, "bed")
    return sea if bed is sea.bed is None else change_sea(sea, bed=bed, breaking=breaking)
