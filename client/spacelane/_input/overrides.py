"""Changes one field of a scenario, found by its path: `processes.isru.rate=8`."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from spacelane._base.errors import InvalidInputError, invalid
from spacelane._common.overrides import PathError, Target, index_doubts, locate
from spacelane._common.paths import quoted
from spacelane._common.words import enum_words
from spacelane._input.assignments import Assignment, apply
from spacelane._input.dates import DAY_FIELDS
from spacelane._input.draft import Draft
from spacelane._input.numbers import Style
from spacelane._input.prices import is_price
from spacelane._input.python_tree import from_python
from spacelane._input.reader import Reader
from spacelane._input.scalars import Value, read_name
from spacelane._input.spans import SPAN_FIELDS, span_days
from spacelane._input.tree import MAX_FILE_MIB, Node, Place, Scalar
from spacelane._input.yaml_tree import Tally, parse_yaml
from spacelane.v1.scenario_pb2 import Scenario

Overrides = Mapping[str, object] | Iterable[str]
"""Changes to a scenario's fields, as a dict of values by path or as texts like PATH=VALUE."""

_SET = Place("--set", 0)


class Override(NamedTuple):
    """A new value for the scenario's field at a path, with where the value was given."""

    path: str
    value: object  # text is read as it would be in a file
    place: Place = _SET  # It has a line, even if 0, so all parts of the value get this place.
    style: Style = Style.TYPED


class Applied(NamedTuple):
    """The path of a field, and the value that the field has once an override is applied."""

    path: str  # as faults spell it
    value: Value | None  # in the field's own unit; None if it is not one value
    span_days: Fraction | None = None  # the days that a rate or a sum of money is for


def parse_overrides(overrides: Overrides | None) -> list[Override]:
    """Returns an Override for each item of a dict of values by path, or each PATH=VALUE text."""
    if isinstance(overrides, Mapping):
        return [Override(str(path), v, Place("overrides", 0)) for path, v in overrides.items()]
    texts = [overrides] if isinstance(overrides, str) else overrides or ()
    return [Override(*split_assignment(text, "--set")) for text in texts]


def split_assignment(text: str, flag: str) -> tuple[str, str]:
    """Returns the path and the value of a PATH=VALUE text, or raises an error that names `flag`."""
    path, equals, value = text.partition("=")
    if not equals or not path.strip():
        raise invalid(
            "", f"{quoted(text)} is not PATH=VALUE. Write it like calendar.cycles=3.", flag
        )
    return path.strip(), value.strip()


def apply_override(draft: Draft, override: Override) -> Applied | None:
    """Applies an override to a draft, and returns the changed field's path and new value.

    If the override has a fault, the draft records the fault and the result is None.
    """
    path, reader = read_name(override.path), Reader(draft, override.style)
    try:
        target, doubts = locate(draft.written, path), index_doubts(draft.written, path)
        value = _node(override, target)
    except PathError as error:
        draft.add_path_fault(override.place, override.path, error)
        return None
    except InvalidInputError as error:
        draft.add_fault(override.place, override.path, error.faults[0].description)
        return None
    if target.key is None and target.field.is_repeated and _is_blank(value):
        doubts.append("This has no value, so it changes nothing. To empty it, give [] or null.")
    draft.warnings += (override.place.fault(override.path, doubt) for doubt in doubts)
    apply(draft, [Assignment(target, value, override.place)], reader)
    if reader.fault_count:
        return None
    if target.field.name in DAY_FIELDS or is_price(target.field):
        return look_up(draft.scenario, override.path)
    return _applied(target)


def look_up(scenario: Scenario, path: str) -> Applied | None:
    """Returns the current value of a scenario's field at a path, or None if the path is wrong."""
    try:
        target = locate(scenario, read_name(path))
    except PathError:
        return None
    return _applied(target)


def _applied(target: Target) -> Applied:
    name, span = target.field.name, None
    if name in SPAN_FIELDS and (name != "amount" or is_price(target.field)):
        span = span_days(target.message)
    return Applied(target.path, _value_at(target), span)


def _value_at(target: Target) -> Value | None:
    _, message, field, key = target
    held = getattr(message, field.name)
    value: Value | None = None
    if isinstance(key, str):
        value = held.get(key)
    elif key is not None:
        value = None if field.message_type or key >= len(held) else held[key]
    elif field.enum_type:
        value = {n: word for word, n in enum_words(field.enum_type).items()}.get(held, held)
    elif not (field.is_repeated or field.message_type):
        value = held if not field.has_presence or message.HasField(field.name) else None
    return value


def _node(override: Override, target: Target) -> Node:
    value, place, (_, _, field, key) = override.value, override.place, target
    is_one = isinstance(key, str) or not (field.message_type or (key is None and field.is_repeated))
    if not isinstance(value, str):
        return from_python(value, place)
    if is_one and not re.fullmatch(r"""(["']).*\1""", value.strip()):
        return Scalar(place, value.strip())
    return parse_yaml(value, place, Tally(MAX_FILE_MIB)) or Scalar(place, "")


def _is_blank(node: Node) -> bool:
    return isinstance(node, Scalar) and node.is_blank
