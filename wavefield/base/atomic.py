"""Safe writing, by one writer at a time.

Every file is written beside its target, and renamed when it is whole. A second run to the same name is refused, though
a disk without file locks cannot tell. If the name cannot be replaced at the end, as on Windows while another program
has the file open, the result is kept as `sea.new.nc` or the like.
"""

import itertools
import os
import secrets
import shutil
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from wavefield.base.stopping import if_abandoned, publishing
from wavefield.errors import InputError

_claims: set[tuple[int, int, Path]] = set()  # by process and thread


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


class NameTakenError(_WriteError):
    """A finished result could not have its name. It is `stranded` if it could not have any other either."""

    stranded = False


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
def lock_for_writing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Refuse every other process and thread that would write `path` meanwhile. Yields it with links followed."""
    named = output_path(path)
    target = named.resolve()
    claim = os.getpid(), threading.get_ident(), target
    if claim in _claims:
        yield target
        return
    from filelock import FileLock, Timeout

    file = _hidden_name(target, f"{zlib.crc32(os.fsencode(target.name.casefold())):08x}.lock")
    lock = FileLock(file, blocking=False, thread_local=False)

    def release() -> None:
        _claims.discard(claim)
        if os.name == "nt":  # it removes no open file, so neither the lock of a writer that comes in between
            lock.release()
        _remove(file)
        lock.release()

    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"another run is writing {named}; wait for it, or choose another output") from None
    except (OSError, NotImplementedError):  # some network disks have no locks, and must still be written to
        pass
    with if_abandoned(release):
        try:
            _claims.add(claim)
            yield target
        finally:
            release()


@contextmanager
def scratch_beside(target: Path) -> Iterator[Path]:
    """A name for a file or a folder that is removed afterwards, unless a finished result is stranded in it.

    It is hidden and ends in `.partial`, so what a killed run leaves cannot pass for a result.
    """
    scratch, stranded = _hidden_name(target, f"{secrets.token_hex(4)}.partial"), False
    with if_abandoned(partial(_remove, scratch)):
        try:
            yield scratch
        except NameTakenError as error:
            stranded = error.stranded
            raise
        finally:
            if not stranded:
                _remove(scratch)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` if the block succeeds. Through a link, the file is replaced."""
    named = output_path(path)
    if named.exists() and not named.is_file():
        raise InputError(f"cannot write {named}: it is a folder or a device; choose another name")
    with lock_for_writing(named) as target, writing(named), scratch_beside(target) as scratch:
        yield scratch
        sync(scratch)
        publish(scratch, target)


def publish(finished: Path, target: Path, make_room: Callable[[], None] = lambda: None) -> None:
    """Give a whole result its name. If it cannot have that one, it gets another, which the error states."""
    with publishing():
        try:
            make_room()
            finished.replace(target)
        except (OSError, InputError) as error:
            raise _keep_under_new_name(finished, target, error) from error


def _keep_under_new_name(finished: Path, target: Path, cause: OSError | InputError) -> NameTakenError:
    names = (target.with_name(f"{target.stem}.new{count or ''}{target.suffix}") for count in itertools.count())
    kept = finished
    with suppress(OSError):
        kept = finished.rename(next(name for name in names if not os.path.lexists(name)))
    reason = getattr(cause, "strerror", None) or str(cause)
    if isinstance(cause, PermissionError):
        reason += "; it may be open in another program"
    error = NameTakenError(
        getattr(cause, "errno", None), f"could not replace {target} ({reason}). The finished result is kept as {kept}"
    )
    error.stranded = kept == finished
    return error


def _hidden_name(target: Path, ending: str) -> Path:
    return target.with_name(f".{target.name[:48]}.{ending}")  # cut, so that the longest name still fits


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()


def sync(file: Path) -> None:
    with file.open("rb+") as opened:
        os.fsync(opened.fileno())
