"""The files of points that `--points` takes, one reader a kind."""

from wavefield.formats.points.read import read_points

__all__ = ["read_points"]
