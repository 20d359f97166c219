"""Reads a campaign day that is given as an argument: a number, a length of time or a date."""

from datetime import date

from spacelane._base.errors import invalid
from spacelane._input.dates import DATED, day_of, read_date
from spacelane._input.numbers import Style
from spacelane._input.python_tree import as_typed
from spacelane._input.units import DAYS, read_quantity
from spacelane.v1.scenario_pb2 import Scenario

Day = int | str | date


def read_day(given: Day, scenario: Scenario, field: str) -> int:
    """Returns the campaign day that a number, a length of time or a date stands for.

    Raises InvalidInputError, which names `field`, unless that is a whole day, 0 or more.
    """
    try:
        if when := read_date(as_typed(given)):
            return day_of(when, scenario.calendar.start)
        days = read_quantity(as_typed(given), DAYS, Style.TYPED)[0]
    except ValueError as error:
        raise invalid(field, str(error)) from None
    if days.denominator != 1 or not 0 <= days < DATED:
        raise invalid(field, "Give a whole number of days, 0 or more, or a date.")
    return int(days)
