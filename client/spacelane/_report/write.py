"""Writes the report of a plan, a hedge or a study as a single HTML (web page) file."""

import os
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, cast

import pandas as pd

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath, check_writable, write_text
from spacelane._base.inputs import note_input, protecting_inputs
from spacelane._plan import Plan, PlanSource, as_plan
from spacelane._plan.hedge import Hedge, is_hedge_folder
from spacelane._report.changes_page import changes_page, changes_tables
from spacelane._report.findings import Findings, findings_of
from spacelane._report.hedge_page import hedge_page, hedge_tables
from spacelane._report.page import Page
from spacelane._report.plan_page import audit_failure, plan_page
from spacelane._report.risk_page import risk_page
from spacelane._report.study_page import study_page, study_tables
from spacelane._report.trade_pages import trade_page, trade_tables
from spacelane._rpc.child import can_serve
from spacelane._rpc.settings import Servers, server_addresses
from spacelane._sdk import shortcuts
from spacelane._sdk.client import Client
from spacelane._show import explanation
from spacelane._show.plan_tables import plan_tables
from spacelane._show.saving import check_tables_path, save_tables
from spacelane._show.table import Table
from spacelane._study.compare import Comparison, as_results
from spacelane._study.folder import Folder
from spacelane._study.risk_result import RISK, RiskAnalysis
from spacelane._study.threshold_result import SETTINGS, Threshold
from spacelane._study.trade_results import Alternatives, Front, trade_in
from spacelane.v1.scenario_pb2 import Scenario
from spacelane.v1.solver_pb2 import Violation

_Server = Servers | Client | None


_ALWAYS_SAVED = ("demands", "limits", "sensitivities", "worth")
_SAVED = (*_ALWAYS_SAVED, "missions", "budgets")


class _Report(NamedTuple):
    """A report ready to be written: its page, and a function that makes its data tables.

    `is_sound` is False if the result that it reports on failed its audit.
    """

    page: Page
    tables: Callable[[], dict[str, Table]]
    is_sound: bool = True


@protecting_inputs()
def write_report(
    source: PlanSource
    | Hedge
    | pd.DataFrame
    | Comparison
    | Front
    | Alternatives
    | Threshold
    | RiskAnalysis,
    path: FilePath,
    *,
    against: PlanSource | None = None,
    explain: bool = False,
    margins: bool = False,
    time_limit_s: float | str | None = None,
    threads: int | str | None = None,
    tables: FilePath | None = None,
    progress: bool = False,
    server: Servers | Client | None = None,
) -> None:
    """Writes a report of a plan, a hedge or a study to `path`, as one self-contained HTML file.

    `source` is what `solve`, `hedge` or a study returns, or the file or folder in which it was
    saved. A plan or a hedge is audited again first, if there is a server to do it. If it fails, a
    warning is given, and the report lists the broken rules in place of the figures.

    For a single plan, `explain` adds its explanation and `margins` adds its margins. Each of the
    two may take up to `time_limit_s`, with `threads` cores for each solve. A plan with income is
    also solved without each optional mission, for up to `time_limit_s`, or 30 s by default.

    With `against`, which is an older plan or its file, the report instead says what changed: the
    inputs, the headline figures, the spending, the schedule and the flights.

    If `tables` is given, the report's tables are also saved there: as one Excel workbook if the
    path ends in .xlsx, and otherwise as CSV files in that folder.
    """
    check_writable(path)
    if tables is not None:
        check_tables_path(tables)
        page, folder = Path(os.path.realpath(path)), Path(os.path.realpath(tables))
        if page == folder or (page.parent == folder and page.suffix.lower() == ".csv"):
            raise invalid(
                "", "The tables could overwrite the report. Give another path for them.", tables
            )
    is_folder = isinstance(source, str | os.PathLike) and os.path.isdir(source)
    is_many = isinstance(
        source, Hedge | pd.DataFrame | Comparison | Front | Alternatives | Threshold | RiskAnalysis
    )
    if (explain or margins) and (is_folder or is_many):
        raise invalid(
            "explain" if explain else "margins",
            "Only one plan can be explained. Give a plan file from the result's plans/ folder.",
        )
    if against is not None:
        if (
            is_folder
            or is_many
            or (isinstance(against, str | os.PathLike) and os.path.isdir(against))
        ):
            raise invalid("against", "Only two plans can be compared. Give files from plans/.")
        if explain or margins:
            raise invalid("against", "A comparison has no explanation or margins. Leave those out.")
        report = _of_changes(as_plan(against), as_plan(cast(PlanSource, source)), server)
    elif isinstance(source, str | os.PathLike) and is_folder:
        is_hedge = is_hedge_folder(source)
        report = _of_hedge(Hedge.load(source), server) if is_hedge else _of_study_folder(source)
    elif isinstance(source, Hedge):
        report = _of_hedge(source, server)
    elif isinstance(source, Front | Alternatives):
        scenario = source.plans[0].scenario if source.plans else Scenario()
        report = _of_trade(source, scenario.name or "Trade study", scenario.description)
    elif isinstance(source, RiskAnalysis):
        report = _of_risk(source)
    elif isinstance(source, Threshold):
        report = _of_study(source.table, "Threshold", "", threshold=source.description)
    elif isinstance(source, pd.DataFrame | Comparison):
        report = _of_study(as_results(source), "Trade study", "")
    else:
        report = _of_plan(
            as_plan(source), explain, margins, time_limit_s, threads, progress, server
        )
    check_writable(path)  # Only now are all the input files known, which it must not overwrite.
    if tables is not None and report.is_sound:  # These go first, as they may yet be refused.
        save_tables(report.tables(), tables, progress)
    write_text(path, report.page.html())
    if tables is not None and not report.is_sound:
        raise invalid("tables", "No tables were saved, as the audit failed. The report says where.")


def _of_plan(
    plan: Plan,
    explain: bool,
    margins: bool,
    time_limit_s: float | str | None,
    threads: int | str | None,
    progress: bool,
    server: _Server,
) -> _Report:
    violations = _audit(plan, "plan", server)
    if (explain or margins) and (violations or plan.objective is None):
        warnings.warn("No plan has passed the audit, so there is no explanation.", stacklevel=4)
        explain = margins = False
    findings = Findings()
    if explain or margins or violations == []:
        with shortcuts.client_for(server) as client:
            findings = findings_of(plan, client, explain, margins, time_limit_s, threads)
    why, room, values = findings

    def tables() -> dict[str, Table]:
        own = plan_tables(plan.message, progress)
        if room:
            own["margins"] = explanation.table(room, "margins")
        if values and values.mission_values:
            own["mission_values"] = explanation.table(values, "mission_values")
        if not why:
            return own
        lists = [name for name in _SAVED if name in _ALWAYS_SAVED or getattr(why, name)]
        return own | {
            f"{name}_why" if name in own else name: explanation.table(why, name) for name in lists
        }

    return _Report(plan_page(plan.message, violations, findings), tables, not violations)


def _of_changes(old: Plan, new: Plan, server: _Server) -> _Report:
    for age, plan in (("old", old), ("new", new)):
        if violations := _audit(plan, f"{age} plan", server):
            failure = replace(audit_failure(violations), title=f"The {age} plan fails the audit")
            return _Report(Page("What changed", "", [("Audit", "FAILED")], [failure]), dict, False)
    plans = old.message, new.message
    return _Report(changes_page(*plans), lambda: changes_tables(*plans))


def _of_hedge(hedge: Hedge, server: _Server) -> _Report:
    violations = _audit(hedge, "hedge", server)
    page = hedge_page(hedge.message, violations)
    return _Report(page, lambda: hedge_tables(hedge.message), not violations)


def _of_study_folder(folder: FilePath) -> _Report:
    scenario = (manifest := Folder(folder).manifest()).get("scenario", {})
    note_input(Folder(folder).results_path)  # This file is made from the rows that are read.
    titles = scenario.get("name", "Trade study"), scenario.get("description", "")
    if manifest.get("kind") == RISK:
        return _of_risk(RiskAnalysis.load(folder))
    if trade := trade_in(folder):
        return _of_trade(trade, *titles)
    if (results := as_results(folder)).empty:
        raise invalid("", "No case has ended yet. Run the sweep first.", folder)
    if (asked := len(manifest["cases"])) > len(results):
        warnings.warn(f"Only {len(results):,} of {asked:,} cases have ended.", stacklevel=4)
    found = Threshold.load(folder).description if SETTINGS in manifest else ""
    return _of_study(results, *titles, asked, found)


def _of_risk(analysis: RiskAnalysis) -> _Report:
    return _Report(risk_page(analysis), analysis._tables)


def _of_trade(result: Front | Alternatives, title: str, subtitle: str) -> _Report:
    return _Report(trade_page(result, title, subtitle), lambda: trade_tables(result))


def _of_study(
    results: pd.DataFrame, title: str, subtitle: str, asked: int = 0, threshold: str = ""
) -> _Report:
    page = study_page(results, title, subtitle, asked, threshold)
    return _Report(page, lambda: study_tables(results))


def _audit(result: Plan | Hedge, noun: str, server: _Server) -> list[Violation] | None:
    """Returns the rules that a plan or a hedge breaks, and warns if there are any.

    The result is None if there is no server to run the audit, or no solution to audit.
    """
    has_server = isinstance(server, Client) or server_addresses(server) or can_serve()
    if not has_server or result.objective is None:
        return None
    if violations := shortcuts.verify(result, server=server):
        warnings.warn(f"The {noun} fails the audit. The report says where.", stacklevel=5)
    return violations
