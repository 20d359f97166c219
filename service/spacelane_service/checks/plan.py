"""Checks a plan that a caller sends to be verified, or to be the starting point of a solve."""

from spacelane._common.formats import NEWEST_FORMAT
from spacelane._common.paths import entries
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.checks.faults import Faults, InvalidRequestError, Range
from spacelane_service.checks.futures import check_keep
from spacelane_service.checks.request import check_request
from spacelane_service.checks.unknown import check_known

_AMOUNT = Range(0, 1e15)
_COUNT = Range(0, 1e9)


def check_verifiable(plan: pb.Plan) -> None:
    """Raises InvalidRequestError if a plan lacks what an audit needs, such as a valid scenario."""
    faults = Faults()
    _check_version("", plan, faults)
    faults.raise_any()
    check_known("", plan, faults)
    if plan.status in (pb.STATUS_INFEASIBLE, pb.STATUS_NO_PLAN_FOUND):
        faults.add("status", "This solve found no plan, so there is nothing to verify.")
    if not plan.HasField("scenario"):
        faults.add("scenario", "This is missing. Verify a plan that `spacelane solve -o` saved.")
    elif not plan.options.model:
        faults.add("options.model", "This is missing. Name the model that the plan is for.")
    faults.raise_any()
    try:
        check_request(plan.scenario, plan.options, plan.keep.HasField("upset"))
    except InvalidRequestError as error:
        raise InvalidRequestError(
            [
                (at if at.startswith("options") else f"scenario.{at}", text)
                for at, text in error.faults
            ]
        ) from None
    check_keep(plan.keep, plan.scenario, plan.options.model)


def check_start(plan: pb.Plan) -> None:
    """Raises InvalidRequestError if a warm-start plan is too new or has numbers out of range.

    The plan need not be flyable, but its numbers are passed to a solver.
    """
    faults = Faults()
    _check_version("start.", plan, faults)
    for path, design in entries("start.designs", plan.designs):
        for name in ("dry_mass_kg", "propellant_kg", "payload_kg"):
            faults.number(path, design, name, _AMOUNT)
    stacks: list[tuple[str, pb.Flight | pb.Stock]] = [
        *entries("start.flights", plan.flights),
        *entries("start.stocks", plan.stocks),
    ]
    for path, stack in stacks:
        for name, amount in stack.load.items():
            faults.in_range(f"{path}.load.{name}", amount, _AMOUNT)
        for name, count in stack.vehicles.items():
            faults.in_range(f"{path}.vehicles.{name}", count, _COUNT)
    faults.raise_any()


def _check_version(prefix: str, plan: pb.Plan, faults: Faults) -> None:
    if plan.format_version > NEWEST_FORMAT:
        faults.add(
            f"{prefix}format_version", "A later release saved this plan. Upgrade the server."
        )
