"""Builds the dotted field paths that faults and overrides use, and hints for mistyped names."""

import difflib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

Entry = TypeVar("Entry")

APPEND = "+"
"""The step of an override's path that adds an entry to a list."""

BY_NAME = "name:"
"""The prefix of a path's step that picks a list entry by name, even if the name is a number."""


def join(path: str, step: str) -> str:
    """Returns a dotted field path with one more step at its end. The path may be empty."""
    return f"{path}.{step}" if path else step


def entry_keys(names: Sequence[object]) -> list[str]:
    """Returns the path step for each list entry: its name if unambiguous, or else its index."""
    counts = Counter(name for name in names if isinstance(name, str))
    return [
        name if isinstance(name, str) and counts[name] == 1 and _is_plain(name) else str(index)
        for index, name in enumerate(names)
    ]


def entries(path: str, messages: Sequence[Entry]) -> Iterator[tuple[str, Entry]]:
    """Yields the field path and the message of each entry of the repeated field at `path`."""
    keys = entry_keys([getattr(message, "name", None) for message in messages])
    return ((f"{path}.{key}", message) for key, message in zip(keys, messages, strict=True))


def _is_plain(name: str) -> bool:
    return (
        0 < len(name) <= 60
        and name.isprintable()
        and not name.isdigit()
        and name == name.strip() != APPEND
        and not any(mark in name for mark in ".=")
    )


def quoted(text: object) -> str:
    """Returns a user's text in quotes, escaped and shortened so that it is safe in a message."""
    shown = repr(text)
    return shown if len(shown) <= 70 else f"{shown[:66]}...{shown[-1]}"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Returns a sentence that suggests the choice nearest a mistyped word, or lists the choices."""
    options = list(choices)
    by_folded = {option[:100].casefold(): option for option in options[:200]}
    holding = [o for folded, o in by_folded.items() if len(word) > 3 and word.casefold() in folded]
    if 1 < len(holding) <= 3:
        return f"Did you mean {' or '.join(map(quoted, holding))}?"
    if near := difflib.get_close_matches(word[:100].casefold(), by_folded, n=1):
        return f"Did you mean {quoted(by_folded[near[0]])}?"
    if not options:
        return "None is defined: add it."
    more = ", ..." if len(options) > 15 else ""
    return f"Use one of: {', '.join(quoted(option) for option in options[:15])}{more}."
