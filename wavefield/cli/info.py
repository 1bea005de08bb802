"""`wavefield info`: a sea's statistics, depth regime and limits."""

import json
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from wavefield.base.atomic import lock_for_writing
from wavefield.cli.options import SEA_HELP, SeaOptions, open_sea


def info(
    sea: Annotated[str | None, Parameter(help=SEA_HELP)] = None,
    /,
    *,
    as_json: Annotated[
        bool, Parameter(name="--json", help="Print JSON, and nothing else, on standard output.")
    ] = False,
    plot: Annotated[
        Path | None,
        Parameter(
            help="Draw the spectrum, the reflection at several gauges, the waves along a bed, or a changing sea "
            "against time, to this .png, .svg, .pdf or .jpg file."
        ),
    ] = None,
    options: SeaOptions | None = None,
) -> None:
    """Print a sea's statistics, depth regime and limits, and draw its spectrum."""
    from wavefield.sources.facts import facts_of
    from wavefield.sources.facts_text import format_facts

    with nullcontext() if plot is None else lock_for_writing(plot):
        source = open_sea(sea, options)
        if plot is not None:
            from wavefield.plots.spectrum import plot_spectrum  # matplotlib takes a while to import

            plot_spectrum(source.plot_content(), plot)
    facts = facts_of(source)
    print(json.dumps(facts, indent=2, allow_nan=False) if as_json else format_facts(facts))
