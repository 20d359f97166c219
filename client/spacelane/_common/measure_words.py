"""Writes the names and amounts of measures, such as cost and launch mass, for people to read."""

from spacelane._common import measures
from spacelane._common.dates import day_in_words
from spacelane._common.words import rounded_up
from spacelane.v1.scenario_pb2 import Scenario


def measure_in_words(measure: str) -> str:
    """Returns a measure's name as prose, such as `launch mass` or `start of MISSION`."""
    mission = measures.mission_of(measure)
    return measure.replace("-", " ") if mission is None else f"start of {mission}"


def amount_in_words(
    measure: str, amount: float, scenario: Scenario, rounds_up: bool = False
) -> str:
    """Returns an amount of a measure as text, such as `51,700 kg` or `day 30`.

    With `rounds_up`, the text is not below the amount, so it can be given as a limit that the
    amount meets.
    """
    if measures.is_whole(measure):
        whole = int(amount + 1e-6)
        is_count = measure == measures.LAUNCHES
        return f"{whole:,}" if is_count else day_in_words(scenario.calendar, whole)
    figures = max(6, len(f"{amount:.0f}"))
    shown = rounded_up(amount, figures) if rounds_up else amount
    return f"{shown:,.{figures}g} {measures.unit_of(measure, scenario)}".rstrip()
