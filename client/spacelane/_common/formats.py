"""Which format a request needs, and the mark that keeps it from a server that would misread it."""

from typing import Any

from spacelane._common.overrides import is_map
from spacelane.v1 import options_pb2
from spacelane.v1.options_pb2 import SolveOptions
from spacelane.v1.plan_pb2 import Keep, Plan
from spacelane.v1.scenario_pb2 import Scenario

NEWEST_FORMAT = 2

# Release 0.1 ignores unknown fields, but refuses an unknown solver. Later ones refuse both.
_MARK = options_pb2.SOLVER_AUTO_FORMAT_2 - options_pb2.SOLVER_AUTO
_LAST_FIELD_OF_FORMAT_1 = {
    "Scenario": 12,
    "Calendar": 4,
    "Commodity": 4,
    "Propulsion": 4,
    "Vehicle": 6,
    "Route": 11,
    "Window": 3,
    "Process": 7,
    "Supply": 6,
    "Demand": 5,
}


def format_of(scenario: Scenario, options: SolveOptions, keep: Keep | None = None) -> int:
    is_new = (
        options.objective not in (options_pb2.OBJECTIVE_UNSPECIFIED, options_pb2.OBJECTIVE_COST)
        or (keep is not None and keep.ByteSize() > 0)
        or _has_new_field(scenario)
        or _rounds_a_flight(scenario)
    )
    return 2 if is_new else 1


def marked(scenario: Scenario, options: SolveOptions, keep: Keep | None = None) -> SolveOptions:
    """The options as they are sent."""
    sent = SolveOptions()
    sent.CopyFrom(options)
    if format_of(scenario, options, keep) > 1 and 0 <= sent.solver < _MARK:
        sent.solver = options_pb2.Solver.ValueType(_MARK + (sent.solver or options_pb2.SOLVER_AUTO))
    return sent


def as_saved(plan: Plan) -> Plan:
    """Without what the release of its format would refuse, all of which follows from the rest."""
    if plan.format_version > 2 or not (plan.charges or plan.deliveries):
        return plan
    saved = Plan()
    saved.CopyFrom(plan)
    del saved.charges[:], saved.deliveries[:]
    return saved


def unmark(options: SolveOptions) -> None:
    if options.solver > _MARK and options.solver in options_pb2.Solver.values():
        options.solver = options_pb2.Solver.ValueType(options.solver - _MARK)


def _has_new_field(message: Any) -> bool:
    last = _LAST_FIELD_OF_FORMAT_1.get(message.DESCRIPTOR.name)
    return last is not None and any(
        field.number > last
        or (
            field.message_type
            and not is_map(field)
            and any(map(_has_new_field, value if field.is_repeated else [value]))
        )
        for field, value in message.ListFields()
    )


def _rounds_a_flight(scenario: Scenario) -> bool:
    cluster_of = {node: cluster.name for cluster in scenario.clusters for node in cluster.nodes}
    return any(
        not route.flight_days.is_integer()
        and cluster_of.get(route.origin, 0) != cluster_of.get(route.destination, 1)
        for route in scenario.routes
    )
