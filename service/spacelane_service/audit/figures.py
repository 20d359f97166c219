"""Checks the figures that a plan reports against those that the audit recomputes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.audit.dates import check_date
from spacelane_service.audit.findings import Findings, place_of
from spacelane_service.audit.money import launch_price
from spacelane_service.audit.physics import Physics, Replayed
from spacelane_service.audit.timetable import Timetable

Flown = Sequence[tuple[pb.Flight, Replayed]]
Held = Sequence[tuple[pb.Stock, Replayed]]


def check_stack_figures(flights: Flown, stocks: Held, physics: Physics, findings: Findings) -> None:
    """Checks the masses, costs, days and dates reported for each flight and stock."""
    times = physics.times
    for flight, true in flights:
        place, route = place_of(flight), times.routes[flight.route]
        arrival_day = 0 if times.is_static else flight.day + times.calendar_days(flight)
        labels = (route.origin, route.destination, arrival_day)
        if (flight.origin, flight.destination, flight.arrival_day) != labels:
            findings.add(
                "figures", place, "Its origin, destination or arrival_day is not its route's."
            )
        findings.reported(place, "mass_kg", flight.mass_kg, true.mass_kg)
        findings.reported(
            place, "cost", flight.cost, true.route_cost + launch_price(flight, physics)
        )
        if (
            flight.HasField("flight_days")
            and (
                flight.delta_v_km_s,
                flight.flight_days,
            )
            != times.leg(flight)[:2]
        ):
            findings.add("figures", place, "Its delta_v_km_s or flight_days is not its window's.")
        check_date(
            place,
            flight.arrival_date,
            None if times.is_static else flight.arrival_day,
            times,
            findings,
        )
        _amounts(place, "burn_kg", flight.burn_kg, true.burn_kg, true.mass_kg, findings)
        _amounts(place, "upkeep_kg", flight.upkeep_kg, true.upkeep_kg, true.mass_kg, findings)
    stacks: list[tuple[pb.Flight | pb.Stock, Replayed]] = [*flights, *stocks]
    for stack, true in stacks:
        is_lost = isinstance(stack, pb.Flight) and stack.lost
        arrives = {} if is_lost else true.all_arriving
        _amounts(place_of(stack), "arriving", stack.arriving, arrives, true.mass_kg, findings)
        check_date(
            place_of(stack), stack.date, None if times.is_static else stack.day, times, findings
        )
        for tanks, arriving in zip(stack.own_tanks, true.own_arriving, strict=True):
            what = f"own_tanks.{tanks.vehicle}.arriving"
            _amounts(
                place_of(stack),
                what,
                tanks.arriving,
                {} if is_lost else arriving,
                true.mass_kg,
                findings,
            )
        if (stack.repeats, stack.phase) != (times.repeats(stack.day), _phase(stack, times)):
            findings.add("figures", place_of(stack), "Its repeats or phase does not fit its day.")


def check_launch_figures(
    plan: pb.Plan,
    flights: Flown,
    unit_mass_kg: Mapping[str, float],
    times: Timetable,
    findings: Findings,
) -> None:
    """Checks a plan's reported launch count and launch mass, with its breakdowns."""
    by_phase_kg: dict[int, float] = defaultdict(float)
    by_item_kg: dict[str, float] = defaultdict(float)
    for flight, true in flights:
        if times.routes[flight.route].launch:
            repeats = times.repeats(flight.day)
            by_phase_kg[_phase(flight, times)] += true.mass_kg * repeats
            for name, amount in (*flight.load.items(), *flight.vehicles.items()):
                by_item_kg[name] += amount * unit_mass_kg[name] * repeats
    launches = sum(flight.launches * times.repeats(flight.day) for flight, _ in flights)
    imleo_kg = sum(by_phase_kg.values())
    for what, given, true_figure in (
        ("launch_count", plan.launch_count, min(launches, 2**31 - 1)),
        ("imleo_kg", plan.imleo_kg, imleo_kg),
        ("imleo.per_mission_kg", plan.imleo.per_mission_kg, imleo_kg / times.cycles),
        ("imleo.setup_kg", plan.imleo.setup_kg, by_phase_kg[pb.PHASE_SETUP]),
        ("imleo.per_cycle_kg", plan.imleo.per_cycle_kg, by_phase_kg[pb.PHASE_CYCLE] / times.cycles),
    ):
        findings.reported("totals", what, given, true_figure)
    _amounts("totals", "imleo.by_item_kg", plan.imleo.by_item_kg, by_item_kg, imleo_kg, findings)


def check_process_figures(
    plan: pb.Plan, flights: Flown, stocks: Held, times: Timetable, findings: Findings
) -> None:
    """Checks the masses that a plan says each process made and used."""
    units: dict[tuple[str, str, int], float] = defaultdict(float)
    stacks: list[tuple[pb.Flight | pb.Stock, Replayed]] = [*flights, *stocks]
    for stack, true in stacks:
        node = stack.node if isinstance(stack, pb.Stock) else ""
        for name, amount in true.process_units.items():
            units[name, node, _phase(stack, times)] += amount * times.repeats(stack.day)
    heaviest_kg = max((true.mass_kg for _, true in stacks), default=0) + plan.imleo_kg
    given = {(total.process, total.node, int(total.phase)): total for total in plan.processes}
    processes = {process.name: process for process in plan.scenario.processes}
    for key in sorted({*units, *given}):
        total, place = (
            given.get(key, pb.ProcessTotal()),
            f"process {key[0]} at {key[1] or 'flight'}",
        )
        if (process := processes.get(key[0])) is None:
            findings.add("figures", place, "The scenario has no such process.")
            continue
        for what, figures, per_unit in (
            ("made_kg", total.made_kg, process.outputs),
            ("used_kg", total.used_kg, process.inputs),
        ):
            true_kg = {name: kg * units[key] for name, kg in per_unit.items()}
            _amounts(place, what, figures, true_kg, heaviest_kg, findings)


def check_claims(plan: pb.Plan, times: Timetable, findings: Findings) -> None:
    """Checks that a plan's bound, gap, status and `flyable` flag are consistent.

    The audit cannot prove the bound again, so it checks only that the claims add up.
    """
    gap = (plan.objective - plan.bound) / plan.objective if plan.objective > 0 else 0.0
    if not (0 <= plan.bound <= plan.objective and abs(plan.gap - gap) <= 1e-9):
        findings.add("claims", "totals", "Its bound or gap does not fit its objective.")
    elif plan.status == pb.STATUS_OPTIMAL and gap > plan.options.gap + 1e-12:
        text = f"It is called optimal, but its gap of {gap:.4%} is over {plan.options.gap:.4%}."
        findings.add("claims", "status", text)
    if plan.flyable and (times.is_static or times.is_cycle_alone):
        findings.add("claims", "flyable", "This model gives only a bound, which cannot be flown.")


def _phase(stack: pb.Flight | pb.Stock, times: Timetable) -> int:
    if times.is_static:
        return pb.PHASE_UNSPECIFIED
    return pb.PHASE_SETUP if stack.day < times.setup_days else pb.PHASE_CYCLE


def _amounts(
    place: str,
    what: str,
    given: Mapping[str, float],
    true: Mapping[str, float],
    scale: float,
    findings: Findings,
) -> None:
    for name in sorted({*given, *true}):
        findings.reported(place, f"{what}.{name}", given.get(name, 0), true.get(name, 0), scale)
