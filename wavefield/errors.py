"""The exception and the warning that users meet."""

import sys
import warnings
from pathlib import Path


class InputError(ValueError):
    """Input that cannot be used. The message gives the value, the limit and the remedy."""


class ValidityWarning(UserWarning):
    """A sea or a request lies outside the range where the result can be trusted. It is still computed."""


def warn(message: str) -> None:
    """Raise a ValidityWarning that points at the user's line, however deep the call."""
    package = str(Path(__file__).parent)
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ValidityWarning, stacklevel=level)
