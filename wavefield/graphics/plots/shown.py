"""The figures of `sea.plot()` and `spectrum.plot()`, which belong to pyplot so that `plt.show()` opens them."""

import warnings

from matplotlib import pyplot
from matplotlib.figure import Figure

from wavefield.errors import ValidityWarning
from wavefield.graphics.plots.spectrum import FIGURE_SIZE, draw_spectrum
from wavefield.seas.overrides import Source
from wavefield.seas.sea import Sea
from wavefield.seas.spectrum import Spectrum
from wavefield.view_settings import ViewSettings


class _ShownOnce(Figure):
    def _repr_mimebundle_(self, **_: object) -> None:
        """A notebook is showing this as a cell's value, so pyplot must not show it again when the cell ends."""
        if "inline" in pyplot.get_backend():
            pyplot.close(self)


def shown_figure(waves: Sea | Spectrum) -> Figure:
    if isinstance(waves, Sea):
        sea, spectrum = waves, None
    else:
        with warnings.catch_warnings(action="ignore", category=ValidityWarning):
            sea, spectrum = waves.realize(), waves
    source = Source(sea=sea, spectrum=spectrum, view=ViewSettings(), name=type(waves).__name__, notes=(), assumed={})
    figure = pyplot.figure(figsize=FIGURE_SIZE, FigureClass=_ShownOnce)
    draw_spectrum(figure, source, with_sea=spectrum is None)
    return figure
