"""`wavefield export`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from wavefield.base.atomic import lock_for_writing
from wavefield.cli.options import SEA_HELP, SeaOptions, open_sea


def export(
    sea: Annotated[str | None, Parameter(help=SEA_HELP)] = None,
    /,
    *,
    output: Annotated[Path, Parameter(name=["--output", "-o"])],
    duration: float | None = None,
    time_step: float | None = None,
    options: SeaOptions | None = None,
) -> None:
    """Write the sea itself for another program, and print the settings that go with it.

    Parameters
    ----------
    output
        The file to write: .swd, .Comp or .Elev (OpenFAST), wave_frequencies.txt (MoorDyn), .csv or .toml.
    duration
        OpenFAST's WaveTMax, in s. Chosen to suit the sea if not given.
    time_step
        OpenFAST's WaveDT, in s. Chosen to suit the sea if not given.
    """
    with lock_for_writing(output):
        from wavefield.formats.exports.export import export_source, format_of

        format_of(output)  # a bad name is refused before a large file is read
        source = open_sea(sea, options)
        print(export_source(source.sea, output, duration, time_step, source))
