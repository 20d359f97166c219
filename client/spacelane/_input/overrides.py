"""Sets fields of a scenario by their paths: `processes.isru.rate=8` or `launchers.*.cost*=0.8`."""

import re
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from fractions import Fraction
from operator import add, mul, sub, truediv
from typing import NamedTuple

from spacelane._base.errors import InvalidInputError, invalid
from spacelane._common.overrides import PathError, Target, index_doubts, is_map, locate
from spacelane._common.paths import quoted
from spacelane._common.words import enum_words
from spacelane._input.assignments import Assignment, apply
from spacelane._input.dates import DAY_FIELDS, read_date
from spacelane._input.draft import Draft
from spacelane._input.numbers import Style
from spacelane._input.patterns import SCALES, is_pattern, matches, split_operator
from spacelane._input.prices import is_price
from spacelane._input.python_tree import as_typed, from_python
from spacelane._input.reader import Reader
from spacelane._input.scalars import Value, read_name
from spacelane._input.spans import SPAN_FIELDS, span_days
from spacelane._input.tree import MAX_FILE_MIB, Node, Place, Scalar
from spacelane._input.units import FRACTION, read_quantity
from spacelane._input.yaml_tree import Tally, parse_yaml
from spacelane.v1.scenario_pb2 import Scenario

Overrides = Mapping[str, object] | Iterable[str]
"""Changes to a scenario's fields, as a dict of values by path or as texts like PATH=VALUE."""

_SET = Place("--set", 0)
_OPERATORS: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "*": mul,
    "/": truediv,
    "+": add,
    "-": sub,
}
_ZERO_BY_DEFAULT = ("cost", "development_cost", "delay_cost", "day")
_LARGEST = 10**300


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

    For a pattern, the result has the pattern and the first field's value. For a path with an
    operator, it has the factor or the amount that was added. If the override has a fault, the draft
    records the fault and the result is None.
    """
    path, operator = split_operator(read_name(override.path), draft.written)
    if operator == "*" and override.value in (None, "null"):  # as in `launchers.falcon*=null`
        path, operator = path + operator, ""
    try:
        if not (operator or is_pattern(draft.written, path)):
            return _set(draft, override._replace(path=path))
        paths = _matched(draft.written, path, operator)
        if operator:
            operand = _change(draft, override, paths, operator)
            return None if operand is None else Applied(path + operator, operand)
        # The last goes first, so that removing an entry does not renumber those still to come.
        for each in reversed(paths):
            if not (applied := _set(draft, override._replace(path=each))):
                return None
        return applied and applied._replace(path=path)
    except PathError as error:
        draft.add_path_fault(override.place, override.path, error)
    except ValueError as error:
        draft.add_fault(override.place, override.path, str(error))
    except InvalidInputError as error:
        draft.add_fault(override.place, override.path, error.faults[0].description)
    return None


def look_up(scenario: Scenario, path: str) -> Applied | None:
    """Returns the value with which an override of a path would leave a scenario as it is.

    That is the field's value, the value that all of a pattern's fields share, or for an operator, 1
    or 0. The result is None if the path is wrong.
    """
    path, operator = split_operator(read_name(path), scenario)
    if operator:
        return Applied(path + operator, int(operator in SCALES))
    try:
        if not is_pattern(scenario, path):
            return _applied(locate(scenario, path))
        found = {_applied(locate(scenario, each))[1:] for each in matches(scenario, path)}
    except PathError:
        return None
    return Applied(path, *found.pop()) if len(found) == 1 else Applied(path, None)


def targets_of(scenario: Scenario, path: str) -> list[Target]:
    """Returns the fields that an override's path would change, or raises PathError."""
    path, operator = split_operator(read_name(path), scenario)
    return [locate(scenario, each) for each in _matched(scenario, path, operator)]


def _set(draft: Draft, override: Override, currency: str = "") -> Applied | None:
    """Gives one field of a draft a value, and returns what it then holds, or None after a fault."""
    reader = Reader(draft, override.style, currency)
    target = locate(draft.written, override.path)
    doubts, value = index_doubts(draft.written, override.path), _node(override, target)
    if target.key is None and target.field.is_repeated and _is_blank(value):
        doubts.append("This has no value, so it changes nothing. To empty it, give [] or null.")
    draft.warnings += (override.place.fault(override.path, doubt) for doubt in doubts)
    apply(draft, [Assignment(target, value, override.place)], reader)
    if reader.fault_count:
        return None
    if target.field.name in DAY_FIELDS or is_price(target.field):
        return _applied(locate(draft.scenario, override.path))
    return _applied(target)


def _matched(scenario: Scenario, path: str, operator: str) -> list[str]:
    """Returns the paths of the fields that an override changes, or raises PathError if none."""
    if not is_pattern(scenario, path):
        return [path]
    found = matches(scenario, path)
    if operator:
        found = [each for each in found if _has_a_start(locate(scenario, each), operator)]
    if not found:
        what = "field that has a value" if operator else "field"
        raise PathError(f"This pattern matches no {what}. Check its names, or leave it out.")
    return found


def _has_a_start(target: Target, operator: str) -> bool:
    """Returns whether a field has a value for an operator to change, or is 0 by default."""
    if _value_at(target) is not None or not _is_number(target):
        return True
    is_zero = target.field.name in _ZERO_BY_DEFAULT and not (
        target.field.name == "day" and getattr(target.message, "unlimited", False)
    )
    return is_zero and operator not in SCALES


def _is_number(target: Target) -> bool:
    field = target.field
    is_one = target.key is not None or not field.is_repeated
    return is_one and (is_map(field) or field.type in (field.TYPE_DOUBLE, field.TYPE_INT32))


def _change(draft: Draft, override: Override, paths: list[str], operator: str) -> float | None:
    """Multiplies, divides, raises or lowers some fields of a draft, and returns the operand.

    The result is None if a fault was recorded, and other faults raise ValueError.
    """
    scenario = copy(draft.scenario)
    for path in paths:
        if not _is_number(target := locate(scenario, path)):
            hint = f" To add an entry, write {path}.+=" if target.field.is_repeated else ""
            raise ValueError(f"{operator}= changes a number, and {path} is not one.{hint}")
        if not _has_a_start(target, operator):
            raise ValueError(f"The scenario gives no {path} to change. Set it with = instead.")
        operand = _factor(override) if operator in SCALES else _amount(draft, override, target)
        if operator == "/" and not operand:
            raise ValueError("Nothing can be divided by 0. Give another number.")
        value = _OPERATORS[operator](Fraction(str(_value_at(target) or 0)), operand)
        if abs(value) > _LARGEST:
            raise ValueError(f"This makes {path} far too large. Check its exponent.")
        if target.field.type == target.field.TYPE_INT32 and value.denominator != 1:
            raise ValueError(
                f"This makes {path} {float(value):g}, and it must be a whole number. "
                "Give its value with = instead."
            )
        plain = Override(path, float(value), override.place, Style.POINT)
        if not _set(draft, plain, scenario.economics.currency):
            return None
    return float(operand)


def _factor(override: Override) -> Fraction:
    return read_quantity(as_typed(override.value), FRACTION, override.style)[0]


def _amount(draft: Draft, override: Override, target: Target) -> Fraction:
    """Returns an amount that is to be added to a field, in the field's own unit and span of time.

    It is read by setting the field to it in a copy of the draft, so every unit works as usual.
    """
    if target.field.name in DAY_FIELDS and read_date(as_typed(override.value)):
        raise ValueError("A date cannot be added. Give a length of time, like 3 weeks.")
    trial, known = draft.copy(), draft.all_faults
    applied = _set(trial, override._replace(path=target.path))
    if faults := [each for each in trial.all_faults if each not in known]:
        raise ValueError(faults[0].description)
    if not applied or not isinstance(applied.value, int | float):
        raise ValueError("Give the amount to add or take away, like 5 t.")
    draft.warnings += trial.warnings[len(draft.warnings) :]
    amount, span_days = Fraction(str(applied.value)), _applied(target).span_days
    if applied.span_days and not span_days:
        raise ValueError("This is for a span of time, but the sum is paid once. Give it alone.")
    return amount * span_days / applied.span_days if span_days and applied.span_days else amount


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
