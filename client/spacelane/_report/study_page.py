"""Builds the report of a sweep or a comparison."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import pandas as pd

from spacelane._common.words import figure
from spacelane._figures.canvas import Sheet
from spacelane._figures.results import (
    CYCLES,
    NET_PRESENT_VALUE,
    currency_of,
    is_grid,
    is_priced,
    varied,
    with_costs,
)
from spacelane._figures.scatter import draw_scatter
from spacelane._figures.studies import draw_against, draw_against_missions
from spacelane._figures.tornado import Swing, draw_tornado
from spacelane._report.page import Page, Section
from spacelane._show.table import Table
from spacelane._study.cases import MINIMISES, MODEL
from spacelane._study.compare import columns_not_minimised, records_of, results_table
from spacelane._study.theorems import check_theorems
from spacelane._study.tornado import Row, Tornado, tornado_of
from spacelane._study.tornado_text import result_words, tornado_table, tornado_text

_MOST_PATHS = 6
_MOST_PANELS = 60
_MOST_ROWS = 500


def study_page(
    results: pd.DataFrame, title: str, subtitle: str, asked: int = 0, threshold: str = ""
) -> Page:
    """Returns the report page of a sweep or a comparison, from its table of results.

    `asked` is the number of cases in the whole study, which is known only if it was read from a
    folder. If fewer have ended, the page says that the study is not finished. `threshold` is what a
    search for a threshold found, in words.
    """
    results = with_costs(results)
    rows, paths = records_of(results), varied(results)
    tornado = tornado_of(rows)
    sections = [Section("threshold", "Threshold", [threshold])] if threshold else []
    sections += [_tornado(tornado, rows)] if tornado else _charts(results, paths)
    if not {*paths} - {CYCLES, MODEL} and (checks := list(check_theorems(rows))):
        sections.append(Section("theorems", "The two theorems", list(map(str, checks))))
    notes = (
        [f"The first {_MOST_ROWS} cases. The CSV file has all."] if len(rows) > _MOST_ROWS else []
    )
    if any(row.get(MODEL) in ("static", "fully-periodic") for row in rows):
        notes.append("The static and fully periodic models give lower bounds, not plans to fly.")
    if MINIMISES in paths:
        notes.append("A case's bound and gap are of what it minimises.")
    shown = results_table(rows[:_MOST_ROWS], ["case"] if tornado else ["case", *paths])
    sections.append(Section("results", "Cases", notes, table=shown, download=all_cases(results)))
    statuses = Counter(row["status"] for row in rows)
    count = f"{len(rows):,}"
    if asked > len(rows):
        count += f" of {asked:,}"
        text = f"Only {count} cases have ended. Run the study, or its other shards, for the rest."
        sections.insert(0, Section("unfinished", "This study is not finished", [text]))
    headline = [("Cases", count), *((s, f"{n:,}") for s, n in statuses.most_common())]
    if tornado and tornado.base.value is not None:
        name, unit = result_words(tornado, rows)
        base = (f"{name.capitalize()}, base case", f"{figure(tornado.base.value)} {unit}".strip())
        return Page(title, subtitle, [base, *islice(_ranges(results), 1), *headline], sections)
    return Page(title, subtitle, [*_ranges(results), *headline], sections)


def study_tables(results: pd.DataFrame) -> dict[str, Table]:
    """Returns the tables to save for a sweep or a comparison, by name."""
    tornado = tornado_of(records_of(results))
    return {"cases": all_cases(results)} | ({"tornado": tornado_table(tornado)} if tornado else {})


def tornado_figure(tornado: Tornado, rows: Sequence[Row]) -> Sheet:
    """Returns the chart of a tornado, given the rows of results that it comes from."""
    name, unit = result_words(tornado, rows)
    swings = [
        Swing(
            bar.path, [(end.setting, end.value) for end in (bar.low, bar.high)], bar.is_within_gaps
        )
        for bar in tornado.bars
    ]
    return draw_tornado(swings, tornado.base.value, f"{name} ({unit})" if unit else name)


def _tornado(tornado: Tornado, rows: Sequence[Row]) -> Section:
    lead, table = tornado_text(tornado, rows)
    notes = [f"{lead} Each case changes one input, and is planned afresh."]
    if any(bar.is_within_gaps for bar in tornado.bars):
        notes.append(
            "A swing that is within the solves' gaps may be only noise from the search. A smaller "
            "--gap or a longer --time-limit would tell."
        )
    drawn = tornado_figure(tornado, rows)
    return Section("tornado", "Tornado", notes, drawn, table, tornado_table(tornado))


def _charts(results: pd.DataFrame, paths: Sequence[str]) -> Iterator[Section]:
    """Yields line charts of a grid of cases, or scatter plots of any other cases."""
    others = [path for path in paths if path not in (CYCLES, MODEL, MINIMISES)]
    if others and (others[_MOST_PATHS:] or not is_grid(results)):
        shown = paths[:_MOST_PANELS]
        cut = [f"Only {len(shown)} of the {len(paths):,} inputs are drawn."] * (shown != paths)
        for column, name in _measures(results).items():
            drawn = draw_scatter(results, shown, column)
            yield Section(f"{column}-scatter", f"{name} against each input", cut, drawn)
        return
    if CYCLES in paths or not (others or MINIMISES in paths):
        yield from _against_missions(results)
    elif not others:
        yield from _against(results, MINIMISES, 1)
    for number, path in enumerate(others, 1):
        yield from _against(results, path, number)


def all_cases(results: pd.DataFrame) -> Table:
    """Returns a study's results as a table, with every case and every column."""
    columns = list(map(str, results.columns))
    return Table(columns, [[row.get(name) for name in columns] for row in records_of(results)])


def _measures(results: pd.DataFrame) -> dict[str, str]:
    """Returns the title of each result column that is worth drawing, by the column's name.

    The net present value leads if there is income, and launch mass is always there.
    Cost needs prices, and launches and shortfall need a value above 0.
    """
    has_income = NET_PRESENT_VALUE in results and results[NET_PRESENT_VALUE].notna().any()
    names = {NET_PRESENT_VALUE: "Net present value"} if has_income else {}
    names |= {"cost": "Cost"} if is_priced(results) else {}
    names["imleo_kg"] = "Launch mass"
    for column, name in (("launches", "Launches"), ("shortfall_kg", "Shortfall")):
        if column in results and results[column].dropna().any():
            names[column] = name
    return names


def _ranges(results: pd.DataFrame) -> Iterator[tuple[str, str]]:
    units = dict.fromkeys(("cost", NET_PRESENT_VALUE), currency_of(results)) | {"launches": ""}
    incidental = columns_not_minimised(results.get(MINIMISES, ["cost"]), is_priced(results))
    for column, name in _measures(results).items():
        if column in incidental:
            name += " (not minimised)"
        if len(values := results[column].dropna()):
            ends = dict.fromkeys((figure(values.min()), figure(values.max())))
            yield name, f"{' to '.join(ends)} {units.get(column, 'kg')}".strip()


def _against_missions(results: pd.DataFrame) -> Iterator[Section]:
    for column, name in _measures(results).items():
        if column == "imleo_kg":
            drawn = draw_against_missions(results, "per_mission_kg")
            yield Section("mass", "Average launch mass", figure=drawn)
        else:
            yield Section(
                name.lower().replace(" ", "-"), name, figure=draw_against_missions(results, column)
            )
    yield Section("time", "Solve time", figure=draw_against_missions(results, "elapsed_s"))


def _against(results: pd.DataFrame, path: str, number: int) -> Iterator[Section]:
    words = "what is minimised" if path == MINIMISES else path
    for at, (column, name) in enumerate(_measures(results).items()):
        yield Section(
            f"{column if at or column == NET_PRESENT_VALUE else 'cost'}-{number}",
            f"{name} against {words}",
            figure=draw_against(results, path, column),
            is_part=at > 0,
        )
