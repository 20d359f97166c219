"""Reads and writes the folder in which a study keeps its cases and results.

Every file is written whole, and any number of shards may share the folder.

sweep.json      what is asked: the scenario, the options and the cases
plans/ID.json   the plan of each case
rows/ID.json    the row of results of each case, written after the plan
results.csv     made from sweep.json and the rows, by whichever shard wrote last
"""

import json
import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from spacelane._base.errors import InvalidInputError, PassingFileError, invalid
from spacelane._base.files import FilePath, file_error, is_present, write_text, writing
from spacelane._base.inputs import check_not_input, updating
from spacelane._base.locks import STUDY, claiming
from spacelane._input.json_text import read_json
from spacelane._plan import Plan
from spacelane._plan.hedge import is_hedge_folder
from spacelane._show.table import Table
from spacelane._study import rows
from spacelane._study.cases import MINIMISES, MODEL, Case
from spacelane._study.rows import Row
from spacelane._trades.answers import Answer
from spacelane._trades.rounds import supersedes

T = TypeVar("T")

FORMAT_VERSION = 1
_MAX_FILE_MIB = 256
_MERGE_S = 2.0
_MOST_INDENTED = 100  # cases. Indenting is slow, and a front lists its cases again in each round.


class Folder:
    """Gives access to the files in a study's folder: its cases, plans and results."""

    def __init__(self, path: FilePath) -> None:
        self.path = Path(path)
        self.results_path = self.path / "results.csv"
        self._manifest_path = self.path / "sweep.json"
        self._listed: dict[str, Any] | None = None  # the manifest that this run wrote
        self._next_merge_s = time.monotonic() + _MERGE_S

    @contextmanager
    def claimed(self, about: Mapping[str, object], shared_by: str = "") -> Iterator[None]:
        """Locks the folder for this run, and raises an error if it holds another study's results.

        Runs with the same `shared_by`, such as the shards of one sweep, may hold the lock together.
        `about` has the study's kind, scenario and options, and an id for the last two.
        """
        check_not_input(self.results_path)
        with claiming(self.path, STUDY, shared_by):
            if other := self._other_result(about):
                raise invalid("", f"This {other}. Give another folder.", self.path)
            yield

    def _other_result(self, about: Mapping[str, object]) -> str:
        """Returns why the folder cannot be used for the study `about`, or "" if it can.

        The reason is a phrase about other results that are there, such as "holds a hedge".
        """
        if is_hedge_folder(self.path):
            return "holds a hedge"
        if not is_present(self._manifest_path):
            return "has a results.csv that no sweep made" if is_present(self.results_path) else ""
        if (manifest := self.manifest()).get("id") != about["id"]:
            return "holds results for a different scenario or options"
        kind = manifest.get("kind")
        return "" if kind == about["kind"] else f"holds the results of `spacelane {kind}`"

    @updating()
    def list_cases(self, about: Mapping[str, object], cases: Sequence[Case]) -> None:
        """Writes the study's description and cases to sweep.json. The folder must be claimed."""
        listed = [{"label": case.label, "id": case.id, "values": case.values} for case in cases]
        self._listed = {"format_version": FORMAT_VERSION, **about, "cases": listed}
        indent = 1 if len(cases) <= _MOST_INDENTED else None
        write_text(self._manifest_path, json.dumps(self._listed, indent=indent))

    def manifest(self) -> dict[str, Any]:
        """Returns the contents of sweep.json: the study's scenario, options and cases.

        After `list_cases`, this is what that call wrote. Otherwise the file is read.
        """
        if self._listed:
            return self._listed
        if not is_present(self._manifest_path):
            raise invalid("", "This has no sweep.json. Give the --out of a study.", self.path)
        manifest = read_json(self._manifest_path, _MAX_FILE_MIB)
        version, cases = manifest.get("format_version"), manifest.get("cases")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise invalid("", "A later release wrote this. Upgrade Spacelane.", self._manifest_path)
        if not isinstance(cases, list) or not all(map(_is_case, cases)):
            raise invalid(
                "",
                "This is damaged. Remove it, and results.csv, and run again.",
                self._manifest_path,
            )
        return manifest

    def case_ids(self) -> list[str]:
        """Returns the ids of the latest run's cases, or an empty list if there was no run."""
        is_begun = is_present(self._manifest_path)
        return [case["id"] for case in self.manifest()["cases"]] if is_begun else []

    def row(self, case_id: str) -> Row | None:
        """Returns a case's saved row of results, or None if the row is missing or damaged."""
        saved = _unless_lost(lambda: read_json(self._row_path(case_id), _MAX_FILE_MIB))
        return rows.completed(saved) if saved else None

    def is_done(self, case_id: str) -> bool:
        """Returns whether a case has a saved plan file and a row that does not record a failure."""
        row = self.row(case_id) or {}
        has_ended = row.get("status", rows.FAILED) != rows.FAILED
        return has_ended and is_present(self._plan_path(case_id))

    def plan(self, case_id: str) -> Plan | None:
        """Returns a case's saved plan, or None if the file is missing or damaged."""
        return _unless_lost(lambda: Plan.load(self._plan_path(case_id)))

    def answers(self, case_ids: Sequence[str], options: Mapping[str, Any]) -> dict[str, Answer]:
        """Returns the saved answers to some cases of a front or of alternatives, by case id.

        `options` are the study's options, as the folder's manifest gives them.
        """
        own = {each["measure"]: each.get("at_most", 0) for each in options.get("limits", ())}
        plans = ((i, self.plan(i)) for i in case_ids if self.is_done(i))
        return {i: Answer(plan_file(i), plan.message, own) for i, plan in plans if plan}

    @updating()
    def save_plan(self, case_id: str, plan: Plan) -> None:
        """Saves a case's plan and its row of results.

        A plan that is worse than the saved plan, and is not proven, does not replace it.
        """
        old = self.plan(case_id) if self.is_done(case_id) else None
        if old and not supersedes(plan.message, old.message):
            return
        plan.save(self._plan_path(case_id))
        row = rows.row_of(plan, plan_file(case_id))
        write_text(self._row_path(case_id), json.dumps(row))

    @updating()
    def save_failure(self, case_id: str, reason: str) -> None:
        """Saves a row that says why a case's solve failed, unless the case is already done."""
        if not self.is_done(case_id):  # A shard that was run twice may have done it.
            write_text(self._row_path(case_id), json.dumps(rows.failed_row(reason)))

    def table(self) -> Table:
        """Returns the results, with a row for each case that has ended, in the order asked."""
        cases = self.manifest()["cases"]
        missions = self.manifest().get("scenario", {}).get("missions", ())
        has_income = any("income" in mission for mission in missions)

        def ended() -> Iterator[Row]:
            for case in cases:
                if row := self.row(case["id"]):
                    # Release 0.3 saved the net present value in the plan alone.
                    is_old = has_income and rows.has_plan(row) and rows.NET_PRESENT_VALUE not in row
                    if is_old and (plan := self.plan(case["id"])):
                        row[rows.NET_PRESENT_VALUE] = plan.net_present_value
                    yield {"case": case["label"], **case["values"], **row}

        designs = dict.fromkeys(
            name for row in ended() for name in row if name.startswith("designs.")
        )
        columns = [
            "case",
            *(p for p in varied_paths(cases) if p not in (MODEL, MINIMISES)),
            *rows.FIGURES,
            *designs,
            *rows.LAST,
            *rows.ADDED,
        ]
        return Table(columns, ([row.get(name) for name in columns] for row in ended()))

    @contextmanager
    def merging(self) -> Iterator[None]:
        """Brings results.csv up to date when the `with` block ends, even if it ends in an error."""
        try:
            yield
        except BaseException:
            if self._listed:
                with suppress(PassingFileError):
                    self._merge()
            raise
        self._merge()

    def merge_if_due(self) -> None:
        """Brings results.csv up to date if enough time has passed since the last update.

        Updates are spaced so that they take at most a twentieth of the study's time.
        """
        if (started_s := time.monotonic()) >= self._next_merge_s:
            with suppress(PassingFileError):  # Someone may be looking at it in Excel.
                self._merge()
            now_s = time.monotonic()
            self._next_merge_s = now_s + max(_MERGE_S, 20 * (now_s - started_s))

    def _merge(self) -> None:
        """Writes results.csv from the saved rows, and again if another shard has added a row."""
        written = None
        while (present := self._listing()) != written:
            text = self.table().csv()
            with writing(self.results_path) as file:
                file.write(text)
            written = present

    def _listing(self) -> int:
        folder = self.path / "rows"
        try:
            entries = os.scandir(folder) if is_present(folder) else ()
            return hash(frozenset((e.name, e.inode()) for e in entries if e.name.endswith(".json")))
        except OSError as error:
            raise file_error(error, "read", folder, "Give another folder.") from None

    def _plan_path(self, case_id: str) -> Path:
        return self.path / plan_file(case_id)

    def _row_path(self, case_id: str) -> Path:
        return self.path / "rows" / f"{case_id}.json"


def plan_file(case_id: str) -> str:
    """Returns the path of a case's plan, relative to the study's folder."""
    return f"plans/{case_id}.json"


def varied_paths(cases: Sequence[Mapping[str, Any]]) -> list[str]:
    """Returns each path that any of a manifest's cases varies, in order of first appearance."""
    return list(dict.fromkeys(path for case in cases for path in case["values"]))


def _unless_lost(read: Callable[[], T]) -> T | None:
    """Returns what `read` gives, or None if the file that it reads is missing or damaged.

    The caller then makes the file again. A passing failure of the disk is raised instead, as the
    file may be sound.
    """
    try:
        return read()
    except PassingFileError:
        raise
    except InvalidInputError:
        return None


def _is_case(case: Any) -> bool:
    return (
        isinstance(case, dict)
        and str(case.get("id", "")).isalnum()
        and isinstance(case.get("values"), dict)
        and "label" in case
    )
