"""Replaces the files of one result in a folder, all together or not at all.

A folder that contains nothing else is swapped for a new one in a single step, where the system can
do that. Otherwise the old files are first backed up in `.spacelane-saving/old`. If a run is killed
before it has replaced them all, readers use the backup, and the next writer restores it.
"""

import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath, check_writable, file_error, replace_file, write_through
from spacelane._base.inputs import check_not_input
from spacelane._base.locks import CLAIM_PREFIX
from spacelane._common.platforms import exchange_folders

_WORK = ".spacelane-saving"


def whole_version(folder: FilePath) -> Path:
    """Returns the folder from which the last completely saved result can be read.

    That is the folder itself, or the backup inside it if a save is unfinished.
    """
    old = Path(folder, _WORK, "old")
    return old if os.path.isdir(old) else Path(folder)


def replace_result(folder: FilePath, new: Mapping[str, bytes], old: Collection[str]) -> None:
    """Replaces an earlier result's files in a folder with new files, all or none of them.

    `new` has the contents of each new file, and `old` lists the earlier result's files. Both name
    files by their paths in the folder, which the caller must have locked with `claiming`. Any other
    file is left alone.
    """
    real = Path(os.path.realpath(folder))
    try:
        _undo(real)
        for name in old:
            check_not_input(Path(folder, name))
        for name in new:
            check_writable(Path(folder, name))
            if name not in old and os.path.lexists(real / name):
                text = (
                    "Spacelane did not write this file, or it has changed since. "
                    "Move it, or give another folder."
                )
                raise invalid("", text, Path(folder, name))
        old = [name for name in old if (real / name).is_file()]
        if not _swap_folder(real, new, old):
            _replace_each(real, new, old)
    except OSError as error:
        raise file_error(error, "write", folder, "Give another folder.") from None


def _swap_folder(folder: Path, new: Mapping[str, bytes], old: Collection[str]) -> bool:
    """Replaces a folder's files in one atomic step, and returns whether that was possible.

    A stand-in folder with the new files is swapped in while the real folder gets them too. The real
    folder then comes back, so it keeps its permissions and stays open in other programs.
    """
    locks = [each.name for each in folder.glob(f"{CLAIM_PREFIX}*")]
    if not all(name in old or name in locks for name in _files_in(folder)):
        return False
    aside = folder.parent / f".{folder.name}{_WORK}"
    try:
        shutil.rmtree(aside, ignore_errors=True)
        _write_all(aside, new)
        for name in locks:
            os.link(folder / name, aside / name)
        exchange_folders(folder, aside)
    except OSError:
        shutil.rmtree(aside, ignore_errors=True)
        return False
    with suppress(OSError):  # The new result is saved, even if the stand-in has to stay.
        for name in old:
            (aside / name).unlink()
        for name in new:
            _link(folder / name, aside / name)
        exchange_folders(folder, aside)
    shutil.rmtree(aside, ignore_errors=True)
    return True


def _replace_each(folder: Path, new: Mapping[str, bytes], old: Collection[str]) -> None:
    """Replaces a folder's files one by one, keeping the old files as a backup until the end."""
    work = folder / _WORK
    try:
        _write_all(work / "new", new)
        _write_all(work / "added", dict.fromkeys(new.keys() - old, b""))
        (work / "kept").mkdir()
        for name in old:
            _link(folder / name, work / "kept" / name)
        (work / "kept").rename(work / "old")
        for name in {*old} - new.keys():
            (folder / name).unlink()
        for name in new:
            (folder / name).parent.mkdir(exist_ok=True)
            replace_file(work / "new" / name, folder / name)
        (work / "old").rename(work / "replaced")
    finally:
        _undo(folder)


def _undo(folder: Path) -> None:
    """Restores a folder's old result if a save was cut short, and removes the save's work files."""
    if (old := (work := folder / _WORK) / "old").is_dir():
        for name in _files_in(work / "added"):
            (folder / name).unlink(missing_ok=True)
        for name in _files_in(old):
            if not ((folder / name).exists() and (folder / name).samefile(old / name)):
                (spare := work / "spare").unlink(missing_ok=True)
                _link(old / name, spare)
                replace_file(spare, folder / name)
        old.rename(work / "restored")
    shutil.rmtree(work, ignore_errors=True)


def _files_in(folder: Path) -> Iterator[str]:
    """Yields the relative path of each file, link and empty folder in a folder, at any depth."""
    for each in folder.rglob("*"):
        if each.is_symlink() or not each.is_dir() or not any(each.iterdir()):
            yield each.relative_to(folder).as_posix()


def _write_all(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with write_through(folder / name) as file:
            file.write(data)


def _link(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(source, target)
    except OSError:  # Not every disk has hard links.
        shutil.copy2(source, target)
