"""Explains why the flights that a re-plan must keep are impossible under a changed scenario."""

from copy import copy
from dataclasses import replace

import numpy as np

from spacelane._common.dates import day_in_words
from spacelane._common.tours import upsets_of
from spacelane._common.unrolling import order_day
from spacelane._common.words import quantity
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.options_pb2 import SolveOptions
from spacelane_service.audit.replay import audit_flights
from spacelane_service.campaign.missions import repeats_before
from spacelane_service.deadline import Deadline
from spacelane_service.plan.decisions import kept_flights, lost_orders
from spacelane_service.plan.write import written_design
from spacelane_service.program.decisions import Choice
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import solve_program

_TRIAL_S = 10
# Whatever is still to come in a recovery can give way, so only its past can leave it with no plan.
_PAST_FAILS = "what was flown and bought before the upset misses a demand or breaks a budget."


def impossible_past(instance: Instance, deadline: Deadline) -> str | None:
    """Returns a message on why a re-plan cannot keep the earlier plan's beginning, or None.

    A re-plan keeps the earlier plan's flights and mission starts up to some day. The message names
    one that the changed scenario makes impossible, and gives the remedy. None means that no such
    conflict was found.
    """
    campaign = instance.campaign
    flights = kept_flights(instance.keep, instance.problem.network)
    if lost := _lost_start(instance) or _lost_order(instance) or _lost_day(instance, flights):
        return lost
    is_recovery = instance.keep.HasField("upset")
    if not (flights or is_recovery):
        return None
    plan = instance.blank_plan()
    plan.flights.extend(flights)
    if is_recovery:
        plan.missions.extend(instance.keep.missions)
        plan.recovery.upsets.extend(upsets_of(instance.keep))
    built = {design.vehicle: design for design in instance.keep.designs}
    for vehicle in instance.scenario.vehicles:
        design = pb.Design(vehicle=vehicle.name, propulsion=vehicle.propulsion[0])
        if (own := campaign.vehicles.get(vehicle.name)) and own.is_fixed:
            design = written_design(campaign, vehicle.name, own.only_design)
        plan.designs.append(built.get(vehicle.name) or design)
    for flight in plan.flights:
        if (route := campaign.routes.get(flight.route)) and not route.within_cluster:
            flight.slot = route.slots[0]
        flight.running.clear()
        for tanks in list(flight.own_tanks):
            if not (tanks.vehicle in campaign.vehicles and campaign.in_own_tanks(tanks.vehicle)):
                flight.own_tanks.remove(tanks)
    broken = (f"{v.place} breaks {v.rule}. {v.description}" for v in audit_flights(plan))
    reason = (
        next(broken, None)
        or _worn_out(instance, flights)
        or _missing_load(instance, flights, deadline)
        or (_PAST_FAILS if is_recovery else None)
    )
    remedy = "Let the news come earlier" if is_recovery else "Keep it until an earlier day"
    return reason and (
        f"What is kept is impossible under this scenario: {reason} "
        f"{remedy}, or let the change begin later."
    )


def _lost_order(instance: Instance) -> str | None:
    """Returns a message naming the first kept order that the scenario no longer offers."""
    if not (lost := lost_orders(instance.keep, instance.program.parts[0])):
        return None
    first = min(lost, key=order_day)
    what = quantity(first.amount, first.item, instance.campaign.is_counted(first.item))
    return (
        f"The plan ordered {what} on {instance.campaign.day_in_words(order_day(first))}, and this "
        "scenario has no such order on that day. To make it come earlier or later, change its "
        "supply's day and lead_days by the same amount. Otherwise keep until an earlier day."
    )


def _lost_day(instance: Instance, flights: list[pb.Flight]) -> str | None:
    """Returns a message naming the first kept flight whose day is no longer an event day."""
    campaign, days = instance.campaign, {vertex[:2] for vertex in instance.problem.network.vertices}
    for flight in flights:
        route = campaign.routes.get(flight.route)
        is_free = route and route.within_cluster and not route.windows
        if is_free and (flight.origin, flight.day) not in days:
            return (
                f"Flight {flight.route} left on {campaign.day_in_words(flight.day)}, which is no "
                "longer an event day. A change to a turnaround_days or to step_days moves those. "
                "Choose a value that divides the old one, or give the route windows."
            )
    return None


def _worn_out(instance: Instance, flights: list[pb.Flight]) -> str | None:
    """Returns a message naming the first kept flight with a batch that can no longer make it."""
    batches = instance.problem.network.batches
    for flight, cohort in ((f, each) for f in flights for each in f.ages):
        if cohort.vehicle in batches and cohort.HasField("batch_day"):
            alive = batches[cohort.vehicle].alive(flight.day, flight.arrival_day)
            if cohort.batch_day not in alive:
                when = instance.campaign.day_in_words
                return (
                    f"flight {flight.route}, {when(flight.day)}, has the {cohort.vehicle} of "
                    f"{when(cohort.batch_day)}, which is past its life or is no longer supplied."
                )
    return None


def _lost_start(instance: Instance) -> str | None:
    """Returns a message if the mission starts copied from an earlier plan break the scenario.

    Either a mission started on a day that is no longer allowed, or a required mission had not
    started by its last allowed day. Otherwise the result is None.
    """
    campaign = instance.campaign
    if campaign.recovery:
        stuck = (x for x in campaign.recovery.ways.values() if not (x.starts or x.may_skip))
        return next(
            (
                f"{each.past.mission} started on {campaign.day_in_words(each.past.day)}, which "
                "this scenario does not allow. Let the news come before that day."
                for each in stuck
                if each.past
            ),
            None,
        )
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
    """Returns a message naming the first flight whose load cannot reach its origin in time.

    `flights` are those that a re-plan must keep. The check offers each flight an extra supply of
    its load, and solves for the least use of these supplies. It returns None if it finds no
    shortage.
    """
    scenario, own = copy(instance.scenario), len(instance.scenario.supplies)
    loans = [(f, *each) for f in flights for each in sorted({**f.load, **f.vehicles}.items())]
    for flight, item, amount in loans:
        scenario.supplies.add(node=flight.origin, item=item, amount=amount, day=flight.day, cost=0)
    but_trades = instance.kept_choices & ~(Choice.PURCHASE | Choice.SHORTFALL | Choice.BATCH)
    loose = replace(instance, scenario=scenario, kept_choices=but_trades, elastic=True)
    program = loose.waiving("budget", "order", "measure", "limit").program
    lent = [t for t in program.parts[0].purchases if own <= t.number < own + len(loans)]
    prices = np.zeros(program.milp.width)
    for at, trade in enumerate(lent):  # Later loans cost less, so the flight that is short borrows.
        prices[trade.columns] = (2 - at / (at + 100)) / loans[trade.number - own][2]
    borrowing = replace(program, milp=replace(program.milp, objective=prices))
    options = SolveOptions(gap=0.01, threads=instance.options.threads)
    best = solve_program(borrowing, options, deadline.within(_TRIAL_S), confirms=False).best
    for trade in sorted(lent, key=lambda trade: trade.days):
        flight, item, amount = loans[trade.number - own]
        if best and (taken := float(best.values[trade.columns].sum())) > 1e-6 * amount:
            lacking = quantity(taken, item, instance.campaign.is_counted(item))
            return (
                f"flight {flight.route}, {day_in_words(scenario.calendar, flight.day)}, leaves "
                f"with {lacking} more than can be at {flight.origin} by then."
            )
    return None
