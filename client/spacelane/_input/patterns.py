"""Reads the operator of an override's path, and finds the fields that its wildcards match."""

import re
from collections.abc import Iterator
from contextlib import suppress
from fnmatch import fnmatchcase
from typing import Any

from spacelane._common.overrides import PathError, field_named, is_map, locate, steps_of
from spacelane._common.paths import entry_keys, join
from spacelane.v1.scenario_pb2 import Scenario

WILDCARD = "*"
SCALES, SHIFTS = ("*", "/"), ("+", "-")
"""The operators that multiply or divide a field, and those that add to it or subtract from it."""


def split_operator(path: str, scenario: Scenario | None = None) -> tuple[str, str]:
    """Returns a path without the operator at its end, and that operator or "".

    `cost*` gives `cost` and `*`. A sign after a dot is a step of the path, as in `supplies.+`. So
    is the end of a name in the `scenario`, such as `NH4+`.
    """
    parts = re.fullmatch(r"(.*[^.\s])\s*([-+*/])=?", path, re.DOTALL)
    if not parts or (scenario and _ends_in_a_name(scenario, path)):
        return path, ""
    return parts[1], parts[2]


def is_pattern(scenario: Scenario, path: str) -> bool:
    """Returns whether a path has a wildcard, rather than naming an entry with * in its name."""
    if WILDCARD not in path:
        return False
    try:
        key = locate(scenario, path).key
    except PathError:
        return True
    return isinstance(key, str) and WILDCARD in key and not _ends_in_a_name(scenario, path)


def matches(scenario: Scenario, pattern: str) -> list[str]:
    """Returns the path of each field or entry that a pattern such as `launchers.*.cost` matches.

    An entry is passed over if it lacks what the rest of the pattern names. Raises PathError if the
    pattern names a field that no scenario has.
    """
    return list(_matches(scenario, steps_of(pattern), "", is_sought=False))


def _matches(message: Any, steps: list[str], path: str, is_sought: bool) -> Iterator[str]:
    """Yields the paths that some steps match in a message. `is_sought` is true past a wildcard."""
    field, rest = field_named(message, steps[0], path), steps[1:]
    path, held = join(path, field.name), getattr(message, field.name)
    is_price = field.name == "cost"  # Any route may be given one, unlike a vehicle's sizing.
    if not rest:
        yield path
    elif is_map(field):
        yield from (join(path, key) for key in sorted(held) if _fits(".".join(rest), key))
    elif field.is_repeated:
        names = [getattr(entry, "name", "") for entry in held]
        for index, (name, key) in enumerate(zip(names, entry_keys(names), strict=True)):
            used = max(len(name.split(".")), 1) if WILDCARD not in rest[0] else 1
            if rest[0] == str(index):
                used = 1
            elif not _fits(".".join(rest[:used]), name):
                continue
            if not rest[used:]:
                yield join(path, key)
            elif field.message_type:
                is_wild = is_sought or WILDCARD in rest[0]
                yield from _matches(held[index], rest[used:], join(path, key), is_wild)
    elif field.message_type and (message.HasField(field.name) or not is_sought or is_price):
        yield from _matches(held, rest, path, is_sought)


def _fits(step: str, name: str) -> bool:
    """Returns whether a name matches a step of a pattern, in which * stands for any text."""
    return fnmatchcase(name.casefold(), re.sub(r"([?[])", r"[\1]", step.casefold()))


def _ends_in_a_name(scenario: Scenario, path: str) -> bool:
    with suppress(PathError):
        key = locate(scenario, path).key
        lists = (held for field, held in scenario.ListFields() if field.is_repeated)
        return isinstance(key, int) or any(key == e.name for held in lists for e in held if key)
    return False
