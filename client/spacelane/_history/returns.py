"""Works out what a plan with income returns to an investor: its rate of return and its payback."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from spacelane._common.budgets import SPENDING_KINDS
from spacelane._history.money import YEAR_DAYS, charges_of, each_time, has_income
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb

LOWEST_RATE, HIGHEST_RATE = -0.999, 1000.0
"""The range of yearly rates in which an internal rate of return is looked for."""

_TRIED_RATES = 1000
_ROUNDING = 1e-9


class Returns(NamedTuple):
    """The figures of a business case, worked out from a plan's undiscounted cash on each day."""

    rates: tuple[float, ...]  # each yearly discount rate at which the net present value is 0
    payback_day: int | None  # from which the running balance is never negative; None if it ends so
    peak_cash: float  # the most by which the spending so far exceeds the income so far
    peak_day: int
    has_surplus: bool  # whether any day has more income than spending
    has_deficit: bool  # whether any day has more spending than income


def returns_of(plan: pb.Plan) -> Returns | None:
    """Returns the figures of a plan's business case, or None if it has no income or no days."""
    if not has_income(plan) or plan.options.model == options_pb2.MODEL_STATIC:
        return None
    sums: dict[int, list[float]] = defaultdict(list)
    spent = [each for each in charges_of(plan) if each.kind in SPENDING_KINDS]
    for sign, charges in ((1, plan.income), (-1, spent)):
        for day, charge in each_time(plan, charges):
            sums[day].append(sign * charge.amount)
    least = _ROUNDING * max((abs(x) for amounts in sums.values() for x in amounts), default=0)
    flows = {day: net for day in sorted(sums) if abs(net := math.fsum(sums[day])) > least}
    days, balances = list(flows), list(accumulate(flows.values()))
    in_debt = [at for at, balance in enumerate(balances) if balance < -least]
    lowest, peak_day = min(zip(balances, days, strict=True), default=(0.0, 0))
    return Returns(
        rates=_zero_rates(flows),
        payback_day=next(iter(days[in_debt[-1] + 1 :]), None) if in_debt else 0,
        peak_cash=-lowest if in_debt else 0.0,
        peak_day=peak_day if in_debt else 0,
        has_surplus=any(net > 0 for net in flows.values()),
        has_deficit=any(net < 0 for net in flows.values()),
    )


def _zero_rates(flows: dict[int, float]) -> tuple[float, ...]:
    """Returns the yearly rates at which some sums of money by day have a present value of 0."""
    if len({net > 0 for net in flows.values()}) < 2:
        return ()
    import numpy as np  # It takes longer to load than a small solve takes.

    years, nets = np.array(list(flows)) / YEAR_DAYS, np.array(list(flows.values()))

    def zeros(sums: Any, tried: Iterable[float]) -> Iterator[float]:
        """Yields where the present value of `sums` is 0, as logarithms of the yearly growth."""

        def is_gain(log_growth: float) -> bool:
            exponents = -log_growth * years
            return bool(sums @ np.exp(exponents - exponents.max()) > 0)

        for (low, was_gain), (high, now_gain) in pairwise((x, is_gain(x)) for x in tried):
            if was_gain != now_gain:
                while high - low > 1e-12:
                    middle = (low + high) / 2
                    low, high = (middle, high) if is_gain(middle) == was_gain else (low, middle)
                yield low

    grid = np.linspace(math.log1p(LOWEST_RATE), math.log1p(HIGHEST_RATE), _TRIED_RATES).tolist()
    turns = zeros(nets * years, grid)  # Two rates that are close have a turning point between.
    return tuple(round(math.expm1(x), 10) + 0.0 for x in zeros(nets, sorted([*grid, *turns])))
