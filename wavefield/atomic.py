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
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(target)
    except OSError as error:
        raise OSError(error.errno, f"could not write {named}: {error.strerror or error}") from error
    finally:
        scratch.unlink(missing_ok=True)
