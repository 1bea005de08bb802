"""The `wavefield` command: one module a subcommand, and here what they all do about errors and warnings.

A subcommand imports what does its work only when it runs, so that `--help` is quick.
"""

import importlib
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from cyclopts import App, CycloptsError, Parameter

from wavefield.cli.cache import keep_compiled_kernels
from wavefield.errors import InputError

COMMANDS = ("view", "render", "sample", "info", "export", "check")


def _app() -> App:
    app = App(
        name="wavefield",
        help="Render and sample ocean wave fields.",
        help_format="plaintext",
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    for order, command in enumerate(COMMANDS):
        app.command(getattr(importlib.import_module(f"wavefield.cli.{command}"), command), sort_key=order)
    return app


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _fail(message: object, status: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return status


def run(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit status: 2 for bad input, 1 for a failure, 130 if interrupted."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return _app()(list(arguments), exit_on_error=False, print_error=False, verbose=False) or 0
    except (InputError, CycloptsError) as error:
        return _fail(error, 2)
    except BrokenPipeError:
        return 1
    except OSError as error:
        return _fail(f"{error.strerror}: {error.filename}" if error.filename else error.strerror or error, 1)
    except MemoryError:
        return _fail("the machine ran out of memory; ask for less at a time", 1)
    except KeyboardInterrupt:
        return _fail("interrupted; any earlier output is as it was", 130)


def main() -> None:
    # JAX would otherwise reserve three quarters of the GPU's memory and starve OpenGL.
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")
    keep_compiled_kernels()
    # A polite kill then cleans up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # messages have Greek letters, which a Windows code page may lack
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
