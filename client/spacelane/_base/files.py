"""Reads and writes files, with errors that say what to do."""

import errno
import os
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import count
from pathlib import Path
from typing import BinaryIO

from spacelane._base.errors import Fault, InvalidInputError, PassingFileError, invalid
from spacelane._base.inputs import check_not_input, note_input
from spacelane._common.platforms import is_held_open

FilePath = str | os.PathLike[str]

# These errors come from the disk, the network or the machine, not from the path, and so may be
# temporary. Not every platform has them all.
_PASSING = {
    *("ENOSPC", "EDQUOT", "EIO", "ESTALE", "EBUSY", "EAGAIN", "EMFILE", "ENFILE", "ENOMEM"),
    *("ENOLCK", "ETIMEDOUT", "ENOTCONN", "ECONNRESET", "ECONNABORTED", "EREMOTEIO"),
    *("EHOSTDOWN", "EHOSTUNREACH", "ENETDOWN", "ENETUNREACH"),
}
_HELD_PAUSES_S = (0.02, 0.1, 0.4)


def file_error(error: Exception, verb: str, path: object, remedy: str) -> InvalidInputError:
    """Returns the error to show a user who could not read or write a path.

    `verb` names what was tried. A temporary fault, such as a full disk, gives a PassingFileError
    with its own advice. `remedy` is the advice for any other fault.
    """
    text = f"Cannot {verb} this: {getattr(error, 'strerror', None) or error}."
    if isinstance(error, OSError) and is_held_open(error):
        text = f"Cannot {verb} this, as another program has it open. Close it, and try again."
    elif isinstance(error, OSError) and errno.errorcode.get(error.errno or 0) in _PASSING:
        text += " Check the disk or its network, and try again."
    elif isinstance(error, PermissionError) and verb == "write" and path:
        return invalid("", f"{text} {_whose(str(path))}{remedy}", path)
    else:
        return invalid("", f"{text} {remedy}", path)
    return PassingFileError([Fault("", text, None if path is None else str(path))])


def _whose(path: str) -> str:
    """Returns text for a permission error, giving a folder's owner and mode and the current user.

    The folder is the nearest one on `path` that exists. On Windows the text is empty.
    """
    folder = next((at for at in Path(path, "x").absolute().parents if os.path.isdir(at)), None)
    if sys.platform == "win32" or not folder:
        return ""
    found, groups = folder.stat(), ", ".join(map(str, sorted({os.getgid(), *os.getgroups()})))
    text = (
        f"The folder {folder} belongs to user {found.st_uid} and group {found.st_gid}, with mode "
        f"{found.st_mode & 0o777:o}, and this runs as user {os.getuid()} in groups {groups}. "
    )
    if "KUBERNETES_SERVICE_HOST" in os.environ:
        text += (
            "Most shared volumes ignore fsGroup, so let the volume's group write, and add that "
            "group to the pod's supplementalGroups. "
        )
    return text


def name_of(path: FilePath) -> str:
    """Returns a path as messages show it, with `<stdin>` for `-`."""
    return "<stdin>" if path == "-" else os.fspath(path)


def read_bytes(path: FilePath, most_mib: int) -> bytes:
    """Returns the contents of a file, or of standard input if the path is `-`.

    A file that cannot be read, or is larger than `most_mib` MiB, raises InvalidInputError.
    """
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            data = file.read(most_mib * 2**20 + 1)
    except (OSError, ValueError) as error:
        raise file_error(error, "read", path, "Check the path.") from None
    note_input("/dev/stdin" if path == "-" else path)
    if len(data) > most_mib * 2**20:
        text = (
            f"The file is over {most_mib} MiB, which is the limit. Check that it is the right one."
        )
        raise invalid("", text, name_of(path))
    return data


@contextmanager
def writing(path: FilePath) -> Iterator[BinaryIO]:
    """Yields a temporary file to write, which replaces the path only once it is complete.

    A device or a pipe is written directly.
    """
    check_not_input(path)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:  # /dev/stdout, or a pipe
                yield device
            return
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            with write_through(draft) as file:
                yield file
            replace_file(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise file_error(error, "write", path, "Give another path.") from None


@contextmanager
def write_through(path: Path) -> Iterator[BinaryIO]:
    """Yields a new file to write, and flushes it to the disk before closing it."""
    with path.open("wb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def replace_file(draft: Path, target: Path) -> None:
    """Renames a file over another, trying again briefly if another program has either open.

    On Windows, a virus scanner may hold a file for a moment.
    """
    for pause_s in _HELD_PAUSES_S:
        try:
            draft.replace(target)
            return
        except OSError as error:
            if not is_held_open(error):
                raise
        time.sleep(pause_s)
    draft.replace(target)


def is_present(path: FilePath) -> bool:
    """Returns whether a path exists, and raises an error on a temporary fault of the disk.

    os.path.exists would take such a fault for a missing file.
    """
    try:
        os.stat(path)
    except (OSError, ValueError) as error:
        if isinstance(fault := file_error(error, "read", path, ""), PassingFileError):
            raise fault from None
        return False
    return True


def write_text(path: FilePath, text: str) -> None:
    """Writes text to a file as UTF-8, replacing the file whole or not at all."""
    with writing(path) as file:
        file.write(text.encode())


def check_writable(path: FilePath) -> None:
    """Raises InvalidInputError if a file could not be written at a path.

    This lets a command fail before a long solve, rather than after it.
    """
    check_not_input(path)
    target = Path(path).absolute()
    nearest = next((at for at in (target, *target.parents) if is_present(at)), target.parent)
    is_misplaced = (nearest == target) == nearest.is_dir()
    if is_misplaced or not os.access(nearest, os.W_OK):
        why = "" if is_misplaced or nearest == target else _whose(str(nearest))
        raise invalid("", f"Cannot write a file here. {why}Give another path.", path)


def unused_name(path: Path) -> Path:
    """Returns an unused path for a backup of a file or folder.

    For plan.json, the names are plan.previous.json, then plan.previous-2.json, and so on.
    """
    marks = (f"previous-{number}".removesuffix("-1") for number in count(1))
    names = (path.with_name(f"{path.stem}.{mark}{path.suffix}") for mark in marks)
    return next(name for name in names if not os.path.lexists(name))


def copy_file(source: FilePath, target: FilePath) -> None:
    """Copies a file, replacing the target whole or not at all."""
    with writing(target) as file, open(source, "rb") as original:
        shutil.copyfileobj(original, file)
