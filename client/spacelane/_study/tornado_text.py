"""Presents a tornado as a table for people, and as data."""

from collections.abc import Sequence

from spacelane._common.measure_words import measure_in_words
from spacelane._common.measures import COST, LAUNCH_MASS, OF_THE_WHOLE, is_whole
from spacelane._common.words import figure
from spacelane._show.table import Table
from spacelane._study.cases import MINIMISES
from spacelane._study.rows import NET_PRESENT_VALUE
from spacelane._study.tornado import End, Row, Tornado


def result_words(tornado: Tornado, rows: Sequence[Row]) -> tuple[str, str]:
    """Returns the name and the unit of the result by which a tornado ranks its inputs."""
    row = next((each for each in rows if each.get("objective") is not None), {})
    currency, measure = str(row.get("currency") or ""), str(row.get(MINIMISES, COST)).split(",")[0]
    if tornado.column == NET_PRESENT_VALUE:
        return "net present value", currency
    if measure == LAUNCH_MASS or (not currency and row.get("objective") == row.get("imleo_kg")):
        return "launch mass", "kg"
    if is_whole(measure):
        return measure_in_words(measure), "" if measure in OF_THE_WHOLE else "days"
    return measure_in_words(measure), currency


def tornado_text(tornado: Tornado, rows: Sequence[Row]) -> tuple[str, Table]:
    """Returns a sentence that introduces a tornado, and a table of its inputs, the widest first."""
    name, unit = result_words(tornado, rows)
    cells = [
        (
            bar.path,
            *(bar.low.setting, _result(bar.low), bar.high.setting, _result(bar.high)),
            "-" if bar.swing is None else figure(bar.swing),
            "within the solves' gaps" if bar.is_within_gaps else "",
        )
        for bar in tornado.bars
    ]
    title = f"The base case has {_result(tornado.base)}."
    if tornado.base.value is not None:
        title = f"The base case's {name} is {figure(tornado.base.value)} {unit}".rstrip() + "."
    columns = ("input", "low", "gives", "high", "gives", "swing", "")
    return f"{title} The inputs that move it most come first.", Table(columns, cells, "<>>>>><")


def tornado_table(tornado: Tornado) -> Table:
    """Returns a tornado's bars as data, with the result of each input's low and high case."""
    rows = [
        (
            b.path,
            b.low.setting,
            b.high.setting,
            b.low.value,
            b.high.value,
            b.swing,
            b.is_within_gaps,
        )
        for b in tornado.bars
    ]
    return Table(("input", "low", "high", "at_low", "at_high", "swing", "within_gaps"), rows)


def _result(end: End) -> str:
    if end.value is not None:
        return figure(end.value)
    return "no plan" if end.status == "INFEASIBLE" else "no plan found"
