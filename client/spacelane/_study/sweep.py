"""Runs a sweep, which solves many variations of one scenario."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Unpack

from spacelane._base.errors import Fault, invalid
from spacelane._base.files import FilePath
from spacelane._base.inputs import protecting_inputs
from spacelane._input.days import Day
from spacelane._input.draft import Draft
from spacelane._input.load import ScenarioSource, read_draft
from spacelane._input.options import Options
from spacelane._input.overrides import Overrides, parse_overrides
from spacelane._plan import PlanSource, as_plan
from spacelane._rpc.settings import Servers
from spacelane._sdk.client import Client
from spacelane._sdk.keeping import Earlier
from spacelane._sdk.shortcuts import client_for
from spacelane._study.case_file import LABEL, read_cases
from spacelane._study.cases import Variation
from spacelane._study.folder import Folder
from spacelane._study.study import Study, folder_for
from spacelane._study.vary import Vary, grid

if TYPE_CHECKING:
    import pandas as pd


@protecting_inputs()
def sweep(
    scenario: ScenarioSource,
    *,
    vary: Vary | None = None,
    cases: FilePath | Iterable[Mapping[str, object]] | pd.DataFrame | None = None,
    out: FilePath | None = None,
    overrides: Overrides | None = None,
    start: PlanSource | None = None,
    keep_designs: bool = False,
    keep_until: Day | None = None,
    shard: tuple[int, int] = (0, 1),
    jobs: int | None = None,
    progress: bool = False,
    server: Servers | Client | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Solves many variations of a scenario, and returns a table with a row for each case.

    Give either `vary` or `cases`. Both name what to change by an override path, or by `model` or
    `objective`. Every case is checked before any is solved. A case that has no plan gets a row with
    the reason.

    - `vary` gives values for each path, and every combination of them is solved. It is a mapping
      like {"calendar.cycles": [1, 5]}, or texts like "PATH=V1,V2" and "PATH=START..STOP:STEP".
    - `cases` lists the cases one by one: a CSV file, workbook or DataFrame with a column for each
      path, or a mapping for each case. A column or key `case` gives a label.
    - `out` is a folder in which to keep the plans and results.csv. A second run with the same
      folder solves only the cases that are missing.
    - `start`, `keep_designs` and `keep_until` apply to every case, as they do in `solve`.
    - `shard` is (I, N), to solve only every Nth case from the Ith, counting from 0. Shards may
      share one `out`.
    - `jobs` is the number of solves to run at once: by default, as many as the servers can take.
    - `progress` shows a progress bar.

    `overrides`, `server` and the options are as in `solve`, and apply to every case.
    """
    if (vary is None) == (cases is None):
        raise invalid("", "Give either vary or cases.")
    base = read_draft(scenario, overrides)
    study = Study(
        kind="sweep",
        base=base,
        options=options,
        variations=listed_cases(cases, base) if vary is None else grid(vary, base),
        earlier=Earlier(None if start is None else as_plan(start), keep_designs, keep_until),
        shard=shard,
        jobs=jobs,
        shows_progress=progress,
        on_warning=python_warning,
    )
    with client_for(server) as client, folder_for(out) as folder:
        study.run(client, folder)
        return results_frame(folder, has_plans=out is not None)


def load_results(folder: FilePath) -> pd.DataFrame:
    """Returns the table of results of the sweep or comparison that was run with `out=folder`.

    The table has a row for each case that has ended, so the study need not have finished.
    """
    return results_frame(Folder(folder))


def results_frame(folder: Folder, has_plans: bool = True) -> pd.DataFrame:
    """Returns a folder's results as a DataFrame, with the `plan` column only if `has_plans`."""
    frame = folder.table().frame()
    return frame if has_plans else frame.drop(columns="plan")


def python_warning(warning: Fault) -> None:
    """Issues a warning about a scenario through Python's `warnings` module."""
    warnings.warn(str(warning), stacklevel=6)


def listed_cases(cases: Any, base: Draft) -> list[Variation]:
    """Returns a variation for each case in a file, a DataFrame or an iterable of mappings.

    Warnings from reading a file are added to `base`.
    """
    if isinstance(cases, str | os.PathLike):
        return read_cases(cases, None, base.warnings)
    if hasattr(cases, "to_dict"):
        cases = [row.dropna().to_dict() for _, row in cases.astype(object).iterrows()]
    return [
        Variation(
            str(case.get(LABEL, "")), parse_overrides({k: v for k, v in case.items() if k != LABEL})
        )
        for case in cases
    ]
