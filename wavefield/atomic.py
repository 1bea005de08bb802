"""Writing a file beside its target and renaming it when whole."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wavefield.errors import InputError


def output_path(path: str | os.PathLike[str]) -> Path:
    """The target as a Path, refused now if it could not be written later."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the output must be a file name; got {path!r:.60}")
    target = Path(path).expanduser()
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: the folder {target.parent} does not exist")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"cannot write {target}: no permission to write in {target.parent}")
    return target


class _WriteError(OSError):
    """Its message already names the output."""


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Put the output's name on a system error inside, once."""
    try:
        yield
    except _WriteError:
        raise
    except OSError as error:
        raise _WriteError(error.errno, f"could not write {path}: {error.strerror or error}") from error


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` if the block succeeds, and is removed if it does not.

    The scratch name is hidden and ends in `.partial`, so what a killed run leaves cannot pass for a result.
    """
    named = output_path(path)
    target = named.resolve()  # through a link, replace the file and keep the link
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {named}: it is a folder or a device; choose another name")
    scratch = target.with_name(f".{target.name[:48]}.{secrets.token_hex(4)}.partial")
    try:
        with writing(named):
            yield scratch
            sync(scratch)
            scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def sync(file: Path) -> None:
    with file.open("rb+") as opened:
        os.fsync(opened.fileno())
