"""The exceptions, warnings and notes that users meet."""

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class InputError(ValueError):
    """Input that cannot be used. The message gives the value, the limit and the remedy."""


class PointError(InputError):
    """One point of several cannot be used. A reader turns its `index` into a row of the file."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index


class DeviceMemoryError(MemoryError, RuntimeError):
    """A JAX device has no room for the work. It is a RuntimeError too, as JAX's own errors are."""


class ValidityWarning(UserWarning):
    """A sea or a request lies outside the range where the result can be trusted. It is still computed."""


def warn(message: str) -> None:
    """Raise a ValidityWarning that points at the user's line, however deep the call."""
    package = str(Path(__file__).parent)
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ValidityWarning, stacklevel=level)


def log_note(note: str, level: int = logging.WARNING) -> None:
    """Say what was assumed, mended or left out."""
    logging.getLogger("wavefield").log(level, note)


@contextmanager
def prefix_errors(prefix: str) -> Iterator[None]:
    """Say where an InputError arose, so that the code inside need only say what."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{prefix}{error}") from None


@contextmanager
def explain_device_memory() -> Iterator[None]:
    """JAX has no class for running out of memory: only the words of its error tell."""
    try:
        yield
    except (RuntimeError, ValueError) as error:
        said = str(error).partition("\n")[0]
        is_full = said.startswith("RESOURCE_EXHAUSTED") or "out of memory" in said.lower().replace("_", " ")
        if isinstance(error, InputError | DeviceMemoryError) or not is_full:
            raise
        raise DeviceMemoryError(
            f"the device ran out of memory ({said:.120}). Lower the budget, as with --memory 300MB or memory=3e8, or a "
            "picture's quality; close other programs on the GPU; or set JAX_PLATFORMS=cpu"
        ) from error
