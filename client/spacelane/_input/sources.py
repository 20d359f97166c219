"""Records where and how each field of a scenario was written, which a Scenario cannot hold."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from spacelane._base.errors import Fault
from spacelane._common.overrides import Target, is_map
from spacelane._common.paths import entries, join
from spacelane._input.tree import Place


class Source(NamedTuple):
    """The file and line of a field's value, and what its unit implied, such as a currency."""

    place: Place
    currency: str = ""  # of a price, if the price or its file gives one
    is_labelled: bool = False  # The price gives its currency itself, as `90 M$` does.
    is_weighed: bool = False  # It is in kg or for each kg, so its item may not be a counted one.
    span_days: Fraction | None = None  # the span that a figure like `4/yr` was fitted to
    doubt: Fault | None = None  # a warning that it may have been misread


Sources = dict[str, Source]
"""The Source of each field, entry and list of a scenario, by its path."""


def is_within(path: str, outer: str) -> bool:
    """Returns whether a dotted field path is the path `outer`, or leads to something inside it."""
    return path == outer or path.startswith(f"{outer}.")


def moved(path: str, of_list: str, steps: Mapping[str, str]) -> str:
    """Returns a field path, updated for the renaming or renumbering of a list's entries.

    `of_list` is the list's path, and `steps` maps each entry's old name or index to its new one.
    """
    if not path.startswith(f"{of_list}."):
        return path
    step, dot, rest = path[len(of_list) + 1 :].partition(".")
    return f"{of_list}.{steps.get(step, step)}{dot}{rest}"


def values_in(message: Any, path: str = "") -> Iterator[Target]:
    """Yields the path and location of each leaf value set in a protobuf message, at any depth.

    A leaf value is a field that is not itself a message, or an entry of a map.
    """
    for field, value in message.ListFields():
        at = join(path, field.name)
        if is_map(field):
            yield from (Target(join(at, name), message, field, name) for name in list(value))
        elif not field.message_type:
            yield Target(at, message, field)
        else:
            for inner_path, inner in entries(at, value) if field.is_repeated else [(at, value)]:
                yield from values_in(inner, inner_path)
