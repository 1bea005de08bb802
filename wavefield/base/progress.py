"""Progress bars: on standard error, and only on a terminal."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from wavefield.base.stopping import if_abandoned

_CLEAR_LINE_AND_SHOW_CURSOR = b"\r\x1b[2K\x1b[?25h"


@contextmanager
def progress_bar(label: str, total: int, *, done: int = 0) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each of `total` steps."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda: None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
    )
    bar = progress.Progress(*columns, console=Console(stderr=True), transient=True)
    # Not through the bar, whose lock the stopped thread may hold.
    with if_abandoned(lambda: os.write(2, _CLEAR_LINE_AND_SHOW_CURSOR)), bar:
        task = bar.add_task(label, total=total, completed=done)
        yield lambda: bar.advance(task)
