"""What a plot shows of a sea."""

from wavefield.plots.content import PlotContent, PlottedWaves
from wavefield.seas.definition import SeaDefinition
from wavefield.seas.derive import highest_sea
from wavefield.seas.modes import modes_of
from wavefield.seas.timeline import describe_timeline
from wavefield.theory.ashore import describe_approach
from wavefield.theory.bed import is_sloping


def plot_content_of(sea: SeaDefinition) -> PlotContent:
    """All that is known without knowing where the sea came from."""
    summary = sea._summary
    return PlotContent(
        name=type(sea).__name__,
        waves=PlottedWaves(highest_sea(sea).amplitude, sea.omega, sea.heading, summary.tp, summary.spread),
        hs=summary.hs,
        tp=summary.tp,
        heading=summary.heading,
        spread=summary.spread,
        regular_height=summary.height if summary.regular else None,
        depth=sea.depth,
        current=sea.current,
        doppler=sea.doppler,
        order=sea.order,
        design_crest=sea._crest.height if sea._crest else None,
        timeline=describe_timeline(sea, sea._history) if sea._history else None,
        approach=describe_approach(modes_of(highest_sea(sea))) if is_sloping(sea.bed) else None,
    )
