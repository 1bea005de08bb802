"""Ctrl-C and SIGTERM: the command stops within a moment, whatever it is doing.

KeyboardInterrupt alone cannot promise that. Python raises it only between its own steps, so never inside a compiler
or a kernel; a library may swallow it; and an extension module that gets it while loading may crash.
"""

import os
import signal
import socket
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import NoReturn

from wavefield.base import stopping

INTERRUPTED = 130
_SECONDS_TO_UNWIND = 0.7


@contextmanager
def stop_promptly_on_signals() -> Iterator[None]:
    """Inside, a signal ends the process. It unwinds first if it has files to close and can do so in time."""
    # A shell starts a background job with Ctrl-C ignored, and it should stay so.
    heeded = [number for number in stopping.SIGNALS if signal.getsignal(number) is not signal.SIG_IGN]
    for number in heeded:
        signal.signal(number, _on_signal)
    listener, alarm = socket.socketpair()
    alarm.setblocking(False)
    signal.set_wakeup_fd(alarm.fileno())  # written to at once, even while the main thread is outside Python
    threading.Thread(target=_watch, args=(listener,), name="wavefield-interrupts", daemon=True).start()
    try:
        yield
    finally:
        if stopping.asked.is_set():  # whatever a library has made of the KeyboardInterrupt by now
            _halt()
        for number in heeded:
            signal.signal(number, signal.SIG_DFL)
        signal.set_wakeup_fd(-1)
        alarm.close()


def _on_signal(_: int, frame: FrameType | None) -> None:
    is_importing = any("importlib._bootstrap" in outer.f_code.co_filename for outer, _ in traceback.walk_stack(frame))
    if stopping.asked.is_set() or is_importing or not stopping.has_chores():
        _halt()
    stopping.asked.set()
    sys.unraisablehook = lambda _: None  # it would print an interrupt that lands in a finalizer
    raise KeyboardInterrupt


def _watch(listener: socket.socket) -> None:
    with listener:
        while arrived := listener.recv(1):
            if arrived[0] in stopping.SIGNALS:
                time.sleep(_SECONDS_TO_UNWIND)
                _halt()


def _halt() -> NoReturn:
    """Leave without Python's own shutdown, which would wait for every thread and kernel."""
    if threading.current_thread() is threading.main_thread():
        for number in stopping.SIGNALS:
            signal.signal(number, lambda *_: None)
    stopping.abandon()
    state = "what was finished is in place" if stopping.published.is_set() else "any earlier output is as it was"
    with suppress(OSError):
        os.write(2, f"error: interrupted; {state}\n".encode())  # sys.stderr may be in the middle of a write
    os._exit(INTERRUPTED)
