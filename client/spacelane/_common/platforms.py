"""Handles all that differs between Linux on the one hand, and Windows and macOS on the other.

Linux forks its workers, and gives a private server a Unix socket and a process group. Windows has
none of these, and macOS cannot fork safely once numpy is loaded, so both take the portable path.
"""

import errno
import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

PORTABLE_VARIABLE = "SPACELANE_PORTABLE"
_DYING_S = 2
_NICENESS = 10
_CURRENT_FOLDER, _RENAME_EXCHANGE = -100, 2  # as Linux numbers them


def is_portable() -> bool:
    """Returns whether to avoid Linux-only features, such as forking and Unix sockets.

    They are avoided on other systems, and wherever SPACELANE_PORTABLE is turned on.
    """
    is_asked = os.environ.get(PORTABLE_VARIABLE, "").lower() in ("1", "true", "yes")
    return is_asked or sys.platform != "linux"


def detached() -> dict[str, Any]:
    """Returns Popen's keyword arguments for starting a child process that Ctrl-C cannot reach."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def kill_family(leader: "subprocess.Popen[bytes]") -> None:
    """Kills a detached child process, and all the processes that it started."""
    if sys.platform == "linux" and not is_portable():
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader.pid, signal.SIGKILL)
        return
    import psutil

    family = []
    with suppress(psutil.Error):
        family = psutil.Process(leader.pid).children(recursive=True)
    leader.kill()
    for process in family:
        with suppress(psutil.Error):
            process.kill()
    if sys.platform == "win32":  # Their files cannot be removed until they have gone.
        psutil.wait_procs(family, _DYING_S)


def watch_parent(pid: int) -> Callable[[], bool]:
    """Returns a function that tells whether this process's parent, whose id is `pid`, has ended."""
    if not is_portable():
        return lambda: os.getppid() != pid
    # On Windows getppid never changes, and in a virtual environment it names a launcher.
    import psutil

    try:
        parent = psutil.Process(pid)
    except psutil.NoSuchProcess:
        return lambda: True

    def has_ended() -> bool:
        with suppress(psutil.NoSuchProcess):
            is_zombie = sys.platform != "win32" and parent.status() == psutil.STATUS_ZOMBIE
            return is_zombie or not parent.is_running()
        return True

    return has_ended


def give_way() -> None:
    """Lowers this process's priority, so that the server and the desktop stay quick beside it."""
    if sys.platform == "win32":
        import psutil

        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with suppress(OSError):
            os.nice(_NICENESS)


def is_held_open(error: OSError) -> bool:
    """Returns whether an error means that another program, such as Excel, has locked the file.

    Windows refuses to replace such a file with the same error as for a read-only file, so the two
    are told apart by whether the file is writable.
    """
    target = error.filename2
    is_replaceable = bool(target) and os.access(target, os.W_OK)
    return getattr(error, "winerror", None) in (32, 33) or (
        is_portable() and isinstance(error, PermissionError) and is_replaceable
    )


def exchange_folders(first: os.PathLike[str], second: os.PathLike[str]) -> None:
    """Gives each of two folders the other's name in one step, or raises an OSError."""
    import ctypes

    rename = None if is_portable() else getattr(ctypes.CDLL(None), "renameat2", None)
    paths = _CURRENT_FOLDER, os.fsencode(first), _CURRENT_FOLDER, os.fsencode(second)
    if not rename or rename(*paths, _RENAME_EXCHANGE):
        raise OSError(errno.ENOTSUP, "These folders cannot be exchanged")


def is_closed_pipe(error: OSError) -> bool:
    """Returns whether an error comes from writing to a pipe whose reader has gone."""
    is_windows_way = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return is_windows_way or isinstance(error, BrokenPipeError)
