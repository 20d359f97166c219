"""Sums up the answers so far as the message of a front or of a list of alternatives."""

from collections.abc import Sequence

from spacelane._trades.answers import Answer, Asking
from spacelane._trades.architectures import Architectures
from spacelane._trades.pareto import Pareto
from spacelane.v1 import trades_pb2 as pb


def front_of(pareto: Pareto, answers: Sequence[Answer]) -> tuple[pb.Front, list[Answer]]:
    """Returns the front that some answers give, and the answer behind each of its points."""
    kept, asking = pareto.front(answers), pareto.next(answers, 1)
    message = pb.Front(
        of=[pareto.first, pareto.second],
        points=[each.point(pareto.first) for each in kept],
        complete=asking.is_complete,
        gap=_gap(asking),
        reason=_reason(kept, answers),
    )
    return message, kept


def alternatives_of(
    search: Architectures, answers: Sequence[Answer]
) -> tuple[pb.Alternatives, list[Answer]]:
    """Returns the alternatives that some answers give, and the answer behind each of them."""
    kept = (ranked := search.ranked(answers))[: search.count]
    asking, rival = search.next(answers, 1), search.rival(answers)
    message = pb.Alternatives(
        alternatives=[each.point(search.objectives[0], rival) for each in kept],
        complete=asking.is_complete and len(ranked) == len(kept),
        gap=_gap(asking),
        reason=_reason(kept, answers),
        common=[n for first in kept[:1] for n in first.uses if all(n in a.uses for a in kept)],
    )
    return message, kept


def result_of(
    strategy: Pareto | Architectures, answers: Sequence[Answer]
) -> pb.Front | pb.Alternatives:
    """Returns the front or the alternatives that some answers give, whichever a strategy is for."""
    if isinstance(strategy, Pareto):
        return front_of(strategy, answers)[0]
    return alternatives_of(strategy, answers)[0]


def _gap(asking: Asking) -> float | None:
    plans = [each.plan for each in asking.relied_on if each.has_plan]
    return max([p.gap for p in plans] + [s.gap for p in plans for s in p.stages], default=None)


def _reason(kept: Sequence[Answer], answers: Sequence[Answer]) -> str:
    proven_first = sorted(answers, key=lambda each: not each.is_proven)
    return "" if kept else next((each.reason for each in proven_first), "No solve has ended yet.")
