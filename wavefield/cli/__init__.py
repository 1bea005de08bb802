"""The `wavefield` command: one module a subcommand, and here what they all do about errors and warnings.

Nothing slow is imported until Ctrl-C is taken care of, and a subcommand imports what does its work only when it runs.
"""

import gc
import importlib
import logging
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from wavefield.base import stopping
from wavefield.base.preallocation import leave_memory_for_opengl
from wavefield.cli.interrupts import INTERRUPTED, stop_promptly_on_signals
from wavefield.cli.spelling import spell_out_symbols
from wavefield.errors import DeviceMemoryError, InputError, explain_device_memory

if TYPE_CHECKING:
    from cyclopts import App

COMMANDS = ("view", "render", "sample", "info", "export", "check")


def _app() -> "App":
    from cyclopts import App, Parameter

    from wavefield.cli.flags import convert_without_rounding

    app = App(
        name="wavefield",
        help="Render and sample ocean wave fields.",
        help_format="plaintext",
        default_parameter=Parameter(negative=(), converter=convert_without_rounding),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    for position, command in enumerate(COMMANDS):
        app.command(getattr(importlib.import_module(f"wavefield.cli.{command}"), command), sort_key=position)
    return app


@contextmanager
def _print_notes_and_warnings() -> Iterator[None]:
    logger, handler = logging.getLogger("wavefield"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("note: %(message)s"))
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
            yield
    finally:
        logger.removeHandler(handler)


def _fail(message: object, status: int) -> int:
    if not stopping.asked.is_set():  # or the failure is only the interrupt's doing, which `main` reports
        print(f"error: {message}", file=sys.stderr)
    return status


def run(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit status.

    The status is 0 on success; 1 for a failure, such as a full disk or a device out of memory; 2 for bad input, a
    second writer, or no OpenGL for a command that draws; and 130 after Ctrl-C or SIGTERM. Results go to standard
    output, and notes, warnings, errors and progress to standard error.
    """
    from cyclopts import CycloptsError

    try:
        with _print_notes_and_warnings(), explain_device_memory():
            return _app()(list(arguments), exit_on_error=False, print_error=False, verbose=False) or 0
    except (InputError, CycloptsError) as error:
        return _fail(error, 2)
    except BrokenPipeError:
        return 1
    except OSError as error:
        return _fail(f"{error.strerror}: {error.filename}" if error.filename else error.strerror or error, 1)
    except DeviceMemoryError as error:
        return _fail(error, 1)
    except MemoryError:
        return _fail("the machine ran out of memory; ask for less at a time", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)


def main() -> None:
    with stop_promptly_on_signals():
        from wavefield.cli.cache import keep_compiled_kernels

        leave_memory_for_opengl()  # at once, since opening a sea may start JAX
        keep_compiled_kernels()
        spell_out_symbols()
        status = run(sys.argv[1:])
    gc.freeze()  # or Python would spend a sixth of a short run looking through JAX for garbage as it leaves
    sys.exit(status)
