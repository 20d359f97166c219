"""Builds the cases of a tornado chart, and ranks its inputs by how far each moves the result.

A tornado is a sweep with a base case, and a low and a high case for each input. Its cases are known
by their labels, so any table of results that has those labels can be drawn as a tornado.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from spacelane._base.errors import invalid
from spacelane._common.measures import COST
from spacelane._common.paths import quoted
from spacelane._input.draft import Draft
from spacelane._input.numbers import Style
from spacelane._input.overrides import Override
from spacelane._input.patterns import split_operator
from spacelane._input.tree import Place
from spacelane._input.units import FRACTION, read_quantity
from spacelane._study.cases import MINIMISES, OPTIONS, Variation
from spacelane._study.rows import NET_PRESENT_VALUE
from spacelane._study.vary import Vary, given_values, listed_values

BASE, LOW, HIGH = "base", " low", " high"

_PLACE = Place("--tornado", 0)
_EITHER_WAY = re.compile(r"^(\u00b1|\+/?-)\s*")
_ROUNDING = 1e-9
Row = Mapping[str, Any]


def tornado_cases(tornado: Vary, base: Draft) -> list[Variation]:
    """Returns the base case, and then a low and a high case for each input of a tornado."""
    cases = [Variation(BASE, ())]
    for path, given in given_values(tornado, _PLACE):
        if any(case.label == path + LOW for case in cases):
            raise invalid(path, "This is given twice. Keep one of the two.", _PLACE.file)
        for side, (own_path, value) in zip((LOW, HIGH), _ends(path, given, base), strict=True):
            cases.append(Variation(path + side, [Override(own_path, value, _PLACE)]))
    if not cases[1:]:
        raise invalid("", "Give an input to vary, like 'launchers.*.cost=20%'.", _PLACE.file)
    return cases


def _ends(path: str, given: object, base: Draft) -> list[tuple[str, object]]:
    """Returns the override's path and value for the low case of an input, and for its high case."""
    values = listed_values(path, given, base, _PLACE)
    texts = [_EITHER_WAY.sub("", str(each).strip()) for each in values]
    has_operator = bool(split_operator(path, base.written)[1]) or path in OPTIONS
    are_percentages = all(text.endswith("%") for text in texts) and not has_operator
    if len(texts) == 1 and are_percentages and 0 < (share := _share(path, texts[0])) <= 1:
        return [(f"{path}*", float(1 - share)), (f"{path}*", float(1 + share))]
    if len(texts) == 2 and are_percentages and any(text[0] in "+-" for text in texts):
        return [(f"{path}*", float(1 + _share(path, text))) for text in texts]
    if len(texts) == 2:
        return [(path, value) for value in values]
    raise invalid(
        path,
        f"{quoted(given)} does not give a low and a high case. Write a share of up to 100% by "
        "which to lower and raise it, like 20%, or two values, like 50,90.",
        _PLACE.file,
    )


def _share(path: str, text: str) -> Fraction:
    try:
        return read_quantity(text, FRACTION, Style.TYPED)[0]
    except ValueError as error:
        raise invalid(path, str(error), _PLACE.file) from None


class End(NamedTuple):
    """One case of a tornado: what it sets the input to, and what the result comes to."""

    setting: str
    value: float | None  # None if the case has no plan
    absolute_gap: float
    status: str


class Bar(NamedTuple):
    """One input of a tornado, with its low and its high case."""

    path: str
    low: End
    high: End
    swing: float | None  # the range of the result over those and the base; None if one has no plan
    is_within_gaps: bool  # whether the solves' gaps could account for the whole swing


class Tornado(NamedTuple):
    """The bars of a tornado chart, the widest first, with the base case that they start from."""

    column: str  # of the results: the net present value, or the objective
    base: End
    bars: Sequence[Bar]


def tornado_of(rows: Sequence[Row]) -> Tornado | None:
    """Returns the tornado in a sweep's rows of results, or None if they are not those of one.

    An input is left out until both its cases have ended. One that has a case with no plan comes
    first, as that is the largest effect of all.
    """
    by_label = {str(row.get("case")): row for row in rows}
    others = [label for label in by_label if label != BASE]
    if BASE not in by_label or not others or not all(x.endswith((LOW, HIGH)) for x in others):
        return None
    solved = [row for row in rows if row.get("objective") is not None]
    has_values = all(
        row.get(NET_PRESENT_VALUE) is not None and str(row[MINIMISES]).split(",")[0] == COST
        for row in solved
    )
    column = NET_PRESENT_VALUE if solved and has_values else "objective"
    base = _end(by_label[BASE], "", column)
    bars = sorted(
        _bars(by_label, base, column), key=lambda b: (b.swing is not None, -(b.swing or 0))
    )
    return Tornado(column, base, bars)


def _bars(by_label: Mapping[str, Row], base: End, column: str) -> Iterator[Bar]:
    for path in (label.removesuffix(LOW) for label in by_label if label.endswith(LOW)):
        if path + HIGH in by_label:
            low, high = (_end(by_label[path + side], path, column) for side in (LOW, HIGH))
            values = [end.value for end in (low, high, base) if end.value is not None]
            swing = None if None in (low.value, high.value) else max(values) - min(values)
            gap = max(end.absolute_gap for end in (low, high, base))
            is_gap = gap > _ROUNDING * max(map(abs, values), default=0)
            yield Bar(path, low, high, swing, swing is not None and is_gap and swing <= gap)


def _end(row: Row, path: str, column: str) -> End:
    objective, value = row.get("objective"), row.get(column)
    gap = 0.0 if objective is None else max(objective - row.get("bound", 0), 0.0)
    return End(_setting(row, path), value, gap, str(row.get("status")))


def _setting(row: Row, path: str) -> str:
    """Returns words for what a case sets an input to, such as `-20%` or `0.08`."""
    cells = {name.casefold(): cell for name, cell in row.items()}
    if (factor := cells.get(f"{path.casefold()}*")) not in (None, 1):
        return f"{100 * (factor - 1):+.6g}%"
    value = cells.get(OPTIONS.get(path, path).casefold().rstrip("= "), "")
    if not isinstance(value, int | float) or isinstance(value, bool):
        return str(value)
    is_fraction = path.casefold().endswith(("_fraction", "_rate"))
    return f"{100 * value:.6g}%" if is_fraction else f"{value:,.10g}"
