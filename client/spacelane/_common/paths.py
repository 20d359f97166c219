"""Field paths, as faults report them and overrides take them, and hints for mistyped names."""

import difflib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

Entry = TypeVar("Entry")

APPEND = "+"
"""The step of an override's path that adds an entry to a list."""

BY_NAME = "name:"
"""Before a step, this picks an entry by its name even if that is a number."""


def join(path: str, step: str) -> str:
    return f"{path}.{step}" if path else step


def entry_keys(names: Sequence[object]) -> list[str]:
    """The path step for each entry of a list: its name where that is unambiguous, or its index."""
    counts = Counter(name for name in names if isinstance(name, str))
    return [
        name if isinstance(name, str) and counts[name] == 1 and _is_plain(name) else str(index)
        for index, name in enumerate(names)
    ]


def entries(path: str, messages: Sequence[Entry]) -> Iterator[tuple[str, Entry]]:
    """Yields each entry of a repeated field, with its path."""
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
    """A user's text, safe and short enough for a message."""
    shown = repr(text)
    return shown if len(shown) <= 70 else f"{shown[:66]}...{shown[-1]}"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of the choices, or lists them."""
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
