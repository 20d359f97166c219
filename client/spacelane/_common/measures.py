"""Names a plan's figures of merit, such as cost, and the vehicles, launchers and processes."""

from collections import Counter
from typing import NamedTuple

from spacelane._common.paths import quoted, suggestion
from spacelane._common.words import squeezed
from spacelane.v1 import options_pb2
from spacelane.v1.options_pb2 import SolveOptions
from spacelane.v1.scenario_pb2 import Scenario

COST, SPENDING, PEAK_SPENDING = "cost", "spending", "peak-spending"
LAUNCH_MASS, LAUNCHES = "launch-mass", "launches"
NET_PRESENT_VALUE = "net-present-value"  # It is reported, and can be neither minimised nor limited.
START = "start:"  # and a mission's name
OF_THE_WHOLE = (COST, SPENDING, PEAK_SPENDING, LAUNCH_MASS, LAUNCHES)
OVERDUE, LOST, OVERRUN = HARMS = "overdue", "lost", "overrun"
OF_A_RECOVERY = (*HARMS, COST)  # in the order in which a recovery minimises them


def objectives_of(options: SolveOptions) -> list[str]:
    """Returns the names of the measures that a solve minimises, in order of priority."""
    is_mass = options.objective == options_pb2.OBJECTIVE_LAUNCH_MASS
    return list(options.objectives) or [LAUNCH_MASS if is_mass else COST]


def allows_shortfalls(options: SolveOptions) -> bool:
    """Returns whether a solve may leave unmet the demands that have a shortfall_cost.

    It may if the options ask for that, or if cost is the first objective. Minimising any other
    measure would leave every demand unmet that it could.
    """
    return options.allow_shortfalls or objectives_of(options)[0] == COST


def mission_of(measure: str) -> str | None:
    """Returns the mission's name in a measure like `start:MISSION`, or None for other measures."""
    return measure.removeprefix(START) if measure.startswith(START) else None


def is_net_present_value(name: str) -> bool:
    """Returns whether a name that a user typed means the net present value."""
    return squeezed(name) in (squeezed(NET_PRESENT_VALUE), "npv")


def is_whole(measure: str) -> bool:
    """Returns whether a named figure of merit is always an integer, as a launch count is."""
    return measure == LAUNCHES or measure.startswith(START)


def is_priced(scenario: Scenario) -> bool:
    """Returns whether a scenario sets prices, in its `economics` section or on any route.

    Without prices, a plan's cost is its launch mass.
    """
    return scenario.HasField("economics") or any(r.HasField("cost") for r in scenario.routes)


def unit_of(measure: str, scenario: Scenario) -> str:
    """Returns the unit of a measure: "launches", "days", "kg" or the scenario's currency."""
    if measure in HARMS:
        return {OVERDUE: "person-days", OVERRUN: "days"}.get(measure, "")
    if is_whole(measure):
        return "launches" if measure == LAUNCHES else "days"
    is_mass = measure == LAUNCH_MASS or not is_priced(scenario)
    return "kg" if is_mass else scenario.economics.currency


def measure_fault(measure: str, scenario: Scenario, is_flyable: bool = True) -> str | None:
    """Returns an error message if a named figure of merit cannot be used in a scenario, or None.

    `is_flyable` is false for the models that leave out some days, and so give only a lower bound.
    """
    missions = [each.name for each in scenario.missions]
    if (mission := mission_of(measure)) is not None:
        if mission not in missions:
            return f"There is no mission named {quoted(mission)}. {suggestion(mission, missions)}"
    elif is_net_present_value(measure):
        return "The plan with the least cost has the best net present value. Use cost here."
    elif measure in HARMS:
        return f"Only a recovery has {quoted(measure)}, and it always minimises that. Use cost."
    elif measure not in OF_THE_WHOLE:
        known = [*OF_THE_WHOLE, *(START + name for name in missions or ["MISSION"])]
        return f"{quoted(measure)} is not a measure. {suggestion(measure, known)}"
    if measure == LAUNCHES and not scenario.launchers:
        return (
            "Only launchers' launches are counted, and the scenario has no launcher. "
            "Add one, or use launch-mass."
        )
    if measure in (SPENDING, PEAK_SPENDING) and not is_priced(scenario):
        return f"Nothing has a price, so there is no {measure}. Add economics, or use launch-mass."
    if not is_flyable and (mission is not None or measure == PEAK_SPENDING):
        return (
            f"{quoted(measure)} needs every day of the campaign, which this model leaves out. "
            "Use the partially periodic or the time-expanded model."
        )
    return None


class Element(NamedTuple):
    """A vehicle type, a launcher or a process: a part of an architecture that a plan may use."""

    kind: str  # vehicle, launcher or process
    name: str


def elements_of(scenario: Scenario) -> dict[str, Element]:
    """Returns a scenario's vehicle types, launchers and processes, by name.

    A process with no node to run at is left out. Where two share a name, each key has the kind in
    front, as in `vehicle:tug`.
    """
    every = [
        *(Element("vehicle", each.name) for each in scenario.vehicles),
        *(Element("launcher", each.name) for each in scenario.launchers),
        *(Element("process", each.name) for each in scenario.processes if each.nodes),
    ]
    counts = Counter(each.name for each in every)
    return {each.name if counts[each.name] == 1 else ":".join(each): each for each in every}


def elements_named(name: str, scenario: Scenario) -> list[Element]:
    """Returns the vehicle types, launchers and processes that match a name or a `kind:name`."""
    return [e for e in elements_of(scenario).values() if name in (e.name, ":".join(e))]
