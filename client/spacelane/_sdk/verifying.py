"""Asks a server to audit one plan, or a hedge, which has a plan for each possible future."""

import warnings

from spacelane._base.errors import invalid
from spacelane._common.formats import as_saved, marked
from spacelane._rpc.connection import Connection, check_size
from spacelane._rpc.errors import OutdatedServerError
from spacelane.v1 import solver_pb2 as pb
from spacelane.v1.hedge_pb2 import FutureOutcome, Hedge
from spacelane.v1.plan_pb2 import Plan


def verify_plan(connection: Connection, plan: Plan) -> list[pb.Violation]:
    """Returns the rules that a plan breaks, as a server's audit finds them."""
    return list(_verify(connection, pb.VerifyPlanRequest(plan=plan)).violations)


def verify_hedge(connection: Connection, hedge: Hedge) -> list[pb.Violation]:
    """Has a server audit a hedge, which has a plan per possible future, and returns the violations.

    The first future's plan is checked with the hedge's totals. Every other plan is checked against
    the first, as they must agree until the day on which the true future becomes known.
    """
    if not hedge.futures or not all(future.HasField("plan") for future in hedge.futures):
        raise invalid("", "This hedge has no plans, so there is nothing to verify.")
    found = []
    for index, future in enumerate(hedge.futures):
        request = pb.VerifyPlanRequest(plan=future.plan, known_day=hedge.known_day)
        if index:
            request.other_future.CopyFrom(hedge.futures[0].plan)
        else:
            request.hedge.CopyFrom(_totals(hedge))
        reply = _verify(connection, request)
        if not (index or reply.hedge_checked):
            warnings.warn("This server does not check a hedge's totals. Upgrade it.", stacklevel=3)
        for violation in reply.violations:
            if violation.place != "hedge":
                violation.place = f"future {future.name}: {violation.place}"
            found.append(violation)
    return found


def _totals(hedge: Hedge) -> Hedge:
    """Returns a copy of a hedge, cut down to the figures needed to check its expected cost.

    A hedge has a plan for each possible future. The copy keeps each future's probability and
    objective value.
    """
    return Hedge(
        status=hedge.status,
        objective=hedge.objective,
        bound=hedge.bound,
        options=hedge.options,
        futures=[
            FutureOutcome(probability=each.probability, plan=Plan(objective=each.plan.objective))
            for each in hedge.futures
        ],
    )


def _verify(connection: Connection, request: pb.VerifyPlanRequest) -> pb.VerifyPlanResponse:
    """Asks a server to audit a plan, and returns the server's response.

    If the server is too old for the request, it is sent again without the plan's charges and
    deliveries.
    """
    plan = request.plan
    plan.options.CopyFrom(marked(plan.scenario, plan.options, plan.keep))
    check_size(request)
    try:
        return connection.call(lambda at, md: at.stub.VerifyPlan(request, metadata=md))
    except OutdatedServerError:
        if as_saved(plan) is plan:
            raise
    # An older server can still audit all that a file of the plan would hold.
    plan.CopyFrom(as_saved(plan))
    if request.HasField("other_future"):
        request.other_future.CopyFrom(as_saved(request.other_future))
    return connection.call(lambda at, md: at.stub.VerifyPlan(request, metadata=md))
