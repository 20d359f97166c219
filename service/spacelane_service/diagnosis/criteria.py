"""Finds whether a solve's options, such as its limits or barred hardware, make it infeasible."""

from collections.abc import Iterator

from spacelane._common import measures
from spacelane._common.measure_words import amount_in_words
from spacelane_service.deadline import Deadline
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import solve

RULES_OF_OPTIONS = ("measure", "limit", "without")
_GAP, _EACH_S, _MOST_TRIED = 1e-6, 5.0, 4


def conditions_of(instance: Instance) -> Iterator[str]:
    """Yields a phrase for each condition that the solve options add to the scenario."""
    options = instance.options
    limited = {limit.measure: limit.at_most for limit in options.limits}
    for name, most in limited.items():
        yield f"keeps {name} within {amount_in_words(name, most, instance.scenario)}"
    flown = (measures.mission_of(name) for name in options.objectives if name not in limited)
    yield from (f"flies {name}" for name in flown if name is not None)
    if barred := options.without:
        yield f"does without {', '.join(barred)}{' all at once' if barred[1:] else ''}"


def lowest_limits(instance: Instance, deadline: Deadline) -> Iterator[str]:
    """Yields, for each limit in the options, a sentence with the lowest value that has a plan.

    The other limits are kept while each is tried.
    """
    options = instance.options
    for name in (limit.measure for limit in options.limits[:_MOST_TRIED]):
        freed = instance.without_limit(name).with_options(
            objective=None,
            objectives=dict.fromkeys([name, *options.objectives]),
            allow_shortfalls=measures.allows_shortfalls(options),
        )
        if best := (result := solve(freed, deadline.within(_EACH_S), gap=_GAP)).best:
            least = amount_in_words(name, best.objective, instance.scenario, rounds_up=True)
            others = ", if the others are kept" if options.limits[1:] else ""
            is_proven = result.bound.confirmed >= best.objective * (1 - _GAP)
            claim = "No lower limit does, in this model" if is_proven else "A lower one may do too"
            yield f"A limit of {least} on {name} gives a plan{others}. {claim}."
