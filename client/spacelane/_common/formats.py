"""Finds the format version that a request needs, and stops an old server from misreading it."""

from typing import Any

from spacelane._common.overrides import is_map
from spacelane.v1 import options_pb2
from spacelane.v1.options_pb2 import SolveOptions
from spacelane.v1.plan_pb2 import Keep, Plan
from spacelane.v1.scenario_pb2 import Scenario

NEWEST_FORMAT = 4

# Release 0.1 ignores unknown fields, but refuses an unknown solver. Later ones refuse both.
_MARK = options_pb2.SOLVER_AUTO_FORMAT_2 - options_pb2.SOLVER_AUTO
# The number of each message's last field, in formats 1, 2 and 3.
_LAST_FIELDS = {
    "Scenario": (12, 16, 17),
    "Calendar": (4, 5, 5),
    "Commodity": (4, 6, 7),
    "Propulsion": (4, 5, 6),
    "Vehicle": (6, 10, 12),
    "Life": (0, 0, 2),
    "Node": (2, 2, 2),
    "Route": (11, 12, 12),
    "Window": (3, 5, 5),
    "Process": (7, 8, 8),
    "Supply": (6, 7, 8),
    "Demand": (5, 7, 8),
    "Launcher": (0, 8, 8),
    "Economics": (0, 2, 4),
    "Budget": (0, 0, 4),
    "Mission": (0, 0, 14),
    "Payment": (0, 0, 4),
    "Keep": (0, 5, 6),
    "Flight": (16, 24, 26),
    "OwnTanks": (0, 0, 4),
    "Cohort": (0, 0, 3),
    "Purchase": (0, 8, 9),
}


def format_of(scenario: Scenario, options: SolveOptions, keep: Keep | None = None) -> int:
    """Returns the oldest format version, from 1 to 4, that has every feature a request uses."""
    items = {c.name for c in scenario.commodities} | {v.name for v in scenario.vehicles}
    movers = {each.name for each in scenario.launchers} | {s.name for s in scenario.propulsion}
    is_plain = options.objective in (options_pb2.OBJECTIVE_UNSPECIFIED, options_pb2.OBJECTIVE_COST)
    least = 1 if is_plain and not _rounds_a_flight(scenario) else 2
    if options.objectives or options.limits or options.without or options.allow_shortfalls:
        least = 3
    if any((movers - items).intersection(each.provided_by) for each in scenario.capacities):
        least = 3
    return max(least, _newest_field(scenario), _newest_field(keep or Keep()))


def marked(scenario: Scenario, options: SolveOptions, keep: Keep | None = None) -> SolveOptions:
    """Returns a copy of the solve options, altered so that an outdated server refuses the request.

    Release 0.1 ignores unknown fields, but refuses an unknown solver. So a request that is newer
    than format 1 asks for the FORMAT_2 variant of its solver.
    """
    sent = SolveOptions()
    sent.CopyFrom(options)
    if format_of(scenario, options, keep) > 1 and 0 <= sent.solver < _MARK:
        sent.solver = options_pb2.Solver.ValueType(_MARK + (sent.solver or options_pb2.SOLVER_AUTO))
    return sent


def as_saved(plan: Plan) -> Plan:
    """Returns a plan in the form to write to a file, which older releases can still read.

    A plan of format version 1 or 2 loses its charges and deliveries, as the releases of those
    formats would refuse the two lists. Both can be worked out from the rest of the plan.
    """
    if plan.format_version > 2 or not (plan.charges or plan.deliveries):
        return plan
    saved = Plan()
    saved.CopyFrom(plan)
    del saved.charges[:], saved.deliveries[:]
    return saved


def unmark(options: SolveOptions) -> None:
    """Restores the solver that the user chose, in options that `marked` altered for sending.

    `marked` swaps the solver for its FORMAT_2 variant, so that an outdated server refuses the
    request.
    """
    if options.solver > _MARK and options.solver in options_pb2.Solver.values():
        options.solver = options_pb2.Solver.ValueType(options.solver - _MARK)


def _newest_field(message: Any) -> int:
    """Returns the format version that introduced the newest field that is set in a message."""
    newest, lasts = 1, _LAST_FIELDS.get(message.DESCRIPTOR.name)
    if lasts:
        for field, value in message.ListFields():
            newest = max(newest, 1 + sum(field.number > last for last in lasts))
            if field.message_type and not is_map(field):
                newest = max([newest, *map(_newest_field, value if field.is_repeated else [value])])
    return newest


def _rounds_a_flight(scenario: Scenario) -> bool:
    cluster_of = {node: cluster.name for cluster in scenario.clusters for node in cluster.nodes}
    return any(
        not route.flight_days.is_integer()
        and cluster_of.get(route.origin, 0) != cluster_of.get(route.destination, 1)
        for route in scenario.routes
    )
