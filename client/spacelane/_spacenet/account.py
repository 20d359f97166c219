"""What became of each element, edge and demand model, and why."""

from collections import Counter
from typing import NamedTuple

from spacelane._show.table import Table

CARRIED_OVER, SIMPLIFIED, LEFT_OUT = "carried over", "simplified", "left out"
_KINDS = ("element", "edge", "demand model")


class Entry(NamedTuple):
    kind: str
    name: str
    fate: str
    reason: str


class Account:
    def __init__(self, notes: list[str]) -> None:
        self.notes = notes
        self._entries: list[Entry] = []

    def keep(self, kind: str, name: str, result: str, *changes: str) -> None:
        """Any change that is not empty makes it simplified."""
        fate = SIMPLIFIED if any(changes) else CARRIED_OVER
        self._entries.append(Entry(kind, name, fate, "; ".join(filter(None, (result, *changes)))))

    def leave_out(self, kind: str, name: str, reason: str) -> None:
        self._entries.append(Entry(kind, name, LEFT_OUT, reason))

    def entries(self) -> tuple[Entry, ...]:
        return tuple(sorted(self._entries, key=lambda entry: _KINDS.index(entry.kind)))


def account_lines(entries: tuple[Entry, ...]) -> list[str]:
    rows = [
        (kind, name + (f" (x{count})" if count > 1 else ""), fate, reason)
        for (kind, name, fate, reason), count in Counter(entries).items()
    ]
    return Table(("Kind", "Name", "Fate", "Why"), rows, "<<<<").lines() if rows else []
