"""Fills in the defaults of the solve options."""

from spacelane._common.measures import COST, LAUNCH_MASS, objectives_of
from spacelane.v1 import options_pb2 as pb
from spacelane.v1.scenario_pb2 import Scenario

DEFAULT_GAP = 1e-3
# Below this, the back ends' own tolerances decide, and a proof would mean nothing.
SMALLEST_GAP = 1e-6


def resolve_model(scenario: Scenario, options: pb.SolveOptions) -> pb.Model.ValueType:
    """Returns the model that the options name, or else the default for the scenario.

    The default is partially periodic if the calendar has a period, and time-expanded otherwise.
    """
    if options.model:
        return options.model
    has_period = scenario.calendar.HasField("period_days")
    return pb.MODEL_PARTIALLY_PERIODIC if has_period else pb.MODEL_TIME_EXPANDED


def is_periodic(model: pb.Model.ValueType) -> bool:
    """Returns whether a model is the partially periodic or the fully periodic one."""
    return model in (pb.MODEL_PARTIALLY_PERIODIC, pb.MODEL_FULLY_PERIODIC)


def with_defaults(scenario: Scenario, options: pb.SolveOptions, cores: int) -> pb.SolveOptions:
    """Returns the solve options with defaults filled in and threads limited to `cores`."""
    objectives = objectives_of(options)
    is_mass = objectives == [LAUNCH_MASS]
    return pb.SolveOptions(
        model=resolve_model(scenario, options),
        gap=max(options.gap, SMALLEST_GAP) if options.HasField("gap") else DEFAULT_GAP,
        time_limit_s=options.time_limit_s or None,
        threads=min(options.threads or cores, cores),
        solver=options.solver or pb.SOLVER_AUTO,
        formulation=options.formulation or pb.FORMULATION_AUTO,
        # The default objective is left unset, as format 1 has no such field.
        objective=pb.OBJECTIVE_LAUNCH_MASS if is_mass else pb.OBJECTIVE_UNSPECIFIED,
        objectives=() if is_mass or objectives == [COST] else objectives,
        limits=options.limits,
        without=options.without,
        allow_shortfalls=options.allow_shortfalls,
    )
