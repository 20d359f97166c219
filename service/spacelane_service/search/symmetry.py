"""Finds vehicle types that differ only in name, which can be ordered by size with no loss."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import fields, is_dataclass
from itertools import combinations
from typing import Any

from spacelane_service.program.build import Program


def ordered_pairs(program: Program) -> list[tuple[str, str]]:
    """Returns pairs of vehicle types to size whose names could be swapped with no effect.

    Each type is paired with the next type that is like it.
    """
    if len(program.sized) < 2 or (len(program.parts) == 1 and program.problem.pins is not None):
        return []  # What an earlier plan flew tells the types apart.
    if program.problem.criteria.without or program.milp.lower[[*program.developed.values()]].any():
        return []
    campaigns, vehicles = [part.campaign for part in program.parts], program.vehicles
    plain, pairs = _renamed(campaigns, {}, {}), dict[str, str]()
    for first, second in combinations(program.sized, 2):
        may_be = first not in pairs and vehicles[first].sizings == vehicles[second].sizings
        if may_be and _renamed(campaigns, {first: second, second: first}, {}) == plain:
            pairs[first] = second
    return list(pairs.items())


def _renamed(value: Any, names: Mapping[str, str], known: dict[int, Hashable]) -> Hashable:
    """Returns a hashable copy of a value with names swapped, ignoring the order of records."""
    if isinstance(value, str):
        return names.get(value, value)
    if is_dataclass(value):
        if id(value) not in known:
            own = (
                _renamed(getattr(value, f.name), names, known) for f in fields(value) if f.compare
            )
            known[id(value)] = (type(value).__name__, *own)
        return known[id(value)]
    if isinstance(value, Mapping):
        return frozenset(_renamed(entry, names, known) for entry in value.items())
    if isinstance(value, set | frozenset):
        return frozenset(_renamed(entry, names, known) for entry in value)
    if isinstance(value, tuple | list):
        entries = tuple(_renamed(entry, names, known) for entry in value)
        is_of_records = isinstance(value, tuple) and all(map(is_dataclass, value))
        return frozenset(Counter(entries).items()) if is_of_records else entries
    hashable: Hashable = value
    return hashable
