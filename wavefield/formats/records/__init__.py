"""Records of elevation or pressure, as tanks, loggers and buoys write them.

- `--column` takes a gauge's name, or its column's number from 1, counting the time column too. Without it, the gauge is
  the column named `eta`, or the only one if it changes sign. A column that names another quantity, such as a velocity
  or a force, is never taken.
- With `--gauge-x`, a depth is needed. Without `--column` the gauges are then taken in order. Each may have its own
  unit, and a gap in one is a gap in all. In Python and in a scene, `column` and `gauge_x` may be lists.
- In a solver's file, the header is the line that names the time and every other column. It may be a comment or
  Tecplot's `VARIABLES =`, and may stand below a list of the gauges. Positions in the file are not read, so waves2Foam's
  rows of coordinates are left out. Where gauges share a name, give the column's number.
- Numeric times are kept as they are. Time stamps, and columns of `year`, `month` and so on, count from the earliest
  sample. `--rate`, or `Sampling rate: 4 Hz` in the title, times a record that has no time column.
- Times count as even to within their rounding or 1 % of a step. A step that varies more, as a solver's does, is
  interpolated (Akima) to as many even steps. No step may then exceed an eighth of the mean period.
- A pause, an empty cell or a mark such as `-999` is a gap. `--record` takes one unbroken stretch: `first`, `last` or an
  index from 0. An `.Elev` file's last row is dropped where it repeats the first.
- Of a buoy's displacements only the heave is read, so the sea is long-crested. A Datawell `.raw` file is taken to have
  1.28 samples a second unless `--rate` is given.
"""
