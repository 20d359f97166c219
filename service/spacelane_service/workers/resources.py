"""The cores and memory that this process may use, which in a container are not the machine's."""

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
    cores = [os.cpu_count() or 1]
    if sys.platform == "linux":
        cores = [len(os.sched_getaffinity(0))]
    for folder in _groups(cgroups, membership, "cpu"):
        match _numbers(folder, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period]:
                cores.append(quota // period)
    return max(min(cores), 1)


def usable_memory_bytes(cgroups: Path = _CGROUPS, membership: Path = _MEMBERSHIP) -> int:
    limits = [int(psutil.virtual_memory().total)]
    for folder in _groups(cgroups, membership, "memory"):
        limits += _numbers(folder, "memory.max", "memory.limit_in_bytes")
    return min(limits)


def return_large_buffers() -> None:
    """glibc would otherwise keep, for each thread, the room of the largest request it has seen."""
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 2**19)


def _groups(cgroups: Path, membership: Path, controller: str) -> Iterator[Path]:
    """This process's control groups and their ancestors, in version 2's layout or version 1's."""
    for line in _text(membership).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(path.lstrip("/"))
            yield from (cgroups / controllers / at for at in (group, *group.parents))


def _numbers(folder: Path, *files: str) -> list[int]:
    """`max` and -1 mean no limit, and are left out."""
    return [int(word) for file in files for word in _text(folder / file).split() if word.isdigit()]


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
