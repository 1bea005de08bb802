"""What work in progress tells whoever may end the process: what to tidy away, and when not to stop."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

SIGNALS = (signal.SIGINT, signal.SIGTERM)

asked = threading.Event()  # the command sets it at Ctrl-C
published = threading.Event()  # whether any output has taken its name
_chores: list[Callable[[], object]] = []
_renaming = threading.RLock()


@contextmanager
def if_abandoned(chore: Callable[[], object]) -> Iterator[None]:
    """Have `chore` run, from any thread, should the process end inside this block without unwinding."""
    _chores.append(chore)
    try:
        yield
    finally:
        _chores.remove(chore)


def has_chores() -> bool:
    return bool(_chores)


def abandon() -> None:
    """Do the chores, latest first. Nothing can be published afterwards, so the caller must end the process."""
    _renaming.acquire()
    for chore in _chores[::-1]:
        with suppress(Exception):  # the thread that owns it may be tidying up too
            chore()


@contextmanager
def publishing() -> Iterator[None]:
    """Renames that belong together: Ctrl-C comes before them all, or waits until they are done."""
    if asked.is_set():  # some library swallowed the interrupt
        raise KeyboardInterrupt
    with _hold_signals(), _renaming:
        yield
        published.set()


@contextmanager
def _hold_signals() -> Iterator[None]:
    on_main_thread = threading.current_thread() is threading.main_thread()
    handled = [number for number in SIGNALS if on_main_thread and callable(signal.getsignal(number))]
    held: list[int] = []
    handlers = {number: signal.signal(number, lambda arrived, _: held.append(arrived)) for number in handled}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
