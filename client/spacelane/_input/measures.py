"""Reads measures and limits as people write them: `cost,launch-mass` and `launch-mass<=500 t`."""

import re
from collections.abc import Iterable, Mapping

from spacelane._common import measures
from spacelane._common.paths import quoted
from spacelane._common.words import squeezed
from spacelane._input.days import read_day
from spacelane._input.numbers import Style
from spacelane._input.prices import is_same_currency, label_fault, multiple, read_price
from spacelane._input.python_tree import as_typed
from spacelane._input.scalars import read_name
from spacelane._input.units import DAYS, MASS, Measure, measure_of, read_quantity
from spacelane.v1.scenario_pb2 import Scenario

Names = str | Iterable[str]
"""Several names, given as a list or as one text with commas between them."""

Limits = str | Iterable[str] | Mapping[str, object]
"""Upper limits on measures, as texts like MEASURE<=VALUE or as a dict of values by measure."""

_SPELLINGS = {squeezed(name): name for name in measures.OF_THE_WHOLE} | {
    "objectivecost": measures.COST,
    "objectivelaunchmass": measures.LAUNCH_MASS,
    "0": measures.COST,
    "objectiveunspecified": measures.COST,
    "1": measures.COST,
    "2": measures.LAUNCH_MASS,
}  # The names and numbers of the enum Objective are accepted too.


def read_names(given: object, known: Iterable[str] = ()) -> list[str]:
    """Returns the names in a list, or in one text with commas between them.

    A text that is itself one of the `known` names is not split, as a name may have a comma in it.
    """
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [read_name(str(each)) for each in given]
    text = read_name(str(given))
    return [text] if text in known else [read_name(each) for each in text.split(",")]


def read_measure(text: str) -> str:
    """Returns the standard name of a measure, such as `launch-mass` for `Launch_Mass`.

    An unknown name is returned unchanged, so that validation refuses it.
    """
    kind, colon, mission = text.partition(":")
    if colon and squeezed(kind) == "start":
        return measures.START + read_name(mission)
    return _SPELLINGS.get(squeezed(text), text)


def read_measures(given: object, scenario: Scenario) -> list[str]:
    """Returns the standard names of the measures in a list or a comma-separated text."""
    starts = [measures.START + mission.name for mission in scenario.missions]
    return [read_measure(name) for name in read_names(given, starts)]


def read_limits(given: object, scenario: Scenario) -> dict[str, float]:
    """Returns the upper limit on each measure, from texts like `launches<=20` or from a dict.

    Of two limits on one measure, the lower counts. Raises ValueError if a limit cannot be read, or
    its measure does not apply to the scenario.
    """
    if isinstance(given, Mapping):
        pairs = [(str(name), value) for name, value in given.items()]
    else:
        texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        pairs = [_split(str(text)) for text in texts]
    limits: dict[str, float] = {}
    for name, value in pairs:
        measure = read_measure(read_name(name))
        if fault := measures.measure_fault(measure, scenario):
            raise ValueError(fault)
        most = read_amount(measure, value, scenario)
        limits[measure] = min(most, limits.get(measure, most))
    return limits


def read_amount(measure: str, given: object, scenario: Scenario, is_step: bool = False) -> float:
    """Returns an amount of a measure, such as "500 t", as a number in the measure's own unit.

    A mission's start may be a date, unless `is_step` says that the amount is the difference between
    two starts.
    """
    text, currency = as_typed(given), scenario.economics.currency
    if measures.mission_of(measure) is not None:
        return _in(text, DAYS) if is_step else read_day(text, scenario, "")
    if measure == measures.LAUNCHES:
        return _in(text, measure_of("launches"))
    if measures.unit_of(measure, scenario) == "kg":
        return _in(text, MASS)
    price = read_price(text, Style.TYPED)
    if price.is_per_kg or price.days:
        raise ValueError(f"{quoted(text)} is a rate. Give the sum alone.")
    factor = multiple(price.label, currency)
    if price.label and not factor and not is_same_currency(price.label, currency):
        raise ValueError(label_fault(price.label, currency))
    return price.amount * float(factor or 1)


def _in(text: str, unit: Measure) -> float:
    return float(read_quantity(text, unit, Style.TYPED)[0])


def _split(text: str) -> tuple[str, object]:
    if parts := re.fullmatch(r"(.+?)(?:<=|\u2264)(.+)", text, re.DOTALL):
        return parts[1], parts[2].strip()
    if ">" in text:
        raise ValueError(
            f"{quoted(text)} is a floor, which any plan could meet by being wasteful. "
            "Give an upper limit, with <=. To start a mission later, set its day."
        )
    raise ValueError(
        f"{quoted(text)} is not MEASURE<=VALUE. Write it like 'launches<=20', with the quotes."
    )
