"""Whether a result fits in memory or on the disk."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from wavefield.errors import InputError

# Not worth the system calls below this.
_ALWAYS_FITS = 2**22
# Where each version of Linux control groups is mounted, and what it calls its limit, its use and its idle cache.
_CGROUPS = {
    "": ("sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
    "memory": ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


def size_text(count: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB", "TB", "PB"):
        if count < 999.5 or unit == "PB":
            break
        count /= 1000
    return f"{count:.3g} {unit}" if count < 999.5 else f"{count:,.0f} {unit}"


def free_memory() -> int:
    """Bytes that this process can still take: the least that the machine, its container and `ulimit -v` allow."""
    rooms = [psutil.virtual_memory().available, *cgroup_rooms(Path("/"))]
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        if (limit := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            rooms.append(limit - process.memory_info().vms)
    return max(0, min(rooms))


def cgroup_rooms(root: Path) -> Iterator[int]:
    """What is left under each memory limit on this process's control group and on those above it."""
    try:
        memberships = [line.split(":", 2) for line in (root / "proc/self/cgroup").read_text().splitlines()]
    except OSError:
        return
    for _, controller, group in memberships:
        if controller not in _CGROUPS:
            continue
        mount, limit, used, cache = _CGROUPS[controller]
        inner = Path(group.lstrip("/"))
        for folder in (root / mount / level for level in (inner, *inner.parents)):
            with suppress(OSError, ValueError):  # no such level in a container, or a limit of "max"
                room = int((folder / limit).read_text()) - int((folder / used).read_text())
                statistics = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
                yield room + int(statistics.get(cache, 0))


def check_memory(result: int, working: float, remedy: str) -> None:
    """Refuse a result of this many bytes if it cannot be held beside the working arrays that fill it."""
    if result > _ALWAYS_FITS and (needed := result + min(working, 4 * result)) > (free := free_memory()):
        raise InputError(
            f"the result is {size_text(result)} and takes about {size_text(needed)} of memory to compute, "
            f"but only {size_text(free)} is free; {remedy}"
        )


def check_disk(output: Path, needed: int, reclaimed: int = 0) -> None:
    """Refuse an output that the disk has no room for. An earlier one stays until it is whole, so it frees no room."""
    disk = shutil.disk_usage(output.parent)
    # Some network mounts report no size at all.
    if disk.total and needed > disk.free + reclaimed:
        raise InputError(
            f"{output.name} needs {size_text(needed)}, but the disk that holds {output.parent} has "
            f"{size_text(disk.free + reclaimed)} free; ask for fewer points, times or fields, or write to another disk"
        )
