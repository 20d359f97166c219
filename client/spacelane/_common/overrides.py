"""Finds a field of a scenario by its path, as in `processes.isru.rate=8`, and changes it."""

import difflib
import re
from collections import Counter
from typing import Any, NamedTuple

from google.protobuf import json_format

from spacelane._common.paths import APPEND, BY_NAME, entry_keys, join, quoted, suggestion
from spacelane._common.words import enum_number, flow, squeezed
from spacelane.v1.scenario_pb2 import Scenario


class PathError(ValueError):
    """Raised when a field path names a field or a list entry that the scenario does not have."""

    def __init__(self, description: str, path: str = "", meant: str = "") -> None:
        """Keeps the message, the path as far as it was followed, and the path probably meant."""
        super().__init__(description)
        self.path, self.meant = path, meant


class Target(NamedTuple):
    """The field, list entry or map entry that a path leads to, with the message that holds it."""

    path: str  # as faults spell it
    message: Any
    field: Any
    key: int | str | None = None  # an index if the field is a list, or a name if it is a map


def is_map(field: Any) -> bool:
    """Returns whether a protobuf field descriptor is that of a map."""
    return bool(field.message_type and field.message_type.GetOptions().map_entry)


def field_named(message: Any, name: str, path: str) -> Any:
    """Returns the descriptor of a message's field by its name, ignoring case and separators.

    Raises PathError, with a suggestion, if there is no such field. `path` is the message's path.
    """
    fields = message.DESCRIPTOR.fields_by_name
    if found := fields.get(name) or {squeezed(n): f for n, f in fields.items()}.get(squeezed(name)):
        return found
    longer = [known for known in fields if known.startswith(f"{name}_")]
    if "price" in name:
        longer = sorted((known for known in fields if "cost" in known), key=len)
    near = longer or difflib.get_close_matches(name[:100].casefold(), fields, n=1)
    hint = f"Did you mean {quoted(near[0])}?" if near else suggestion(name, fields)
    if ":" in name:
        hint = "Put a space after the colon."
    text = f"There is no field {quoted(name)} here. {hint}"
    raise PathError(text, join(path, name[:60]), join(path, near[0]) if near else "")


def locate(scenario: Scenario, path: str) -> Target:
    """Returns the field or entry of a scenario that a dotted path leads to, or raises PathError."""
    return _walk(scenario, path, [])


def index_doubts(scenario: Scenario, path: str) -> list[str]:
    """Returns a warning for each number in a dotted field path that could mean two list entries.

    Such a number is the index of one entry and the name of another.
    """
    doubts: list[str] = []
    _walk(scenario, path, doubts)
    return doubts


def steps_of(path: str) -> list[str]:
    """Returns the steps of a field's path, in which `routes[0]` is the same as `routes.0`."""
    return re.sub(r"\[([^\]]*)\]", r".\1", path).split(".")


def _walk(scenario: Scenario, path: str, doubts: list[str]) -> Target:
    steps = steps_of(path)
    message: Any = scenario
    walked = ""
    while True:
        field = field_named(message, steps.pop(0), walked)
        walked = join(walked, field.name)
        if not steps:
            return Target(walked, message, field)
        inner = getattr(message, field.name)
        if is_map(field):
            return Target(join(walked, name := ".".join(steps)), message, field, name)
        if field.is_repeated:
            names = [getattr(entry, "name", None) for entry in inner]
            index, used = _entry(names, steps, walked)
            if used == 1 and steps[0] in names and [*names, None][index] != steps[0]:
                doubts.append(_doubt(walked, steps, [*names, None][index]))
            del steps[:used]
            walked = join(walked, entry_keys([*names, None])[index])
            if not steps:
                return Target(walked, message, field, index)
            inner = inner[index]
        if not field.message_type:
            raise PathError(f"{walked} is one value, with no fields. End the path there.")
        message = inner


def assign(scenario: Scenario, path: str, value: Any) -> None:
    """Sets the scenario's field at a path to a plain Python value, in the field's own unit.

    A value of None clears the field, or removes the entry.
    """
    _, message, field, key = locate(scenario, path)
    if key is None:
        message.ClearField(field.name)
        number = field.enum_type and value and enum_number(field.enum_type, value)
        json_format.ParseDict({field.name: number or value}, message)
        return
    entries = getattr(message, field.name)
    if value is None:
        del entries[key]
    elif isinstance(key, str):
        entries[key] = value
    elif not field.message_type:
        entries[key : key + 1] = [value]
    else:
        entry = entries[key] if key < len(entries) else entries.add()
        entry.Clear()
        json_format.ParseDict(value, entry)


def assignment(path: str, value: object) -> str:
    """Returns the PATH=VALUE text with which `--set` gives a value to the field at a path."""
    return f"{path}={flow(value)}"


def _doubt(walked: str, steps: list[str], taken: str | None) -> str:
    changed = "the end of the list" if taken is None else f"the entry named {quoted(taken)}"
    return (
        f"{steps[0]} is an index here, so this changes {changed}. For the one named "
        f"{quoted(steps[0])}, write {walked}.{BY_NAME}{'.'.join(steps)}"
    )


def _entry(names: list[str | None], steps: list[str], path: str) -> tuple[int, int]:
    """Returns the index of the list entry that `steps` first names, and how many steps it took.

    `steps` are the remaining pieces of a dotted path, so a name with dots in it takes several.
    Raises PathError if no entry matches.
    """
    step, known = steps[0], _spellings(names)
    if len(steps) == 1 and step in (APPEND, str(len(names))):
        return len(names), 1
    if re.fullmatch(r"[0-9]{1,9}", step) and int(step) < len(names):
        return int(step), 1
    for used in range(len(steps), 0, -1):  # A name may have dots in it.
        name = ".".join(steps[:used])
        if (index := known.get(name, known.get(name.casefold()))) is not None:
            return index, used
        if (index := known.get(name.removeprefix(BY_NAME).strip("'\""))) is not None:
            return index, used
    hint = f"Its last index is {len(names) - 1}, and {APPEND} adds an entry."
    if known or not names:
        hint = suggestion(step, filter(None, names))
    raise PathError(f"{path} has no entry {quoted(step)}. {hint}")


def _spellings(names: list[str | None]) -> dict[str, int]:
    """Returns a map from each name in a list to its index, adding unambiguous case-folded forms."""
    exact = {name: index for index, name in reversed(list(enumerate(names))) if name}
    alike = Counter(name.casefold() for name in exact)
    return {n.casefold(): index for n, index in exact.items() if alike[n.casefold()] == 1} | exact
