"""Changes one field of a scenario, found by its path: `processes.isru.rate=8`."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from spacelane._errors import InvalidInputError, invalid
from spacelane._input.draft import Draft
from spacelane._input.numbers import Style
from spacelane._input.reader import Reader, is_map, join
from spacelane._input.scalars import Value, read_name
from spacelane._input.tree import Node, Place, Scalar, from_python
from spacelane._input.yaml_tree import parse_yaml
from spacelane._paths import APPEND, entry_keys, quoted, suggestion
from spacelane._words import enum_words
from spacelane.v1.scenario_pb2 import Scenario

Overrides = Mapping[str, object] | Iterable[str]
"""Values by path, or texts like PATH=VALUE."""

_SET = Place("--set", 0)
_UNCHANGED = object()


class Override(NamedTuple):
    path: str
    value: object  # text is read as it would be in a file
    place: Place = _SET  # with a line, if only 0, so that it stands for every part of the value
    style: Style = Style.TYPED


class Applied(NamedTuple):
    path: str  # as faults spell it
    value: Value | None  # in the field's own unit; None if it is not one value


def parse_overrides(overrides: Overrides | None) -> list[Override]:
    if isinstance(overrides, Mapping):
        return [Override(str(path), v, Place("overrides", 0)) for path, v in overrides.items()]
    texts = [overrides] if isinstance(overrides, str) else overrides or ()
    return [Override(*split_assignment(text, "--set")) for text in texts]


def split_assignment(text: str, flag: str) -> tuple[str, str]:
    path, equals, value = text.partition("=")
    if not equals or not path.strip():
        raise invalid(
            "", f"{quoted(text)} is not PATH=VALUE. Write it like calendar.cycles=3.", flag
        )
    return path.strip(), value.strip()


def apply_override(draft: Draft, override: Override) -> Applied | None:
    """None if it has a fault, which the draft then holds."""
    count, reader = len(draft.faults), Reader(draft, override.style)
    try:
        applied = _Walk(draft, reader, override).apply()
        reader.check_counted_amounts()
    except InvalidInputError as error:
        draft.add_fault(override.place, override.path, error.faults[0].description)
    if len(draft.faults) > count or applied is None:
        return None
    for inside in [path for path in draft.places if path.startswith(f"{applied.path}.")]:
        del draft.places[inside]
    draft.places[applied.path] = override.place
    return applied


def look_up(scenario: Scenario, path: str) -> Applied | None:
    """What is at a path now, if anything."""
    return apply_override(Draft(scenario).copy(), Override(path, _UNCHANGED))


class _Walk:
    def __init__(self, draft: Draft, reader: Reader, override: Override) -> None:
        self._draft, self._reader, self._override = draft, reader, override
        self._steps = re.sub(r"\[([^\]]*)\]", r".\1", read_name(override.path)).split(".")
        self._path = ""

    def apply(self) -> Applied | None:
        message: Any = self._draft.scenario
        while True:
            step, place = self._steps.pop(0), self._override.place
            if not (field := self._reader.field_named(message, step, place, self._path)):
                return None
            self._path = join(self._path, field.name)
            if not self._steps:
                return self._set_field(message, field)
            inner = getattr(message, field.name)
            if is_map(field):
                return self._set_amount(inner, field)
            if field.is_repeated:
                index = self._index(inner)
                if not self._steps:
                    return self._set_entry(inner, index, field)
                inner = inner[index]
            if not field.message_type:
                raise invalid("", f"{self._path} is one value, with no fields. End the path there.")
            message = inner

    def _index(self, entries: Any) -> int:
        """Takes the steps that pick an entry of a list."""
        names = [getattr(entry, "name", None) for entry in entries]
        index, used = self._find(names)
        del self._steps[:used]
        self._path = join(self._path, entry_keys([*names, None])[index])
        return index

    def _find(self, names: list[str | None]) -> tuple[int, int]:
        step, known = self._steps[0], _spellings(names)
        if len(self._steps) == 1 and step in (APPEND, str(len(names))):
            return len(names), 1
        if re.fullmatch(r"[0-9]{1,9}", step) and int(step) < len(names):
            return int(step), 1
        for used in range(len(self._steps), 0, -1):  # A name may have dots in it.
            name = ".".join(self._steps[:used])
            if (index := known.get(name, known.get(name.casefold()))) is not None:
                return index, used
        hint = f"Its last index is {len(names) - 1}, and {APPEND} adds an entry."
        if known or not names:
            hint = suggestion(step, filter(None, names))
        raise invalid("", f"{self._path} has no entry {quoted(step)}. {hint}")

    def _set_field(self, message: Any, field: Any) -> Applied:
        is_one = not (field.is_repeated or field.message_type)
        if self._override.value is not _UNCHANGED:
            self._reader.set(message, field, self._node(is_one), self._path)
        if not is_one or (field.has_presence and not message.HasField(field.name)):
            return Applied(self._path, None)
        value = getattr(message, field.name)
        words = (
            {n: word for word, n in enum_words(field.enum_type).items()} if field.enum_type else {}
        )
        return Applied(self._path, words.get(value, value))

    def _set_amount(self, amounts: Any, field: Any) -> Applied:
        path = join(self._path, name := ".".join(self._steps))
        if self._override.value is _UNCHANGED:
            return Applied(path, amounts.get(name))
        if _is_null(node := self._node(is_one=True)):
            amounts.pop(name, None)
            return Applied(path, None)
        value_field = field.message_type.fields_by_name["value"]
        amounts[name] = self._reader.scalar(value_field, node, path) or 0
        return Applied(path, amounts[name])

    def _set_entry(self, entries: Any, index: int, field: Any) -> Applied:
        if self._override.value is _UNCHANGED:
            return Applied(self._path, None)
        node = self._node(is_one=not field.message_type)
        if _is_null(node):
            del entries[index : index + 1]
        elif field.message_type:
            entry = entries[index] if index < len(entries) else entries.add()
            entry.Clear()
            self._reader.fill(entry, node, self._path)
        else:
            entries[index : index + 1] = [self._reader.scalar(field, node, self._path) or ""]
            return Applied(self._path, entries[index])
        return Applied(self._path, None)

    def _node(self, is_one: bool) -> Node:
        value, place = self._override.value, self._override.place
        if not isinstance(value, str):
            return from_python(value, place)
        if is_one and not re.fullmatch(r"""(["']).*\1""", value.strip()):
            return Scalar(place, value.strip())
        return parse_yaml(value, place) or Scalar(place, "")


def _spellings(names: list[str | None]) -> dict[str, int]:
    """The index of each name, and of the name in any case where that is no other's."""
    exact = {name: index for index, name in reversed(list(enumerate(names))) if name}
    alike = Counter(name.casefold() for name in exact)
    return {n.casefold(): index for n, index in exact.items() if alike[n.casefold()] == 1} | exact


def _is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and node.is_null
