"""Keeps other runs out of a folder of results while one is writing there.

Each run holds a lock on a file of its own in the folder. The system drops a lock when its process
ends, however it ends, so no claim outlives its run.
"""

import os
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath, file_error

if TYPE_CHECKING:
    from filelock import BaseFileLock

STUDY, TABLES = "study", "tables"
"""The kinds of result for which a folder can be claimed. A folder may hold one of each kind."""

CLAIM_PREFIX = ".running-"
_PATIENCE_S = 0.3  # Another run may hold a lock for a moment, only to see whether it is free.


@contextmanager
def claiming(folder: FilePath, kind: str, shared_by: str = "") -> Iterator[None]:
    """Locks a folder against other runs that write the same kind of result, for a `with` block.

    The folder is made if it is missing. InvalidInputError is raised if another run has claimed it.
    Runs that give the same `shared_by`, as the shards of one sweep do, may claim it together.
    """
    group = f"{CLAIM_PREFIX}{kind}-{shared_by or uuid.uuid4().hex}-"
    own = Path(folder, f"{group}{uuid.uuid4().hex[:8]}")
    with ExitStack() as leaving:
        try:
            if not os.path.lexists(folder):
                leaving.callback(_remove, Path(folder))  # unless it has gained a result
            own.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise file_error(error, "write", folder, "Give another folder.") from None
        leaving.callback(_remove, own)
        with suppress(OSError):  # Some network disks have no locks.
            leaving.enter_context(_lock(own, -1))
        others = [each for each in own.parent.glob(f"{CLAIM_PREFIX}{kind}-*") if each != own]
        for other in others:
            is_rival = not other.name.startswith(group)
            if _is_held(other, _PATIENCE_S if is_rival else 0) and is_rival:
                text = "Another run is writing here. Wait for it to end, or give another folder."
                raise invalid("", text, folder)
        yield


def _is_held(path: Path, patience_s: float) -> bool:
    """Returns whether a live run holds a lock file, and removes the file if none does."""
    try:
        with _lock(path, patience_s):
            _remove(path)
    except OSError as error:
        return isinstance(error, TimeoutError)
    _remove(path)  # Windows removes no file that is open.
    return False


def _lock(path: Path, patience_s: float) -> "BaseFileLock":
    from filelock import FileLock  # It takes longer to load than a small solve.

    return FileLock(path, timeout=patience_s, fallback_to_soft=False)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.rmdir() if path.is_dir() else path.unlink()
