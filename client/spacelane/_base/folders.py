"""Replaces the files of one result in a folder, all together or not at all.

A folder that holds nothing else is swapped for a new one in a single step, where the system can do
that. Otherwise the old files are first kept in `.spacelane-saving/old`. If a run is killed before
it has replaced them all, readers take that for the folder, and the next writer puts it back.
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
    """Returns the folder in which the last result that was saved whole can be read."""
    old = Path(folder, _WORK, "old")
    return old if os.path.isdir(old) else Path(folder)


def replace_result(folder: FilePath, new: Mapping[str, bytes], old: Collection[str]) -> None:
    """Puts new files in place of those of an earlier result. Any other file is left alone.

    Files are named by their paths in the folder, which the caller must have claimed.
    """
    real = Path(os.path.realpath(folder))
    try:
        _undo(real)
        for name in old:
            check_not_input(Path(folder, name))
        for name in new:
            check_writable(Path(folder, name))
            if name not in old and os.path.lexists(real / name):
                text = "Spacelane did not write this as it is. Move it, or give another folder."
                raise invalid("", text, Path(folder, name))
        old = [name for name in old if (real / name).is_file()]
        if not _swap_folder(real, new, old):
            _replace_each(real, new, old)
    except OSError as error:
        raise file_error(error, "write", folder, "Give another folder.") from None


def _swap_folder(folder: Path, new: Mapping[str, bytes], old: Collection[str]) -> bool:
    """Shows a stand-in with the new files while the folder gets them too, and says if it could.

    The folder itself comes back, so it keeps its permissions, and stays open in other programs.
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
    """Puts back the old result if its replacement was cut short, and clears the work away."""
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
    """Yields all that is in a folder at any depth, but for folders that hold something."""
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
