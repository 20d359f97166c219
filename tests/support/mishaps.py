"""Runs commands again and again, and each time makes a later change to the disk go wrong."""

import errno
import os
import shutil

from spacelane._base import folders

_STEPS = [
    *((os, name) for name in ("fsync", "replace", "rename", "link", "unlink", "rmdir")),
    (folders, "exchange_folders"),
]


def states_if_killed(action, folder, monkeypatch):
    """Returns a copy of a folder from before each step of an action, and one from after it."""
    copies = []

    def copy():
        copies.append(folder.parent / "states" / str(len(copies)))
        shutil.copytree(folder, copies[-1]) if folder.exists() else copies[-1].mkdir(parents=True)

    _run(action, copy, monkeypatch)
    copy()
    return copies


def with_failure(action, step, monkeypatch):
    """Makes the step of that number fail. Returns the result, or None if there is no such step."""
    taken = []

    def fail():
        taken.append(1)
        if len(taken) == step:
            raise OSError(errno.ENOSPC, "No space left on device")

    result = _run(action, fail, monkeypatch)
    return result if len(taken) >= step else None


def _run(action, before_step, monkeypatch):
    def preceded(function):
        def call(*values, **named):
            before_step()
            return function(*values, **named)

        return call

    with monkeypatch.context() as patch:
        for module, name in _STEPS:
            patch.setattr(module, name, preceded(getattr(module, name)))
        return action()
