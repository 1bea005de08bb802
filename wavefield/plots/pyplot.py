"""The figures of `sea.plot()` and `spectrum.plot()`, which belong to pyplot so that `plt.show()` opens them."""

from matplotlib import pyplot
from matplotlib.figure import Figure

from wavefield.plots.content import PlotContent
from wavefield.plots.spectrum import FIGURE_SIZE, draw_spectrum


class _ShownOnce(Figure):
    def _repr_mimebundle_(self, **_: object) -> None:
        """A notebook is showing this as a cell's value, so pyplot must not show it again when the cell ends."""
        if "inline" in pyplot.get_backend():
            pyplot.close(self)


def pyplot_figure(content: PlotContent) -> Figure:
    figure = pyplot.figure(figsize=FIGURE_SIZE, FigureClass=_ShownOnce)
    draw_spectrum(figure, content)
    return figure
