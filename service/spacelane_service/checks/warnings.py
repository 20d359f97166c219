"""Warns of what is valid in a scenario, but is probably not what its author meant."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from spacelane._common.paths import entries, quoted
from spacelane._common.words import figure, in_series
from spacelane.v1 import scenario_pb2 as pb
from spacelane.v1.plan_pb2 import Fault as FaultMessage
from spacelane_service.campaign.legs import figures_of
from spacelane_service.campaign.model import Campaign
from spacelane_service.campaign.reach import days_from
from spacelane_service.checks.calendar_warnings import cut_budgets, unreachable_rates
from spacelane_service.checks.faults import Fault
from spacelane_service.checks.launchers import idle_launchers
from spacelane_service.checks.limits import MAX_FAULTS
from spacelane_service.checks.mission_warnings import mission_warnings
from spacelane_service.checks.money import prices_in
from spacelane_service.physics.rocket import burn_fraction

_FAST_LOSS = 0.01
_HEAVY_UPKEEP = 0.5
_WIDE_MARGIN = 0.5
_ALL_PROPELLANT = 0.99
_LONG_HOP_DAYS = 30
_FAR_SMALLER = 1 / 200  # A mass in tonnes that is read as kg is about a thousandth of its fellows.
_MOST_TONNES = 300
_MOST_REPEATED = 2


def find_warnings(scenario: pb.Scenario, campaign: Campaign) -> list[FaultMessage]:
    """Returns warnings of likely mistakes in a valid scenario, each with its field's path."""
    found = [
        warning
        for find in (
            _free_lunches,
            _slips,
            _tonnes_as_kg,
            _idle_things,
            _idle_hardware,
            idle_launchers,
            _idle_times,
            mission_warnings,
            unreachable_rates,
            cut_budgets,
        )
        for warning in find(scenario, campaign)
    ]
    merged = [*_merged(found)][:MAX_FAULTS]
    return [FaultMessage(field=path, description=text) for path, text in merged]


def _merged(warnings: Iterable[Fault]) -> Iterator[Fault]:
    """Yields the warnings, merging those with the same text about many fields into one."""
    paths_by_text: dict[str, list[str]] = defaultdict(list)
    for path, text in warnings:
        paths_by_text[text].append(path)
    for text, paths in paths_by_text.items():
        if len(paths) > _MOST_REPEATED:
            yield paths[0], f"{text} The same goes for {in_series(paths[1:])}."
        else:
            yield from ((path, text) for path in paths)


def _free_lunches(scenario: pb.Scenario, campaign: Campaign) -> Iterator[Fault]:
    routes = campaign.routes.values()
    if not campaign.all_demands and not campaign.missions:
        yield "demands", "Nothing is demanded, so the best plan is to do nothing. Add a demand."
    prices = [
        *(price for r in routes for price in (r.cost_per_kg, *r.cost_per_item.values())),
        *(getattr(entry, field) for _, entry, field in prices_in(scenario)),
    ]
    if not any(prices) and scenario.HasField("economics"):
        yield "economics", "Nothing has a price, so every plan is free. Give launches a cost."
    elif not any(prices):
        remedy = "Mark the route from Earth with `launch: true`, or give routes a cost."
        yield (
            "routes",
            f"No launch route or other route costs anything, so every plan is free. {remedy}",
        )
    free = {s.item: s.node.name for s in campaign.supplies if s.amount == math.inf and not s.price}
    for (path, _), process in zip(
        entries("processes", scenario.processes), campaign.processes, strict=True
    ):
        made, used = process.made_kg_per_day, process.used_kg_per_day
        if sum(made.values()) <= sum(used.values()):
            continue
        if sum(made.values()) > 1 and not campaign.is_counted(process.driver):
            yield (
                f"{path}.rate",
                f"Each kg of its driver makes {sum(made.values()):.3g} kg a day. Check per_days, "
                "and the outputs, which multiply the rate and are not normalised.",
            )
        if made.get(process.driver, 0) > used.get(process.driver, 0):
            yield (
                path,
                "It makes its own driver, so mass grows from nothing for free. Check its outputs.",
            )
        elif campaign.commodities[process.driver].unit_mass_kg == 0:
            yield (
                path,
                "Its driver weighs nothing, so it makes mass for free. Give the driver a mass.",
            )
        elif free.get(process.driver) in process.nodes:
            yield (
                path,
                "Its driver is unlimited where it runs, so it makes mass for free. Limit it.",
            )
        elif not process.nodes:
            yield (
                path,
                "It makes mass from nothing, even in flight. Give it nodes to run at, or inputs.",
            )


def _slips(scenario: pb.Scenario, campaign: Campaign) -> Iterator[Fault]:
    def percent(value: float) -> str:
        meaning = f"{value:g} is a fraction, and means {value * 100:g}%."
        return f"{meaning} For {value:g}%, write `{value:g} %`."

    for path, commodity in entries("commodities", scenario.commodities):
        if commodity.loss_per_day >= _FAST_LOSS:
            yield f"{path}.loss_per_day", percent(commodity.loss_per_day)
    for path, vehicle in entries("vehicles", scenario.vehicles):
        if vehicle.upkeep.dry_mass_fraction >= _HEAVY_UPKEEP:
            yield f"{path}.upkeep.dry_mass_fraction", percent(vehicle.upkeep.dry_mass_fraction)
    for name in ("delta_v_fraction", "dry_mass_fraction", "reserve_fraction"):
        if getattr(scenario.margins, name) > _WIDE_MARGIN:
            yield f"margins.{name}", percent(getattr(scenario.margins, name))
    if scenario.economics.discount_rate >= 1:
        yield "economics.discount_rate", percent(scenario.economics.discount_rate)
    if scenario.economics.inflation_rate >= 1:
        yield "economics.inflation_rate", percent(scenario.economics.inflation_rate)
    limited = {route for capacity in campaign.capacities for route in capacity.routes}
    best_isp_s = max((system.isp_s for system in scenario.propulsion), default=0)
    for path, route in entries("routes", scenario.routes):
        known = campaign.routes[route.name]
        delta_v = max(figures_of(route, window)[0] for window in route.windows or [pb.Window()])
        is_priced = route.launch or route.HasField("cost") or route.name in limited
        if not (delta_v or is_priced or campaign.limits_cargo or known.entry or known.aerocapture):
            text = "It has no delta-v, so cargo flies it for free, with no vehicle. Give it one."
            yield f"{path}.delta_v_km_s", f"{text} If that is meant, add `cost: {{}}`."
        if known.within_cluster and route.flight_days > _LONG_HOP_DAYS:
            text = "Inside a cluster this takes no calendar time. Put its ends in two clusters."
            yield f"{path}.flight_days", text
        if best_isp_s and burn_fraction(delta_v, best_isp_s) > _ALL_PROPELLANT:
            yield (
                f"{path}.delta_v_km_s",
                f"{delta_v:g} km/s burns over 99% of a stack. For m/s, write `{delta_v:g} m/s`.",
            )


def _tonnes_as_kg(scenario: pb.Scenario, campaign: Campaign) -> Iterator[Fault]:
    masses: list[tuple[str, float, float, str]] = []
    for path, vehicle in entries("vehicles", scenario.vehicles):
        dry_kg, tank_kg = vehicle.fixed.dry_mass_kg, vehicle.fixed.propellant_kg
        masses += [(f"{path}.fixed.dry_mass_kg", dry_kg, tank_kg, "its propellant")]
        masses += [(f"{path}.fixed.propellant_kg", tank_kg, dry_kg, "its dry mass")]
    lightest_kg = min((vehicle.lightest_kg for vehicle in campaign.vehicles.values()), default=0)
    for path, launcher in entries("launchers", scenario.launchers):
        most_kg = max(launcher.capacity_kg.values(), default=0)
        masses += [(f"{path}.capacity_kg", most_kg, lightest_kg, "the lightest vehicle")]
    for path, kg, other_kg, other in masses:
        if 0 < kg < min(_FAR_SMALLER * other_kg, _MOST_TONNES):
            text = f"{kg:g} kg is very little beside {other}, of {figure(other_kg)} kg."
            yield path, f"{text} For tonnes, write `{kg:g} t`."


def _idle_things(scenario: pb.Scenario, campaign: Campaign) -> Iterator[Fault]:
    supplied = {supply.item for supply in campaign.all_supplies if supply.amount}
    for path, vehicle in entries("vehicles", scenario.vehicles):
        if vehicle.name not in supplied:
            yield path, f"{quoted(vehicle.name)} is never supplied, so it is unused. Add a supply."
    reached = days_from(campaign, {supply.node.name: 0 for supply in campaign.all_supplies})
    for path, node in entries("nodes", scenario.nodes):
        if node.name not in reached:
            yield path, f"{quoted(node.name)} is unreachable from any supply. Add a route to it."
    for (path, _), route in zip(
        entries("routes", scenario.routes), campaign.routes.values(), strict=True
    ):
        if not route.slots:
            yield (
                path,
                "It is inward, and its cluster has one sweep (an outward pass), so it never "
                "flies. Set the cluster's sweeps to 2.",
            )


def _idle_hardware(scenario: pb.Scenario, campaign: Campaign) -> Iterator[Fault]:
    engines = {s for v in campaign.vehicles.values() if not v.tank_only for s in v.sizings}
    for path, vehicle in entries("vehicles", scenario.vehicles):
        if vehicle.tank_only and engines.isdisjoint(vehicle.propulsion):
            yield f"{path}.tank_only", "No vehicle of its system has an engine. Add one."
    for path, listed in entries("routes", scenario.routes):
        route = campaign.routes[listed.name]
        if route.delta_v_km_s and scenario.propulsion and not route.systems:
            text = "Low thrust never burns inside a cluster, so nothing can fly it."
            yield path, f"{text} Put its ends in two clusters."
    for path, capacity in entries("capacities", scenario.capacities):
        # A capacity with only_at and no provider is the way to forbid something at those places.
        if not (any(capacity.provided_by.values()) or capacity.at_node or capacity.only_at):
            yield path, "Nothing provides it, so nothing can use it. Give provided_by or at_node."


def _idle_times(scenario: pb.Scenario, campaign: Campaign) -> Iterator[Fault]:
    calendar = campaign.calendar
    last = calendar.horizon_days - 1
    outside = f"It is outside the horizon, which ends with day {last}, so it is ignored."
    remedy = "Move it earlier, or lengthen the calendar."
    if scenario.calendar.cycles > 1 and not calendar.period_days:
        yield "calendar.cycles", "Without period_days there are no cycles. Give period_days."
    for (path, listed), route in zip(
        entries("routes", scenario.routes), campaign.routes.values(), strict=True
    ):
        for at, window in entries(f"{path}.windows", listed.windows):
            if window.day > last:
                yield f"{at}.day", f"{outside} {remedy}"
            elif not route.within_cluster and window.day + figures_of(listed, window)[1] > last:
                yield (
                    f"{at}.day",
                    f"Its flight would arrive past the horizon's last day, {last}. {remedy}",
                )
            if window.open_days and not calendar.step_days:
                yield (
                    f"{at}.open_days",
                    "This adds no departure days without a grid of days. Set calendar.step_days.",
                )
    for path, supply in entries("supplies", scenario.supplies):
        if supply.day > last:
            yield f"{path}.day", f"{outside} {remedy}"
        if supply.unlimited and supply.every_days and not supply.HasField("day"):
            yield (
                f"{path}.every_days",
                "This is ignored: an unlimited supply with no day is always there. Give it a day.",
            )
    for path, demand in entries("demands", scenario.demands):
        if demand.day > last:
            yield f"{path}.day", f"{outside} {remedy}"
