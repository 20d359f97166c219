"""Finds the flight of a plan that a user says is lost."""

from spacelane._base.errors import invalid
from spacelane._common.dates import date_of
from spacelane._common.paths import quoted, suggestion
from spacelane._common.unrolling import flights_in_full
from spacelane._input.days import read_day
from spacelane._show.recovery import cargo_in_words
from spacelane.v1.plan_pb2 import Plan

_MOST_LISTED = 12


def flight_number(text: str, plan: Plan) -> int:
    """Returns the index of the flight that a number, or a text like `heavy@2030-05-01`, names.

    The name before the @ is that of a launcher or a route. It raises InvalidInputError unless
    exactly one flight fits, or all that fit are alike.
    """
    flights, (name, at, when) = flights_in_full(plan), text.strip().rpartition("@")
    if not at:
        if when.isascii() and when.isdecimal() and int(when[:18]) < len(flights):
            return int(when)
        numbers = f"a flight's number, from 0 to {len(flights) - 1:,}, or " if flights[1:] else ""
        remedy = f"Give {numbers}a launcher or a route with a day, like heavy@2030-05-01."
        raise invalid("lose", f"The plan has no flight {quoted(text)}. {remedy}")
    day, key = read_day(when, plan.scenario, "lose"), name.strip().casefold()
    named = {
        number: each
        for number, each in enumerate(flights)
        if key and key in (each.launcher.casefold(), each.route.casefold()) and not each.lost
    }
    if not named:
        known = dict.fromkeys(filter(None, (n for f in flights for n in (f.launcher, f.route))))
        text = f"No flight of the plan has a launcher or route named {quoted(name.strip())}."
        raise invalid("lose", f"{text} {suggestion(name.strip(), known)}")
    fitting = [number for number, each in named.items() if each.day == day]
    if fitting and all(flights[number] == flights[fitting[0]] for number in fitting):
        return fitting[0]
    nearest = sorted(named, key=lambda number: abs(flights[number].day - day))
    listed = "; ".join(
        f"{number}, on {date_of(plan.scenario.calendar, each.day) or f'day {each.day}'} with "
        + cargo_in_words(plan, each)
        for number in sorted((fitting or nearest)[: _MOST_LISTED if fitting else 3])
        for each in [flights[number]]
    )
    problem = "Several of its flights leave" if fitting else "None of its flights leaves"
    raise invalid("lose", f"{problem} on that day. Give one of these numbers: {listed}.")
