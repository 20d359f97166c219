"""Why the flights that a plan must keep cannot be flown under the changed scenario."""

from copy import copy
from dataclasses import replace

from spacelane._common.dates import day_in_words
from spacelane._common.entries import demands_in, supplies_in
from spacelane._common.words import quantity
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Scenario
from spacelane_service.audit.replay import audit_flights
from spacelane_service.campaign.missions import repeats_before
from spacelane_service.deadline import Deadline
from spacelane_service.plan.trades import purchases
from spacelane_service.program.decisions import Choice
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import solve

_TRIAL_S = 10


def impossible_past(instance: Instance, deadline: Deadline) -> str | None:
    """Returns the reason and the remedy, or None if the past is not shown to be impossible."""
    campaign = instance.campaign
    flights = [f for f in instance.keep.flights if f.arrival_day < campaign.calendar.horizon_days]
    if lost := _lost_start(instance):
        return lost
    if not flights:
        return None
    plan = instance.blank_plan()
    plan.flights.extend(flights)
    built = {design.vehicle: design for design in instance.keep.designs}
    for vehicle in instance.scenario.vehicles:
        plan.designs.append(
            built.get(vehicle.name)
            or pb.Design(vehicle=vehicle.name, propulsion=vehicle.propulsion[0])
        )
    for flight in plan.flights:
        if (route := campaign.routes.get(flight.route)) and not route.within_cluster:
            flight.slot = route.slots[0]
        flight.running.clear()
        del flight.ages[:]
        for tanks in list(flight.own_tanks):
            if not (tanks.vehicle in campaign.vehicles and campaign.in_own_tanks(tanks.vehicle)):
                flight.own_tanks.remove(tanks)
    broken = (f"{v.place} breaks {v.rule}. {v.description}" for v in audit_flights(plan))
    reason = next(broken, None) or _missing_load(instance, flights, deadline)
    return reason and (
        f"What is kept is impossible under this scenario: {reason} "
        "Keep it until an earlier day, or let the change begin later."
    )


def _lost_start(instance: Instance) -> str | None:
    campaign = instance.campaign
    repeats = repeats_before(campaign, campaign.calendar.horizon_days)
    kept = {(each.mission, each.repeat): each.day for each in instance.keep.missions}
    for (name, repeat), day in kept.items():
        if name in campaign.missions and day not in [
            s.day for s in repeats.get((name, repeat), ())
        ]:
            return (
                f"{name} started on {day_in_words(instance.scenario.calendar, day)}, which this "
                "scenario does not allow. Widen its span, or keep until an earlier day."
            )
    for key, starts in repeats.items():
        is_over = starts[-1].day < instance.keep.until_day and key not in kept
        if is_over and campaign.missions[key[0]].skip_cost is None:
            last = day_in_words(instance.scenario.calendar, starts[-1].day)
            return (
                f"{key[0]} had to start by {last}, and in what is kept it did not. "
                "Give it a later by_day, or keep until an earlier day."
            )
    return None


def _missing_load(instance: Instance, flights: list[pb.Flight], deadline: Deadline) -> str | None:
    """Lets each kept flight borrow its load where it leaves, and finds the least that must be."""
    scenario = _free_of_charge(instance.scenario)
    own, lent = len(scenario.supplies), list[pb.Flight]()
    for flight in flights:
        for item, amount in sorted({**flight.load, **flight.vehicles}.items()):
            # A late loan is the cheaper, so that it is taken just where the lack shows.
            price = (2 - len(lent) / (len(lent) + 100)) / amount if amount else 0
            scenario.supplies.add(
                node=flight.origin, item=item, amount=amount, day=flight.day, cost=price
            )
            lent.append(flight)
    loose = instance.with_options(objective=None, objectives=(), limits=())
    loose = replace(
        loose,
        scenario=scenario,
        kept_choices=loose.kept_choices & ~Choice.PURCHASE & ~Choice.SHORTFALL,
    )
    program, best = loose.program, solve(loose, deadline.within(_TRIAL_S), gap=0.01).best
    taken = purchases(program.parts[0], scenario.calendar, best.values) if best else []
    for loan in (
        loan for loan in taken if loan.amount > 1e-6 * scenario.supplies[loan.supply].amount
    ):
        flight = lent[loan.supply - own]
        lacking = quantity(loan.amount, loan.item, program.problem.campaign.is_counted(loan.item))
        return (
            f"flight {flight.route}, {day_in_words(scenario.calendar, flight.day)}, leaves with "
            f"{lacking} more than can be at {flight.origin} by then."
        )
    return None


def _free_of_charge(original: Scenario) -> Scenario:
    """With the same event days, but nothing to deliver and nothing to pay."""
    scenario = copy(original)
    scenario.ClearField("economics")
    scenario.economics.SetInParent()
    for listed, field in (
        (scenario.routes, "cost"),
        (scenario.launchers, "cost"),
        (scenario.vehicles, "development_cost"),
    ):
        for entry in listed:
            entry.ClearField(field)  # type: ignore[arg-type]
    for _, supply in supplies_in(scenario):
        supply.ClearField("cost")
    for _, demand in demands_in(scenario):
        demand.amount = 0
    for mission in scenario.missions:
        mission.delay_cost = mission.skip_cost = 0
        for payment in (*mission.payments, *mission.income):
            payment.amount = 0
    return scenario
