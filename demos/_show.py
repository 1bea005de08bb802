"""Opens a demo in a window, or writes it to the current folder where there is no display."""

import sys
from pathlib import Path

import wavefield as wf
from wavefield.graphics.drawing.context import has_display

NAME = Path(sys.argv[0]).stem
DISPLAY = has_display()
CYAN, AMBER, GREEN = "#4cc3e8", "#f5a54a", "#b8f59e"


def show(sea, duration=8, **settings):
    if DISPLAY:
        wf.view(sea, **settings)
    else:
        print(wf.render(sea, f"{NAME}.mp4", duration=duration, fps=24, **settings).absolute())


def subplots(*grid, **options):
    from matplotlib import pyplot

    ground = dict.fromkeys(("figure.facecolor", "axes.facecolor", "savefig.facecolor"), "#0b111b")
    frame = {"axes.edgecolor": "#5b6878", "axes.spines.top": False, "axes.spines.right": False}
    pyplot.style.use(["dark_background", ground | frame | {"font.size": 11, "axes.titlelocation": "left"}])
    pyplot.rcParams.update({"figure.constrained_layout.w_pad": 0.2, "figure.constrained_layout.h_pad": 0.16})
    return pyplot.subplots(*grid, figsize=(12.8, 7.2), layout="constrained", **options)


def show_figure(figure):
    from matplotlib import pyplot

    if DISPLAY and figure.canvas.required_interactive_framework:
        pyplot.show()
    else:
        figure.savefig(f"{NAME}.png", dpi=125)
        print(Path(f"{NAME}.png").absolute())
