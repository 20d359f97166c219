"""Says on which days a dated amount is paid, and what inflation and the discount make of it."""

import math
from typing import NamedTuple

import numpy as np

from spacelane._common.budgets import SPENDING_KINDS
from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import TIMELESS
from spacelane_service.program.milp import Floats, Numbers

_YEAR_DAYS = 365


class Entry(NamedTuple):
    """Identifies one dated amount, such as a charge, by its day, kind, subject and repeats."""

    day: int  # the first day on which it falls, but for `lead_days`
    kind: str  # of a charge, the field of Cost that it counts in
    name: str | int  # what it is for; of a delivery, its demand's index
    repeats: int  # the number of cycles that it falls in
    field: str = ""  # of a charge, the path of its price in the scenario
    decided_day: int = 0  # of a charge, the day of the choice that leads to it
    lead_days: int = 0  # It falls so much earlier, which in the first cycle would be before day 0.


class Pricing(NamedTuple):
    """Turns the amounts in a ledger, which are in the money of day 0, into sums paid and costs."""

    campaign: Campaign

    def days(self, entry: Entry) -> Numbers:
        """Returns the day on which an entry falls in each of its cycles."""
        cycles = self.campaign.calendar.period_days * np.arange(entry.repeats)
        return (entry.day - entry.lead_days + cycles).clip(0)

    def inflation(self, entry: Entry) -> Floats:
        """Returns the factor by which inflation multiplies an entry in each of its cycles."""
        if not self._inflates(entry):
            return np.ones(entry.repeats)
        return np.exp(math.log1p(self.campaign.inflation_rate) * self.days(entry) / _YEAR_DAYS)

    def is_even(self, entry: Entry) -> bool:
        """Returns whether an entry is the same sum in each of its cycles, one period apart."""
        return entry.repeats == 1 or not (entry.lead_days or self._inflates(entry))

    def spending(self, entry: Entry) -> float:
        """Returns the factor that gives the money spent on an entry, over all its cycles."""
        if entry.kind not in SPENDING_KINDS:
            return 0.0
        return float(self.inflation(entry).sum()) if self._inflates(entry) else entry.repeats

    def present_value(self, entry: Entry) -> float:
        """Returns the factor that gives an entry's value at day 0, over all its cycles."""
        calendar, log_daily = self.campaign.calendar, -_log_daily(self.campaign.discount_rate)
        if not self.is_even(entry):
            return float(self.inflation(entry) @ np.exp(log_daily * self.days(entry)))
        if entry.kind in SPENDING_KINDS:
            log_daily += _log_daily(self.campaign.inflation_rate)
        if entry.day == TIMELESS:  # The static model is a bound, so it takes the cheapest day.
            return math.exp(min(log_daily, 0) * (calendar.horizon_days - 1))
        first = math.exp(log_daily * entry.day)
        if entry.repeats == 1 or not (log_cycle := log_daily * calendar.period_days):
            return first * entry.repeats
        return first * math.expm1(log_cycle * entry.repeats) / math.expm1(log_cycle)

    def _inflates(self, entry: Entry) -> bool:
        is_dated_spending = entry.kind in SPENDING_KINDS and entry.day != TIMELESS
        return is_dated_spending and self.campaign.inflation_rate > 0


def _log_daily(yearly_rate: float) -> float:
    return math.log1p(yearly_rate) / _YEAR_DAYS
