"""`sea.tp`, and `plot()` on seas and spectra."""

import math

import numpy as np
import pytest
from support import run_python

import wavefield as wf

SPECTRUM = wf.jonswap(hs=3, tp=9, heading=30, spread=25)


def test_a_seas_peak_period():
    assert wf.Sea.regular(height=1, period=7).tp == pytest.approx(7)
    assert SPECTRUM.realize().tp == pytest.approx(9, rel=0.01)


@pytest.mark.parametrize("waves", [SPECTRUM, SPECTRUM.realize(depth=40)], ids=["spectrum", "sea"])
def test_the_figure_is_pyplots_and_its_curve_holds_the_variance(waves):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    figure = waves.plot()
    assert figure is pyplot.gcf()
    pyplot.close(figure)
    frequency, density = figure.axes[0].lines[0].get_data()
    assert 4 * math.sqrt(np.trapezoid(density, frequency)) == pytest.approx(3, rel=0.015)
    assert 1 / frequency[np.argmax(density)] == pytest.approx(9, rel=0.02)
    assert bool(figure.legends) == isinstance(waves, wf.Sea)  # of the components


def test_a_notebook_shows_it_once_whether_or_not_it_is_the_cells_value():
    pytest.importorskip("matplotlib_inline")
    program = """
        import sys
        from IPython import InteractiveShell
        import wavefield as wf

        shell, shown = InteractiveShell.instance(user_ns={"sea": wf.load("regular")}), []
        assert "matplotlib" not in sys.modules
        shell.enable_gui = lambda *_: None
        shell.display_formatter.active_types = shell.display_formatter.format_types
        shell.display_pub.publish = shell.displayhook.write_format_data = lambda data, *_, **__: shown.append(data)
        shell.displayhook.write_output_prompt = lambda: None
        for cell in ("sea.plot()", "figure = sea.plot()", "sea.plot()"):
            shown.clear()
            shell.run_cell(cell).raise_error()
            print(sum("image/png" in data for data in shown))
    """
    assert run_python(program, MPLBACKEND="module://matplotlib_inline.backend_inline").split() == ["1"] * 3
