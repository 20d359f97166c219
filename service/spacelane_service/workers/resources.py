"""Finds the cores and memory that this process may use, allowing for a container's limits."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")
_M_MMAP_THRESHOLD = -3


def usable_cores(cgroups: Path = _CGROUPS, membership: Path = _MEMBERSHIP) -> int:
    """Returns the number of cores that this process may use, within any container's quota."""
    cores = [os.cpu_count() or 1]
    if sys.platform == "linux":
        cores = [len(os.sched_getaffinity(0))]
    for folder in _groups(cgroups, membership, "cpu"):
        match _numbers(folder, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period]:
                cores.append(quota // period)
    return max(min(cores), 1)


def usable_memory_bytes(cgroups: Path = _CGROUPS, membership: Path = _MEMBERSHIP) -> int:
    """Returns the machine's memory, or the container's limit on memory if that is less."""
    limits = [int(psutil.virtual_memory().total)]
    for folder in _groups(cgroups, membership, "memory"):
        limits += _numbers(folder, "memory.max", "memory.limit_in_bytes")
    return min(limits)


def return_large_buffers() -> None:
    """Makes the C allocator on Linux give large buffers back to the system when they are freed.

    Otherwise glibc would keep, for each thread, the memory of the largest request that it has seen.
    """
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 2**19)


def _groups(cgroups: Path, membership: Path, controller: str) -> Iterator[Path]:
    """Yields the folders of this process's Linux control groups, and those of their ancestors.

    It reads the layouts of both version 1 and version 2 of control groups.
    """
    for line in _text(membership).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(path.lstrip("/"))
            yield from (cgroups / controllers / at for at in (group, *group.parents))


def _numbers(folder: Path, *files: str) -> list[int]:
    """Returns the whole numbers in some files of a control group's folder.

    The values `max` and -1 mean that there is no limit, and are left out.
    """
    return [int(word) for file in files for word in _text(folder / file).split() if word.isdigit()]


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
