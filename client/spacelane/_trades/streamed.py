"""Collects the plans of one call to SolveFront or SolveAlternatives, as the caller sees them."""

from collections.abc import Hashable

from spacelane._trades.answers import Answer, Question
from spacelane._trades.results import result_of
from spacelane._trades.rounds import aims_of, supersedes
from spacelane._trades.settings import TradeRequest, strategy_of
from spacelane.v1.plan_pb2 import Plan
from spacelane.v1.trades_pb2 import Alternatives, Front


class Streamed:
    """The answers of a call so far: those that its request sent back, and those found since.

    Plans are numbered from 0 in the order in which they come. A result with no plan gets no number.
    """

    def __init__(self, request: TradeRequest) -> None:
        self.strategy, self._options = strategy_of(request), request.options
        self._own_limits = {limit.measure: limit.at_most for limit in request.options.limits}
        self._by_question: dict[Hashable, Answer] = {}
        self.plans: list[Plan] = []
        for plan in request.plans:
            self.add(plan)

    @property
    def answers(self) -> list[Answer]:
        """Returns the best answer so far to each question that has been asked."""
        return list(self._by_question.values())

    def key_of(self, question: Question) -> Hashable:
        """Returns a key that is equal for two questions if they are the same solve."""
        objectives, limits, without = aims_of(question, self._options)
        return tuple(objectives), frozenset(limits.items()), without

    def add(self, plan: Plan) -> None:
        """Takes in the result of one more solve."""
        self._by_question = self._with(plan)
        self.plans += [plan] if plan.HasField("objective") else []

    def result(self, unfinished: Plan | None = None) -> Front | Alternatives:
        """Returns the front or the alternatives so far, as if the plan `unfinished` came next."""
        by_question = self._with(unfinished) if unfinished else self._by_question
        return result_of(self.strategy, list(by_question.values()))

    def _with(self, plan: Plan) -> dict[Hashable, Answer]:
        answer = Answer(len(self.plans), plan, self._own_limits)
        old = self._by_question.get(key := self.key_of(answer.question))
        return self._by_question | ({key: answer} if not old or supersedes(plan, old.plan) else {})
