"""Runs a study whose next cases depend on its answers so far: a front, or alternatives."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from spacelane._base.errors import Fault
from spacelane._base.progress import progress_bar
from spacelane._input.draft import Draft
from spacelane._input.options import Options, read_options
from spacelane._plan import Plan
from spacelane._rpc.errors import WorkerError
from spacelane._sdk.client import Client
from spacelane._study.cases import MINIMISES, Case, Request, Variation, identity
from spacelane._study.folder import Folder
from spacelane._study.runner import Runner
from spacelane._study.study import check_jobs, described, whole_time_s
from spacelane._trades.answers import Answer, Question
from spacelane._trades.architectures import Architectures
from spacelane._trades.pareto import Pareto
from spacelane._trades.rounds import USUAL_GAP, Rounds, aims_of, nearest
from spacelane.v1.plan_pb2 import Keep


@dataclass(kw_only=True)
class Exploration:
    """A study that solves in rounds, with a strategy that chooses each round from the answers."""

    kind: str  # front or alternatives
    settings: Mapping[str, object]  # from which its strategy can be made again
    strategy: Pareto | Architectures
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
        end_s = started_s + whole_time_s(self.options)
        about = described(self.kind, self.base, self._untimed) | {"settings": self.settings}
        about["id"] = f"{self.kind}{about['id']}"
        with folder.claimed(about), folder.merging():
            self._explore(client, folder, about, end_s)

    def _explore(
        self, client: Client, folder: Folder, about: Mapping[str, Any], end_s: float
    ) -> None:
        self._answers = folder.answers(folder.case_ids(), about["options"])
        self._cases = {i: _case(i, each.question) for i, each in self._answers.items()}
        folder.list_cases(about, list(self._cases.values()))
        self.has_begun = True
        solves, most_threads = client._connection.capacity()
        most_s = client.server_info().max_time_s or math.inf
        rounds = Rounds(self.strategy, self.jobs or solves, self._id)
        with progress_bar(
            "solves", None, len(self._answers), is_shown=self.shows_progress
        ) as advance:
            while asked := rounds.next(list(self._answers.values()), end_s - time.monotonic()):
                batch = {self._id(each): each for each in asked.questions}
                self._cases |= {i: _case(i, question) for i, question in batch.items()}
                folder.list_cases(about, list(self._cases.values()))
                Runner(
                    client,
                    folder,
                    self._requests(batch, min(asked.time_s, most_s)),
                    lambda case: advance(1),
                    self._starts(batch),
                    keeps_unfinished=True,
                ).run(
                    [self._cases[i] for i in batch],
                    len(batch),
                    max(min(solves // len(batch), most_threads), 1),
                )
                self._answers |= folder.answers(list(batch), about["options"])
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

    def _options(self, question: Question) -> Options:
        objectives, limits, without = aims_of(
            question, read_options(self._untimed, self.base.copy())
        )
        return self._untimed | {
            "objective": objectives,
            "limits": {name: f"{most:.15g}" for name, most in limits.items()},
            "without": without,
        }

    def _id(self, question: Question) -> str:
        text = repr(
            [*question.objectives, sorted(question.limits.items()), sorted(question.without)]
        )
        if text not in self._ids:
            self._ids[text] = identity(self.base, self._options(question))
        return self._ids[text]

    def _requests(self, batch: Mapping[str, Question], time_s: float) -> Callable[[Case], Request]:
        """Returns a function that builds the solve request for each case id in `batch`.

        Each request has the time limit `time_s`. Unless the options give an optimality gap, a
        resumed study uses the gap that it began with.
        """
        gap = max((each.plan.options.gap for each in self._answers.values()), default=USUAL_GAP)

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
        answers = list(self._answers.values())
        return lambda case: Plan(plan) if (plan := nearest(batch[case.id], answers)) else None


def _case(case_id: str, question: Question) -> Case:
    values: dict[str, object] = {MINIMISES: ",".join(question.objectives)}
    values |= {f"limits.{name}": most for name, most in question.limits.items()}
    values |= {"without": ", ".join(sorted(question.without))} if question.without else {}
    return Case(case_id[:6], Variation("", ()), values, case_id)
