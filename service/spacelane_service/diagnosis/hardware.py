"""Proposes changes to the hardware of an infeasible scenario.

They concern launchers, vehicles' flight limits, refuelling, and what may fly on each route.
"""

from collections.abc import Iterator

from spacelane._common.paths import entries
from spacelane.v1 import plan_pb2
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.easings import easings
from spacelane_service.checks.limits import MAX_LIFE_FLIGHTS
from spacelane_service.diagnosis.changes import Change, Ladder, Trouble, counts_above


def more_launches(trouble: Trouble) -> Iterator[Ladder]:
    """Yields, for each launcher, a list of changes that raise its launch rate."""
    for path, launcher in entries("launchers", trouble.scenario.launchers):
        span = f"{launcher.per_days} days" if launcher.per_days > 1 else "a day"
        yield [
            Change(
                f"allow {count} launches of {launcher.name} in {span} "
                f"instead of {launcher.max_launches}",
                f"{path}.max_launches",
                count,
                f"{launcher.name} flies too rarely",
                size=count / max(launcher.max_launches, 0.5) - 1,
            )
            for count in counts_above(launcher.max_launches)[: launcher.max_launches + 10]
        ]


def earlier_launchers(trouble: Trouble) -> Iterator[Ladder]:
    """Yields, for each launcher with a first day, a list of changes that make that day earlier."""
    for path, launcher in entries("launchers", trouble.scenario.launchers):
        if launcher.first_day:
            yield [
                Change(
                    f"have {launcher.name} ready on day {day} instead of day {launcher.first_day}",
                    f"{path}.first_day",
                    day,
                    f"{launcher.name} is ready too late",
                )
                for day in range(launcher.first_day - 1, -1, -1)[
                    :: 1 + launcher.first_day // 10_000
                ]
            ]


def longer_lives(trouble: Trouble) -> Iterator[Ladder]:
    """Yields, for each vehicle type with a limited life, changes that let it fly more times."""
    for path, vehicle in entries("vehicles", trouble.scenario.vehicles):
        if now := vehicle.life.flights:
            yield [
                Change(
                    f"let {vehicle.name} last {count} flights instead of {now}",
                    f"{path}.life.flights",
                    count,
                    f"{vehicle.name} wears out too soon",
                    size=count / now - 1,
                )
                for count in range(now + 1, min(3 * now + 4, MAX_LIFE_FLIGHTS + 1))
            ]


def more_refuelling(trouble: Trouble) -> Iterator[Ladder]:
    """Yields changes that each let a vehicle type with `refuels_at` refuel at one more node."""
    for path, vehicle in entries("vehicles", trouble.scenario.vehicles):
        for node in trouble.campaign.nodes:
            if vehicle.refuels_at and node not in vehicle.refuels_at:
                words, cause = (
                    f"let {vehicle.name} refuel at {node}",
                    f"{vehicle.name} cannot refuel",
                )
                yield [Change(words, f"{path}.refuels_at.+", node, cause)]


def more_access(trouble: Trouble) -> Iterator[Ladder]:
    """Yields changes that let barred items use a route, a propulsion system or a launcher.

    A restriction is lifted only if it bars an item whose demand is unmet, bars every vehicle from a
    route, or leaves an item with no launcher. Others are there for physical reasons.
    """
    campaign, short = trouble.campaign, {short.item for short in trouble.shortfalls}
    listed: list[tuple[str, pb.Commodity | pb.Vehicle]] = [
        *entries("commodities", trouble.scenario.commodities),
        *entries("vehicles", trouble.scenario.vehicles),
    ]
    for path, item in listed:
        barred = [route for route in campaign.routes.values() if item.name in route.barred]
        if item.name not in short:
            barred = [r for r in barred if r.delta_v_km_s and campaign.vehicles.keys() <= r.barred]
        if names := [route.name for route in barred]:
            words, cause = (
                f"let {item.name} fly on {', '.join(names)}",
                f"{item.name} is barred from a route",
            )
            if item.only_on:
                yield [Change(words, f"{path}.only_on", [*item.only_on, *names], cause)]
            else:
                rest = [name for name in item.never_on if name not in names]
                yield [Change(words, f"{path}.never_on", rest, cause)]
    for path, system in entries("propulsion", trouble.scenario.propulsion):
        if left := sorted(short - campaign.propulsion[system.name].carries):
            words, cause = (
                f"let {system.name} carry {', '.join(left)}",
                f"{system.name} does not carry what is demanded",
            )
            yield [Change(words, f"{path}.carries", [*system.carries, *left], cause)]
    for path, launcher in entries("launchers", trouble.scenario.launchers):
        if left := [
            i for i in campaign.items if not any(i in each.carries for each in campaign.launchers)
        ]:
            words = f"let {launcher.name} carry {', '.join(left)}"
            yield [
                Change(
                    words,
                    f"{path}.carries",
                    [*launcher.carries, *left],
                    "some items have no launcher that may carry them",
                )
            ]


def eased_rules(trouble: Trouble, kind: plan_pb2.CureKind.ValueType) -> Iterator[Ladder]:
    """Yields changes of one kind that ease a turnaround, an outage, a life in days or the like."""
    for each in easings(trouble.scenario, trouble.is_periodic):
        if each.cure == kind and (kind != plan_pb2.CURE_KIND_PRICES or trouble.campaign.budgets):
            yield [
                Change(s.words, each.field, s.value, each.cause, size=s.size) for s in each.steps
            ]
