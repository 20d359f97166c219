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
from spacelane._study.threshold import find_threshold
from spacelane._study.threshold_result import Threshold
from spacelane._study.tornado import tornado_cases
from spacelane._study.vary import Vary, grid

if TYPE_CHECKING:
    import pandas as pd


@protecting_inputs()
def sweep(
    scenario: ScenarioSource,
    *,
    vary: Vary | None = None,
    cases: FilePath | Iterable[Mapping[str, object]] | pd.DataFrame | None = None,
    tornado: Vary | None = None,
    find: str | None = None,
    where: str | None = None,
    tolerance: float | str | None = None,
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
) -> Any:
    """Solves many variations of a scenario, and returns a table with a row for each case.

    Give one of `vary`, `cases`, `tornado` and `find`. They name what to change by an override path,
    or by `model` or `objective`. Every case is checked before any is solved. A case that has no
    plan gets a row with the reason. With `find`, the result is a `Threshold`, not a DataFrame.

    - `vary` gives values for each path, and every combination of them is solved. It is a mapping
      like {"calendar.cycles": [1, 5]}, or texts like "PATH=V1,V2" and "PATH=START..STOP:STEP".
    - `cases` lists the cases one by one: a CSV file, workbook or DataFrame with a column for each
      path, or a mapping for each case. A column or key `case` gives a label.
    - `tornado` gives the inputs of a tornado chart, like {"launchers.*.cost": "20%"} or texts like
      "PATH=LOW,HIGH". The cases are the base case, and a low and a high case for each input.
    - `find`, like "PATH=LOW..HIGH", looks by bisection for the value at which the condition `where`
      changes. That is "feasible", "uses:NAME", "flies:MISSION" or a bound like "launches<=20" or
      "net-present-value>=0". `tolerance` is the widest bracket, as a share of the range: 0.2%.
    - `out` is a folder in which to keep the plans and results.csv. A second run with the same
      folder solves only the cases that are missing.
    - `start`, `keep_designs` and `keep_until` apply to every case, as they do in `solve`.
    - `shard` is (I, N), to solve only every Nth case from the Ith, counting from 0. Shards may
      share one `out`.
    - `jobs` is the number of solves to run at once: by default, as many as the servers can take.
    - `progress` shows a progress bar.

    `overrides`, `server` and the options are as in `solve`, and apply to every case.
    """
    if [vary is None, cases is None, tornado is None, find is None].count(False) != 1:
        raise invalid("", "Give either vary or cases, or else one of tornado and find.")
    if find is None and (where is not None or tolerance is not None):
        raise invalid("where" if where else "tolerance", "This is only for find. Leave it out.")
    base = read_draft(scenario, overrides)
    study = Study(
        kind="sweep",
        base=base,
        options=options,
        variations=variations_of(base, vary, tornado)
        if cases is None
        else listed_cases(cases, base),
        earlier=Earlier(None if start is None else as_plan(start), keep_designs, keep_until),
        shard=shard,
        jobs=jobs,
        shows_progress=progress,
        on_warning=python_warning,
    )
    with client_for(server) as client, folder_for(out) as folder:
        if find is not None:
            find_threshold(study, find, where, tolerance, client, folder)
            return Threshold.load(folder.path)
        study.run(client, folder)
        return results_frame(folder, has_plans=out is not None)


def variations_of(base: Draft, vary: Vary | None, tornado: Vary | None) -> list[Variation]:
    """Returns the cases of a grid or of a tornado, or none if neither is given."""
    if tornado is not None:
        return tornado_cases(tornado, base)
    return [] if vary is None else grid(vary, base)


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
