"""The report of a sweep or a comparison."""

from collections import Counter

import pandas as pd

from spacelane._figures.studies import CYCLES, draw_against, draw_against_missions, varied
from spacelane._report.page import Page, Section
from spacelane._show.table import Table
from spacelane._study.compare import records_of, results_table
from spacelane._study.theorems import check_theorems

_MOST_FIGURES = 6
_MOST_ROWS = 500


def study_page(results: pd.DataFrame, title: str, subtitle: str) -> Page:
    rows, paths = records_of(results), varied(results)
    others = [path for path in paths if path not in (CYCLES, "model")]
    sections = []
    if CYCLES in paths or not others:
        sections += [
            Section(
                "mass",
                "Average launch mass",
                figure=draw_against_missions(results, "per_mission_kg"),
            ),
            Section("time", "Solve time", figure=draw_against_missions(results, "elapsed_s")),
        ]
    sections += [
        Section(
            f"cost-{number}",
            f"Cost against {path}",
            figure=draw_against(results, path, "objective"),
        )
        for number, path in enumerate(others[:_MOST_FIGURES], 1)
    ]
    if not others and (checks := list(check_theorems(rows))):
        sections.append(Section("theorems", "The two theorems", list(map(str, checks))))
    notes = (
        [f"The first {_MOST_ROWS} cases. The CSV file has all."] if len(rows) > _MOST_ROWS else []
    )
    if any(row.get("model") in ("static", "fully-periodic") for row in rows):
        notes.append("The static and fully periodic models give lower bounds, not plans to fly.")
    columns = list(map(str, results.columns))
    whole = Table(columns, [[row.get(name) for name in columns] for row in rows])
    shown = results_table(rows[:_MOST_ROWS], ["case", *paths])
    sections.append(Section("results", "Cases", notes, table=shown, download=whole))
    statuses = Counter(row["status"] for row in rows)
    headline = [("Cases", f"{len(rows):,}"), *((s, f"{n:,}") for s, n in statuses.most_common())]
    return Page(title, subtitle, headline, sections)
