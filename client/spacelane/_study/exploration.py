"""Runs a study whose next cases depend on its answers so far: a front, or alternatives."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from spacelane._base.errors import Fault, invalid
from spacelane._base.progress import progress_bar
from spacelane._input.draft import Draft
from spacelane._input.options import Options, read_options
from spacelane._plan import Plan
from spacelane._rpc.errors import WorkerError
from spacelane._sdk.client import Client
from spacelane._study.answers import Answer, Asking, Question, Strategy, answers_in
from spacelane._study.cases import MINIMISES, Case, Request, Variation, identity
from spacelane._study.folder import Folder
from spacelane._study.runner import Runner
from spacelane._study.study import check_jobs, described
from spacelane.v1.plan_pb2 import Keep

_LEAST_S = 0.3  # A solve with less time could do nothing.
# Plans are told apart by their differences, which a large fixed cost would hide in the usual gap.
_GAP = 1e-6


@dataclass(kw_only=True)
class Exploration:
    """A study that solves in rounds, with a strategy that chooses each round from the answers."""

    kind: str  # front or alternatives
    settings: Mapping[str, object]  # from which its strategy can be made again
    strategy: Strategy
    base: Draft
    options: Options  # Their time limit is for the whole study.
    jobs: int | None = None
    shows_progress: bool = False
    on_warning: Callable[[Fault], object] = lambda warning: None
    has_begun: bool = field(default=False, init=False)  # whether the folder is now this study's
    failures: list[str] = field(default_factory=list, init=False)  # why solves gave no answer
    _ids: dict[str, str] = field(default_factory=dict, init=False)  # by the text of the question
    _answers: dict[str, Answer] = field(default_factory=dict, init=False)
    _cases: dict[str, Case] = field(default_factory=dict, init=False)

    def run(self, client: Client, folder: Folder) -> None:
        """Runs rounds of solves until the strategy wants no more, or time runs out.

        The results are saved in `folder`, and any results that are already there are used again.
        """
        started_s = time.monotonic()
        check_jobs(self.jobs)
        for warning in client.validate(self.base, **self._untimed).warnings:
            self.on_warning(warning)
        end_s = started_s + self._time_s()
        about = described(self.kind, self.base, self._untimed) | {"settings": self.settings}
        about["id"] = f"{self.kind}{about['id']}"
        with folder.claimed(about), folder.merging():
            self._explore(client, folder, about, end_s)

    def _explore(
        self, client: Client, folder: Folder, about: Mapping[str, Any], end_s: float
    ) -> None:
        self._answers = answers_in(folder, folder.case_ids(), about["options"])
        self._cases = {i: _case(i, each.question) for i, each in self._answers.items()}
        folder.list_cases(about, list(self._cases.values()))
        self.has_begun = True
        solves, most_threads = client._connection.capacity()
        most_s = client.server_info().max_time_s or math.inf
        jobs, asked, retried = self.jobs or solves, set[str](), set[str]()
        with progress_bar(
            "solves", None, len(self._answers), is_shown=self.shows_progress
        ) as advance:
            while (left_s := end_s - time.monotonic()) > _LEAST_S:
                asking = self.strategy.next(list(self._answers.values()), jobs)
                fresh = (each for each in asking.questions if self._id(each) not in asked)
                batch = {self._id(each): each for each in islice(fresh, jobs)}
                if not batch:
                    asking = self._unproven(asking.relied_on, retried, jobs)
                    batch = {self._id(q): q for q in asking.questions[:jobs]}
                    retried.update(batch)
                if not batch:
                    break
                asked.update(batch)
                self._cases |= {i: _case(i, question) for i, question in batch.items()}
                folder.list_cases(about, list(self._cases.values()))
                time_s = min(max(left_s / asking.rounds, min(left_s, 1.0)), most_s)
                Runner(
                    client,
                    folder,
                    self._requests(batch, time_s),
                    lambda case: advance(1),
                    self._starts(batch),
                    keeps_unfinished=True,
                ).run(
                    [self._cases[i] for i in batch],
                    len(batch),
                    max(min(solves // len(batch), most_threads), 1),
                )
                self._answers |= answers_in(folder, list(batch), about["options"])
                lost = (folder.row(each) for each in batch if each not in self._answers)
                self.failures += (str(row["reason"]) for row in lost if row)
        if self.failures and not self._answers:
            raise WorkerError(self.failures[0])

    @property
    def failure(self) -> str:
        """Returns a warning about the solves that failed, or an empty string if none did."""
        count = len(self.failures)
        lead = "A solve" if count == 1 else f"{count:,} solves"
        return f"{lead} failed, so the result may lack plans. {self.failures[0]}" if count else ""

    @property
    def _untimed(self) -> Options:
        """Returns the study's options without the time limit.

        The time limit is no part of a case's identity, as a study that resumes shares the time out
        anew.
        """
        return self.options | {"time_limit_s": None}

    def _time_s(self) -> float:
        given = read_options({"time_limit_s": self.options.get("time_limit_s")}, draft := Draft())
        draft.raise_faults()
        if given.HasField("time_limit_s") and not given.time_limit_s > 0:
            raise invalid("options.time_limit_s", "Give a number of seconds above 0.")
        return given.time_limit_s or math.inf

    def _options(self, question: Question) -> Options:
        own = read_options(self._untimed, self.base.copy())
        limits = {limit.measure: limit.at_most for limit in own.limits}
        limits |= {name: min(x, limits.get(name, x)) for name, x in question.limits.items()}
        return self._untimed | {
            "objective": question.objectives,
            "limits": {name: f"{most:.15g}" for name, most in limits.items()},
            "without": question.without.union(own.without),
        }

    def _id(self, question: Question) -> str:
        text = repr(
            [*question.objectives, sorted(question.limits.items()), sorted(question.without)]
        )
        if text not in self._ids:
            self._ids[text] = identity(self.base, self._options(question))
        return self._ids[text]

    def _unproven(self, relied_on: Sequence[Answer], retried: set[str], jobs: int) -> Asking:
        """Returns the solves to repeat because they were stopped early, largest gap first.

        They are chosen from `relied_on`. A solve is repeated only once, so the case ids in
        `retried` are left out.
        """
        ended_early = (a for a in relied_on if a.plan.termination in ("time-limit", "interrupted"))
        cut = [each for each in dict.fromkeys(ended_early) if each.case_id not in retried]
        cut.sort(key=lambda each: -each.gap)
        return Asking([each.question for each in cut], math.ceil(len(cut) / jobs), relied_on)

    def _requests(self, batch: Mapping[str, Question], time_s: float) -> Callable[[Case], Request]:
        """Returns a function that builds the solve request for each case id in `batch`.

        Each request has the time limit `time_s`. Unless the options give an optimality gap, a
        resumed study uses the gap that it began with.
        """
        gap = max((each.plan.message.options.gap for each in self._answers.values()), default=_GAP)

        def request(case: Case) -> Request:
            options = self._options(question := batch[case.id])
            if options.get("gap") is None:
                options["gap"] = gap
            options["time_limit_s"] = time_s if math.isfinite(time_s) else None
            if (question.limits or question.without) and not options.get("diagnose"):
                options["diagnose"] = False  # It is enough to know that there is no plan.
            return Request(self.base, options, {}, Keep())

        return request

    def _starts(self, batch: Mapping[str, Question]) -> Callable[[Case], Plan | None]:
        plans = [each for each in self._answers.values() if each.has_plan]
        return lambda case: _nearest(batch[case.id], plans)


def _nearest(question: Question, answers: Sequence[Answer]) -> Plan | None:
    """Returns the earlier plan that is the best warm start for a new solve, or None with no plans.

    Of the plans in `answers` that break the fewest of the limits and bans in `question`, this is
    the best by the question's objectives.
    """

    def distance(each: Answer) -> tuple[float, ...]:
        over = (each.measures.get(n, math.inf) > x * (1 + 1e-9) for n, x in question.limits.items())
        broken = sum(over) + len(question.without.intersection(each.uses))
        return broken, *(each.measures.get(name, math.inf) for name in question.objectives)

    return min(answers, key=distance).plan if answers else None


def _case(case_id: str, question: Question) -> Case:
    values: dict[str, object] = {MINIMISES: ",".join(question.objectives)}
    values |= {f"limits.{name}": most for name, most in question.limits.items()}
    values |= {"without": ", ".join(sorted(question.without))} if question.without else {}
    return Case(case_id[:6], Variation("", ()), values, case_id)
