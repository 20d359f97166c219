"""Builds the cases of a grid: every combination of some lists and ranges of values."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import product

from spacelane._base.errors import InvalidInputError, invalid
from spacelane._common.paths import quoted
from spacelane._input.dates import read_date
from spacelane._input.draft import Draft
from spacelane._input.load import read_draft
from spacelane._input.numbers import Style, split_quantity
from spacelane._input.overrides import Override, apply_override, look_up, split_assignment
from spacelane._input.tree import Place
from spacelane._study.cases import MAX_CASES, Variation

Vary = Mapping[str, Iterable[object] | str] | Iterable[str]
"""The values that a sweep tries, by path or as texts like PATH=V1,V2 and PATH=START..STOP:STEP."""

_PLACE = Place("--vary", 0)
_RANGE = re.compile(r"([-+.\d][^:]*?)(?:\.\.|:)\s*([-+.\d][^:]*)(?::(.+))?")
_WITH_UNIT = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?\s*(?![eE][-+]?\d)[A-Za-z%]")


def grid(vary: Vary, base: Draft) -> list[Variation]:
    """Returns a case of a sweep for each combination of the values that `vary` gives its fields.

    The ends of a range are read in the units of the field in the scenario `base`. Any warnings are
    added to `base`.
    """
    axes = [
        [Override(path, v, _PLACE) for v in _values(path, values, base)]
        for path, values in given_values(vary, _PLACE)
    ]
    if (count := math.prod(map(len, axes))) > MAX_CASES:
        raise invalid("", f"That is {count:,} cases. Give at most {MAX_CASES:,}.", _PLACE.file)
    return [Variation("", overrides) for overrides in product(*axes)] if axes else []


def given_values(vary: Vary, place: Place) -> list[tuple[str, object]]:
    """Returns each path in a mapping or in texts like PATH=VALUES, with its values still unread."""
    if isinstance(vary, Mapping):
        return list(vary.items())
    texts = [vary] if isinstance(vary, str) else vary
    return [split_assignment(text, str(place.file)) for text in texts]


def _values(path: str, given: object, base: Draft) -> Sequence[object]:
    values = listed_values(path, given, base, _PLACE)
    if not isinstance(given, str):
        return values
    return [value for part in values for value in _expand(path, str(part), base)]


def listed_values(path: str, given: object, base: Draft, place: Place) -> Sequence[object]:
    """Returns the values in a list, or in a text like `2,4,8`. Any warning is added to `base`."""
    if not isinstance(given, str):
        values = list(given) if isinstance(given, Iterable) else [given]
        if not values:
            raise _refusal(path, "There are no values. Give at least one.", place)
        return values
    parts = _split(given)
    if any(re.match(r"0\d\d", part) for part in parts[1:]):
        raise _refusal(
            path, "Commas separate the values, so write numbers with none: 30000,51700.", place
        )
    if re.fullmatch(r"[1-9]\d?(,\d{3})+|(\d+,)*\d{3,},[1-9]\d?,\d{3}(,\d+)*", given):
        text = f"Commas separate the values, so {given} is {len(parts)} of them. Check that."
        base.warnings.append(place.fault(path, text))
    check_units(path, parts, place)
    return parts


def _split(text: str) -> list[str]:
    """Returns the values in a text, split at semicolons if it has any and otherwise at commas.

    A separator inside brackets or quotes is ignored.
    """
    tokens = re.findall(r"""(?<!\w)(?:"[^"]*"|'[^']*')|.""", text, re.DOTALL)
    separator, depth, parts = ";" if ";" in tokens else ",", 0, [""]
    for token in tokens:
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == separator and not depth:
            parts.append("")
        else:
            parts[-1] += token
    if len(parts) > 1 and not parts[-1].strip():
        parts.pop()
    return [part.strip() for part in parts]


def check_units(path: str, parts: Sequence[str], place: Place) -> None:
    """Raises an error if some of a path's values have a unit and others are bare numbers.

    In `30,40,50 t`, the first two values would otherwise be read as kg.
    """
    bare = [part for part in parts if re.fullmatch(r"[\d.,]*[1-9][\d.,]*([eE][-+]?\d+)?", part)]
    if bare and any(_WITH_UNIT.match(part) for part in parts):
        raise _refusal(
            path, f"Some values have a unit and {bare[0]} has none. Give each its unit.", place
        )


def _expand(path: str, text: str, base: Draft) -> Sequence[object]:
    if not (match := _RANGE.fullmatch(text)):
        return [text]
    ends = [part.strip() for part in match.groups() if part]
    if not path.endswith("day"):  # The ends of a range of days may be dates.
        check_units(path, ends, _PLACE)
    elif ends[2:] and _is_date(ends[2]):
        raise _refusal(path, f"The step of {quoted(text)} is a date. Give a number of days.")
    if len(ends) == 2 and _WITH_UNIT.match(text) and not _is_date(ends[0]):
        raise _refusal(path, f"Give {quoted(text)} a step with its unit, like 10 t..50 t:10 t.")
    (start, stop, step), unit = numbers_of(path, [*ends, "1"][:3], base, _PLACE)
    if step <= 0 or stop < start or (stop - start) / step >= MAX_CASES:
        advice = f"Write START..STOP:STEP, rising, with at most {MAX_CASES:,} steps."
        raise _refusal(path, f"{quoted(text)} is not a range. {advice}")
    steps = round((stop - start) / step, 9)  # A converted unit is not exact.
    if steps % 1:
        if len(ends) == 2:
            raise _refusal(
                path, f"Steps of 1 miss the end of {quoted(text)}. Add a step, like :0.1."
            )
        base.warnings.append(
            _PLACE.fault(path, f"The steps of {quoted(text)} stop short of its end.")
        )
    values = [start + step * index for index in range(int(steps) + 1)]
    return [f"{value:f} {unit}" for value in values] if unit else values


def _is_date(text: str) -> bool:
    try:
        return read_date(text) is not None
    except ValueError:
        return True


def numbers_of(
    path: str, texts: Sequence[str], base: Draft, place: Place
) -> tuple[list[Decimal], str]:
    """Returns the numbers that some texts give the field at `path`, and the unit that they are in.

    The unit is "" for the field's own. A rate such as `4/yr` keeps its unit, which sets its span.
    """
    numbers, spans = zip(*(_read(path, text, base, place) for text in texts), strict=True)
    if not any(spans):
        return list(numbers), ""
    typed = [split_quantity(text, Style.TYPED) for text in texts]
    if len(units := {unit for number, unit in typed if number}) == 1:
        return [number for number, _ in typed], units.pop()
    if (own := look_up(base.scenario, path)) and set(filter(None, spans)) == {own.span_days}:
        return list(numbers), ""
    raise _refusal(path, "Write all of these rates in the same unit.", place)


def _read(path: str, text: str, base: Draft, place: Place) -> tuple[Decimal, Fraction | None]:
    """Returns the number that a text gives a field and, for a rate, the days that it is for."""
    trial = read_draft(base.scenario)
    applied = apply_override(trial, Override(path, text, place))
    trial.raise_faults()
    if applied is None or isinstance(applied.value, str | bool | None):
        raise invalid(
            path, "This is not a number, so it has no range. List its values.", place.file
        )
    is_rate = any(each.span_days for each in trial.sources.values())
    return Decimal(repr(applied.value + 0)), applied.span_days if is_rate else None


def _refusal(path: str, text: str, place: Place = _PLACE) -> InvalidInputError:
    return invalid(path, text, place.file)
