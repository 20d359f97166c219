"""Checks the solve options that set objectives, set limits or bar the use of hardware."""

from spacelane._common import measures
from spacelane._common.paths import quoted, suggestion
from spacelane.v1 import options_pb2
from spacelane.v1.options_pb2 import SolveOptions
from spacelane.v1.scenario_pb2 import Scenario
from spacelane_service.campaign.options import resolve_model
from spacelane_service.checks.faults import Faults, InvalidRequestError, Range

_MOST_OBJECTIVES, _MOST_LISTED = 10, 1000
_LIMIT = Range(0, 1e18)
_BOUNDS = (options_pb2.MODEL_STATIC, options_pb2.MODEL_FULLY_PERIODIC)


def check_criteria(
    scenario: Scenario, options: SolveOptions, is_recovery: bool, faults: Faults
) -> None:
    """Adds a fault for each invalid objective, limit or `without` entry in a solve's options."""
    if options.objective and options.objectives:
        faults.add("options.objectives", "`objective` is given too. Keep one of the two.")
    if is_recovery and tuple(options.objectives) != measures.OF_A_RECOVERY:
        faults.add("options.objectives", f"A recovery's are {', '.join(measures.OF_A_RECOVERY)}.")
    is_flyable = resolve_model(scenario, options) not in _BOUNDS
    limited = [limit.measure for limit in options.limits]
    for path, names, most in (
        ("options.objective", [] if is_recovery else options.objectives, _MOST_OBJECTIVES),
        ("options.limits", limited, _MOST_LISTED),
    ):
        if len(names) > most:
            faults.add(path, f"There are {len(names):,}. Give at most {most:,}.")
        for at, name in enumerate(names[:most]):
            if fault := measures.measure_fault(name, scenario, is_flyable):
                faults.add(path, fault)
            elif name in names[:at]:
                faults.add(path, f"{quoted(name)} is listed twice. Remove one.")
    for at, limit in enumerate(options.limits[:_MOST_LISTED]):
        faults.number(f"options.limits.{at}", limit, "at_most", _LIMIT, required=True)
    for name in dict.fromkeys(options.without):
        if not measures.elements_named(name, scenario):
            faults.add(
                "options.without",
                f"{quoted(name)} is no vehicle type, launcher or process with nodes. "
                + suggestion(name, measures.elements_of(scenario)),
            )


def require_one_objective(options: SolveOptions, what: str) -> None:
    """Raises InvalidRequestError if the options list more than one objective.

    `what` is the subject of the error message, such as "A hedge".
    """
    if len(options.objectives) > 1:
        text = f"{what} has one objective. Give one, and limits on the others."
        raise InvalidRequestError([("options.objective", text)])
