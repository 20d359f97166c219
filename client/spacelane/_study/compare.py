"""Compares the models, by solving one scenario with each for several numbers of missions."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from spacelane._base.files import FilePath
from spacelane._base.inputs import protecting_inputs
from spacelane._common.measures import COST, LAUNCH_MASS, LAUNCHES
from spacelane._common.words import figure
from spacelane._input.draft import Draft
from spacelane._input.load import ScenarioSource, read_draft
from spacelane._input.options import Options
from spacelane._input.overrides import Overrides
from spacelane._rpc.settings import Servers
from spacelane._sdk.client import Client
from spacelane._sdk.shortcuts import client_for
from spacelane._show.notebook import as_html
from spacelane._show.phrases import percent
from spacelane._show.table import Table
from spacelane._study.cases import MINIMISES, MODEL, Variation
from spacelane._study.rows import NET_PRESENT_VALUE
from spacelane._study.study import Study, folder_for
from spacelane._study.sweep import load_results, python_warning, results_frame
from spacelane._study.theorems import TheoremCheck, check_theorems
from spacelane._study.vary import grid

if TYPE_CHECKING:
    import pandas as pd

# The time-expanded model can take for ever, and would hold up the whole table.
DEFAULT_TIME_LIMIT_S = 120
_MEASURE_COLUMNS = {"cost": COST, "imleo_kg": LAUNCH_MASS, "launches": LAUNCHES}
_WORDS = ("case", MODEL, MINIMISES, "status", "reason")


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """Holds the result of `compare`: how each model did, and whether their optima are in order.

    `table` has a row for each number of cycles and model, with the columns that `sweep` gives.
    `checks` has a `TheoremCheck` for each theorem and number of cycles at which both of the
    theorem's models found a plan.
    """

    table: pd.DataFrame
    checks: tuple[TheoremCheck, ...]

    @property
    def theorems_hold(self) -> bool:
        """Returns whether the models' results agree with the order that theory gives their optima.

        That order is static <= time-expanded <= partially periodic.
        """
        return all(check.holds for check in self.checks)

    def __str__(self) -> str:
        return comparison_text(records_of(self.table), self.checks)

    def _repr_html_(self) -> str:
        table = results_table(records_of(self.table), ("cycles", MODEL))
        return as_html("Comparison", map(str, self.checks), [("Models", table)])


ResultsSource: TypeAlias = "pd.DataFrame | Comparison | FilePath"


def as_results(source: ResultsSource) -> pd.DataFrame:
    """Returns a study's table of results, given the table itself, a comparison or a folder."""
    if isinstance(source, str | os.PathLike):
        return load_results(source)
    return source.table if isinstance(source, Comparison) else source


def records_of(results: pd.DataFrame) -> list[dict[str, Any]]:
    """Returns each row of a table of results as a dict, leaving out the empty cells."""
    return [{str(k): v for k, v in row.dropna().items()} for _, row in results.iterrows()]


@protecting_inputs()
def compare(
    scenario: ScenarioSource,
    *,
    cycles: Iterable[int] | str | None = None,
    out: FilePath | None = None,
    overrides: Overrides | None = None,
    jobs: int | None = None,
    progress: bool = False,
    server: Servers | Client | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Solves a scenario with each of several models, and returns the results side by side.

    The models are the static, the time-expanded and, if the calendar has a period, the partially
    periodic. To choose others, list them with commas in the option `model`. Each solve has 120 s
    unless the option `time_limit_s` says otherwise.

    - `cycles` gives the numbers of cycles (missions) to solve for, as a list or as a text like
      "1,2,3" or "1..5". By default the scenario's own number is used.
    - `out` is a folder in which to keep the plans and results.csv. A second run with the same
      folder solves only the cases that are missing.
    - `jobs` is the number of solves to run at once: by default, as many as the servers can take.
    - `progress` shows a progress bar.

    `overrides`, `server` and the other options are as in `solve`.
    """
    base = read_draft(scenario, overrides)
    variations, common = comparison_cases(base, cycles, options)
    study = Study(
        kind="compare",
        base=base,
        options=common,
        variations=variations,
        jobs=jobs,
        shows_progress=progress,
        on_warning=python_warning,
    )
    with client_for(server) as client, folder_for(out) as folder:
        study.run(client, folder)
        checks = tuple(check_theorems(folder.table().records()))
        return Comparison(table=results_frame(folder, has_plans=out is not None), checks=checks)


def comparison_cases(
    base: Draft, cycles: Iterable[int] | str | None, options: Options
) -> tuple[list[Variation], Options]:
    """Returns the cases of a comparison of models, and the solve options that they share.

    There is a case for each combination of a model and a number of cycles.
    """
    common = options.copy()
    models = "static,time-expanded"
    if base.scenario.calendar.period_days:
        models += ",partially-periodic"
    axes: dict[str, Any] = {} if cycles is None else {"calendar.cycles": cycles}
    axes[MODEL] = common.pop("model", None) or models
    if common.get("time_limit_s") is None:
        common["time_limit_s"] = DEFAULT_TIME_LIMIT_S
    return grid(axes, base), common


def comparison_text(rows: Sequence[Mapping[str, Any]], checks: Iterable[TheoremCheck]) -> str:
    """Returns a comparison as plain text: the table of results, then the theorem checks."""
    lines = results_table(rows, ("cycles", MODEL)).lines()
    note = ["The static model gives a lower bound, not a plan that can be flown."]
    is_static = any(row.get(MODEL) == "static" for row in rows)
    return "\n".join([*lines, "", *map(str, checks), *(note if is_static else ())]).rstrip()


def columns_not_minimised(minimises: Iterable[object], is_priced: bool) -> list[str]:
    """Returns the names of the result columns whose measure is not an objective of any case.

    Only the columns for cost, launch mass and launches are considered. `minimises` gives each
    case's objectives, joined by commas. Where nothing has a price, minimising the cost minimises
    the launch mass too.
    """
    minimised = {name for text in minimises for name in str(text).split(",")}
    if not is_priced and COST in minimised:
        minimised.add(LAUNCH_MASS)
    return [column for column, measure in _MEASURE_COLUMNS.items() if measure not in minimised]


def results_table(rows: Sequence[Mapping[str, Any]], first: Sequence[str]) -> Table:
    """Returns the main figures of a study's results as a table for people to read.

    `first` names the leading columns, which tell the cases apart.
    """
    currencies = sorted({str(row["currency"]) for row in rows if row.get("currency")})
    shown: dict[str, tuple[str, Callable[[Any], str]]] = {
        "status": ("status", str),
        NET_PRESENT_VALUE: (f"NPV {' or '.join(currencies)}".strip(), figure),
        "cost": (
            f"cost {' or '.join(currencies)}".strip(),
            figure,
        ),
        "launches": ("launches", figure),
        "shortfall_kg": ("short kg", figure),
        "imleo_kg": ("launch mass kg", figure),
        "per_mission_kg": ("kg a mission", figure),
        "bound": ("bound", figure),
        "gap": ("gap", percent),
        "absolute_gap": (
            f"gap {' or '.join(currencies) or 'in money'}",
            lambda x: figure(round(x, 9)),
        ),
        "arcs": ("arcs", figure),
        "variables": ("variables", figure),
        "elapsed_s": ("time s", "{:.1f}".format),
        "reason": ("", str),
    }
    if all(
        math.isclose(row.get("cost") or 0, row.get("imleo_kg") or 0)
        for row in rows
        if "cost" in row
    ):
        del shown["cost"]
    for name in ("launches", "shortfall_kg"):
        if not any(row.get(name) for row in rows):
            del shown[name]
    minimises = [row.get(MINIMISES, "") for row in rows]
    if all(row.get(NET_PRESENT_VALUE) is None for row in rows):
        del shown[NET_PRESENT_VALUE], shown["absolute_gap"]
    elif any(text and str(text).split(",")[0] != COST for text in minimises):
        del shown["absolute_gap"]
    for column in columns_not_minimised(minimises, "cost" in shown) if any(minimises) else ():
        if column in shown:
            shown[column] = f"{shown[column][0]} (not minimised)", shown[column][1]
    formats: dict[str, Any] = {name: (name, _plain) for name in first} | shown
    cells = [
        ["" if row.get(name) is None else show(row[name]) for name, (_, show) in formats.items()]
        for row in rows
    ]
    alignments = "".join("<" if name in _WORDS else ">" for name in formats)
    return Table([heading for heading, _ in formats.values()], cells, alignments)


def _plain(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)
