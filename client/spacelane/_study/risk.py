"""Runs a risk analysis, which walks a plan's event tree with the likeliest branch first."""

import hashlib
import json
import math
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Unpack, cast

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._base.files import FilePath
from spacelane._base.inputs import protecting_inputs
from spacelane._base.messages import to_data
from spacelane._base.progress import progress_bar
from spacelane._common.paths import entries
from spacelane._common.unrolling import horizon_days
from spacelane._input.draft import Draft
from spacelane._input.load import ScenarioSource, read_draft
from spacelane._input.numbers import Style
from spacelane._input.options import Options
from spacelane._input.overrides import Overrides
from spacelane._input.risks import after_risks, in_risk, risk_faults
from spacelane._input.units import FRACTION, read_quantity
from spacelane._plan import Plan, PlanSource, as_plan
from spacelane._rpc.settings import Servers
from spacelane._sdk.client import Client
from spacelane._sdk.keeping import keep_of
from spacelane._sdk.shortcuts import client_for
from spacelane._study.cases import MAX_CASES, Case, Request, Variation
from spacelane._study.draws import has_failure_figures
from spacelane._study.event_tree import Branch, EventTree
from spacelane._study.folder import Folder
from spacelane._study.risk_result import RISK, RiskAnalysis
from spacelane._study.runner import Runner
from spacelane._study.study import check_jobs, described, folder_for, whole_time_s
from spacelane._study.sweep import python_warning
from spacelane.v1.plan_pb2 import Keep

MOST_BRANCHES = 2000
_FIRST_SOLVE_S, _FIRST_SHARE = 60.0, 0.25
_LEAST_S, _MOST_S = 3.0, 30.0  # for one recovery
_SHARE = 0.5  # The branches that are left now share this much of the time, and their own the rest.
_POLL_S = 0.2
_OF_A_SEARCH = ("gap", "threads", "solver", "formulation")
_NO_FIGURES = (
    "Nothing in this scenario can fail. Give a launcher a failure_probability and stand_down_days, "
    "or a route a failure_probability, or add risks or price_ranges."
)


@protecting_inputs()
def risk(
    scenario: ScenarioSource,
    *,
    start: PlanSource | None = None,
    unexamined: float | str = 0.01,
    branches: int = MOST_BRANCHES,
    out: FilePath | None = None,
    overrides: Overrides | None = None,
    jobs: int | None = None,
    progress: bool = False,
    server: Servers | Client | None = None,
    **options: Unpack[Options],
) -> RiskAnalysis:
    """Works out how sure a plan is of its deliveries, dates and cost, given that flights can fail.

    It finds a recovery from each failure, and from the failures of those recoveries, the likeliest
    first. The scenario gives the chances, in `failure_probability`, `risks` and `price_ranges`.

    - `start` is the plan, or its file. Without it, the scenario is solved first.
    - `unexamined` is the chance that may be left unexamined, such as 0.01 or "1 %".
    - `branches` is the most recoveries to find.
    - `time_limit_s` is for the whole analysis. No single recovery gets more than 30 s.
    - `out` is a folder in which to keep the recoveries. A second run goes on from those.
    - `jobs` is the number of solves to run at once: by default, as many as the servers can take.
    - `progress` shows a progress bar.

    `overrides`, `server` and the other options are as in `solve`.
    """
    study = RiskStudy(
        base=read_draft(scenario, overrides),
        options=options,
        start=None if start is None else as_plan(start),
        unexamined=read_chance(unexamined),
        branches=branches,
        jobs=jobs,
        shows_progress=progress,
        on_warning=python_warning,
    )
    with client_for(server) as client, folder_for(out) as folder:
        study.run(client, folder)
        return RiskAnalysis.load(folder.path)


def read_chance(given: float | str) -> float:
    """Returns the chance that may be left unexamined, from a number or a text like `1 %`."""
    try:
        chance = float(read_quantity(str(given), FRACTION, Style.TYPED)[0])
    except ValueError as error:
        raise invalid("unexamined", str(error)) from None
    if not 0 <= chance < 1:
        raise invalid("unexamined", "Give a chance from 0 to below 1. Write 1% as 0.01, or as 1%.")
    return chance


@dataclass(kw_only=True)
class RiskStudy:
    """A risk analysis to run: the scenario, the plan, and when to stop."""

    base: Draft
    options: Options  # Their time limit is for the whole study.
    start: Plan | None
    unexamined: float
    branches: int
    jobs: int | None
    shows_progress: bool
    on_warning: Callable[[Fault], object]
    has_begun: bool = field(default=False, init=False)  # whether the folder now has the plan

    def run(self, client: Client, folder: Folder) -> Plan:
        """Finds and saves recoveries until little enough is unexamined, and returns the plan."""
        end_s, untimed = time.monotonic() + whole_time_s(self.options), self._untimed
        self._check(client)
        about = described(RISK, self.base, untimed)
        about["id"] = plan_id = _digest(about["id"], self.start and _decisions(self.start))
        about["settings"] = {"unexamined": self.unexamined, "branches": self.branches}
        with folder.claimed(about), folder.merging():
            first = Case("no upset", Variation("", ()), {"chance": 1.0}, plan_id)
            folder.list_cases(about, [first])
            plan = self._plan(client, folder, first, end_s)
            if plan.objective is not None:
                self.has_begun = True
                tree = EventTree(folder, plan_id, plan.message)
                _Walk(self, client, folder, about, tree, first, end_s).run()
        return plan

    @property
    def _untimed(self) -> Options:
        return self.options | {"time_limit_s": None}

    def _check(self, client: Client) -> None:
        check_jobs(self.jobs)
        if not (isinstance(self.branches, int) and 0 < self.branches <= MAX_CASES):
            raise invalid("branches", f"Give a number from 1 to {MAX_CASES:,}.")
        for name in ("objective", "limits", "model", "without") if self.start else ():
            if self.options.get(name):
                raise invalid(
                    name, "This is only for solving a plan first. Leave it or --start out."
                )
        for warning in client.validate(self.base, **self._untimed).warnings:
            self.on_warning(warning)
        if not has_failure_figures(self.base.scenario):
            raise invalid("", _NO_FIGURES)
        faults = list(risk_faults(self.base))
        listed = sorted(entries("risks", self.base.scenario.risks), key=lambda each: each[1].day)
        for at, (path, each) in enumerate([] if faults else listed):
            try:  # Each is tried alone, and after all that could come true before it.
                for risks in [[each], [x for _, x in listed[: at + 1]]][: 1 + (at > 0)]:
                    client.validate(after_risks(self.base, risks), model="time-expanded")
            except InvalidInputError as error:
                faults += (in_risk(self.base, path, x, len(risks) > 1) for x in error.faults)
                break
        if faults:
            raise InvalidInputError(faults)

    def _plan(self, client: Client, folder: Folder, case: Case, end_s: float) -> Plan:
        """Returns the plan that the tree grows from, written out in full and priced afresh."""
        saved = folder.plan(case.id) if folder.is_done(case.id) else None
        if saved and saved.objective is not None:
            return saved
        most_s = client.server_info().max_time_s or math.inf
        share_s = _FIRST_SHARE * (end_s - time.monotonic())
        limit_s = min(max(share_s, _LEAST_S) if share_s < math.inf else _FIRST_SOLVE_S, most_s)
        plan = self.start or client.solve(self.base, **self.options | {"time_limit_s": limit_s})
        if plan.recovery and plan.scenario != self.base.scenario:
            text = "This recovery was made for another scenario. Give the same file and --set."
            raise invalid("start", text)
        if not plan.recovery and (self.start or plan.objective is not None):
            scenario = self.base.scenario
            if plan.objective is None or not plan.message.flyable:
                text = "A risk analysis needs a plan that can be flown, and not a static one."
                raise invalid("start" if self.start else "model", f"{text} Give another.")
            without = [*plan.message.options.without]
            own = self.searching | {"model": "time-expanded", "without": without}
            try:
                keep = keep_of(plan, scenario, True, horizon_days(scenario.calendar))
                with client._submit(self.base, own | {"time_limit_s": limit_s}, plan, keep) as run:
                    plan = run.result()
                misfit = plan.diagnosis and plan.diagnosis.summary.partition(" Keep it until")[0]
            except InvalidInputError as error:
                misfit = error.faults[0].description
            if misfit:
                raise invalid("start", f"The plan does not fit this scenario. {misfit}")
        folder.save_plan(case.id, plan)
        return plan

    @property
    def searching(self) -> Options:
        """Returns the options that apply to every solve, and not just to the first plan."""
        return cast(Options, {name: self.options.get(name) for name in _OF_A_SEARCH})


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:20]


def _decisions(plan: Plan) -> object:
    whole = to_data(plan.message)
    return [whole.get(name) for name in ("designs", "flights", "purchases", "missions", "recovery")]


class _Walk:
    """Hands the likeliest branches to the solves, and grows the tree as their recoveries come."""

    def __init__(
        self,
        study: RiskStudy,
        client: Client,
        folder: Folder,
        about: Mapping[str, Any],
        tree: EventTree,
        first: Case,
        end_s: float,
    ) -> None:
        self._study, self._client, self._folder, self._about = study, client, folder, about
        self._tree, self._first, self._end_s = tree, first, end_s
        self._solving = dict[str, tuple[Branch, float]]()  # with the time that each may take
        self._failed = list[Branch]()
        self._changed = threading.Condition()
        solves, self._most_threads = client._connection.capacity()
        self._solves, self._jobs = solves, study.jobs or solves
        self._most_s = min(client.server_info().max_time_s or math.inf, _MOST_S)

    def run(self) -> None:
        """Solves branches until the study's aim, its time or its limit on branches is reached."""
        tree, threads = self._tree, max(min(self._solves // self._jobs, self._most_threads), 1)
        with progress_bar(
            "recoveries", None, len(tree.examined), is_shown=self._study.shows_progress
        ) as advance:

            def note(case: Case) -> None:
                with self._changed:
                    branch, _ = self._solving.pop(case.id)
                    self._failed += [] if tree.examine(branch) else [branch]
                    advance(1, f"{100 * tree.unexamined:.2g}% unexamined")
                    self._changed.notify_all()

            try:
                runner = Runner(self._client, self._folder, self._request, note, self._start)
                runner.follow(self._take, self._jobs, threads)
            finally:
                branches = sorted([*tree.examined, *self._failed], key=lambda x: -x.chance)
                self._folder.list_cases(self._about, [self._first, *map(_case, branches)])

    def _take(self, is_stopped: Callable[[], bool]) -> Case | None:
        tree, study = self._tree, self._study
        with self._changed:
            while not is_stopped() and (left_s := self._end_s - time.monotonic()) > 0:
                taken = [*(branch for branch, _ in self._solving.values()), *self._failed]
                open_chance = tree.unexamined - sum(each.chance for each in taken)
                has_room = len(tree.examined) + len(taken) < study.branches
                if tree.likeliest and has_room and open_chance > study.unexamined:
                    branch = tree.take()
                    share_s = _SHARE * self._jobs * left_s * branch.chance / open_chance
                    limit_s = min(max(share_s, _LEAST_S), self._most_s, max(left_s, 1))
                    self._solving[branch.id] = branch, limit_s
                    return _case(branch)
                if not self._solving:
                    break
                self._changed.wait(_POLL_S)
        return None

    def _request(self, case: Case) -> Request:
        branch, limit_s = self._solving[case.id]
        options = self._study.searching | {"model": "time-expanded", "time_limit_s": limit_s}
        return Request(
            after_risks(self._study.base, branch.risks), options, {}, Keep(upset=branch.upset)
        )

    def _start(self, case: Case) -> Plan | None:
        return self._folder.plan(self._solving[case.id][0].before.id)


def _case(branch: Branch) -> Case:
    return Case(
        ", then ".join(branch.upsets), Variation("", ()), {"chance": branch.chance}, branch.id
    )
