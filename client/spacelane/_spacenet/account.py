"""Records what an import did with each SpaceNet element, edge and demand model, and why."""

from collections import Counter
from typing import NamedTuple

from spacelane._show.table import Table

CARRIED_OVER, SIMPLIFIED, LEFT_OUT = "carried over", "simplified", "left out"
_KINDS = ("element", "edge", "demand model")


class Entry(NamedTuple):
    """Says whether an element, edge or demand model was carried over, simplified or left out."""

    kind: str
    name: str
    fate: str
    reason: str


class Account:
    """Collects an import's notes, and the fate of each SpaceNet element, edge and demand model."""

    def __init__(self, notes: list[str]) -> None:
        self.notes = notes
        self._entries: list[Entry] = []

    def keep(self, kind: str, name: str, result: str, *changes: str) -> None:
        """Records that an element, edge or demand model was imported, and what it became.

        It counts as simplified if any of `changes` is not empty, and otherwise as carried over.
        """
        fate = SIMPLIFIED if any(changes) else CARRIED_OVER
        self._entries.append(Entry(kind, name, fate, "; ".join(filter(None, (result, *changes)))))

    def leave_out(self, kind: str, name: str, reason: str) -> None:
        """Records that an element, edge or demand model was not imported, and why."""
        self._entries.append(Entry(kind, name, LEFT_OUT, reason))

    def entries(self) -> tuple[Entry, ...]:
        """Returns what the import did with each element, edge and demand model, in that order."""
        return tuple(sorted(self._entries, key=lambda entry: _KINDS.index(entry.kind)))


def account_lines(entries: tuple[Entry, ...]) -> list[str]:
    """Returns the lines of a text table that says what an import did with each SpaceNet object.

    Identical entries share one row, with a count.
    """
    rows = [
        (kind, name + (f" (x{count})" if count > 1 else ""), fate, reason)
        for (kind, name, fate, reason), count in Counter(entries).items()
    ]
    return Table(("Kind", "Name", "Fate", "Why"), rows, "<<<<").lines() if rows else []
