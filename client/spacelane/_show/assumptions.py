"""Puts into words the inputs and options that a plan takes as given."""

from collections.abc import Iterator, Sequence

from spacelane._common.dates import date_of, day_in_words
from spacelane._common.measure_words import measure_in_words
from spacelane._common.recurrence import Recurrence, Recurring
from spacelane._common.unrolling import horizon_days
from spacelane._common.words import figure, in_series
from spacelane._history.roles import counted_items
from spacelane._show import phrases
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import (
    Budget,
    Calendar,
    Demand,
    Launcher,
    Mission,
    Payment,
    Process,
    Route,
    Supply,
    Vehicle,
)

_MODELS = {
    options_pb2.MODEL_PARTIALLY_PERIODIC: "a setup, then one cycle that repeats",
    options_pb2.MODEL_TIME_EXPANDED: "the whole campaign is planned",
    options_pb2.MODEL_STATIC: "time is summed out, for a lower bound",
    options_pb2.MODEL_FULLY_PERIODIC: "the cycle alone, for a lower bound",
}
_MOST_LISTED = 100
_SMALL_PRICE = 0.001  # for a kg


def assumptions(plan: pb.Plan) -> Iterator[tuple[str, str]]:
    """Yields a heading and a description for each of a plan's assumptions, such as its margins."""
    scenario, options = plan.scenario, plan.options
    model = f"{phrases.model_name(plan)}: {_MODELS.get(options.model, 'unknown')}"
    yield "Model", model if options.model == options_pb2.MODEL_STATIC else f"{model}, {_grid(plan)}"
    goal = ", then ".join(map(measure_in_words, phrases.minimised(plan)))
    limit = f", or for {options.time_limit_s:,g} s" if options.HasField("time_limit_s") else ""
    yield "Minimises", f"{goal}, to within {100 * options.gap:g}% of the best{limit}"
    yield "Calendar", _calendar(scenario.calendar)
    margins = {
        "on every \u0394v": scenario.margins.delta_v_fraction,
        "on every dry mass": scenario.margins.dry_mass_fraction,
        "of each burn kept in reserve": scenario.margins.reserve_fraction,
    }
    yield "Margins", "; ".join(f"{100 * x:g}% {on}" for on, x in margins.items() if x) or "none"
    if scenario.HasField("economics"):
        currency, rate = scenario.economics.currency, scenario.economics.discount_rate
        discount = f"discounted to day 0 at {100 * rate:g}% a year" if rate else "not discounted"
        yield "Money", f"in {currency}, {discount}" if currency else discount
    if inflation := scenario.economics.inflation_rate:
        rise = f"{100 * inflation:g}% a year on all spending"
        yield "Inflation", f"{rise}; the prices below are in the money of day 0"
    if lonely := [x.name for x in scenario.nodes if x.HasField("rendezvous") and not x.rendezvous]:
        yield "No rendezvous", ", ".join(_few(lonely))
    yield from (("Budget", w) for w in _few([_budget(plan, x) for x in scenario.economics.budgets]))
    if plan.HasField("recovery"):
        yield "Kept", "the earlier plan's sized designs, and all that it did before the upset"
    elif plan.HasField("keep"):
        until = f", and all before day {plan.keep.until_day:,}" if plan.keep.until_day else ""
        yield "Kept", f"the designs of an earlier plan{until}"
    engines = [f"{system.name} {system.isp_s:,g} s" for system in scenario.propulsion]
    if engines:
        yield "Isp", f"{', '.join(_few(engines))}; with g0 = 9.8 m/s\u00b2"
    losses = [f"{c.name} {100 * c.loss_per_day:g}%" for c in scenario.commodities if c.loss_per_day]
    yield "Daily losses", ", ".join(_few(losses)) or "none"
    priced = [each for each in scenario.supplies if each.cost]
    for name, listed in {
        "Process": [_process(plan, each) for each in scenario.processes],
        "Launcher": [_launcher(plan, each) for each in scenario.launchers],
        "Vehicle": [_vehicle(plan, each) for each in scenario.vehicles],
        "Route": [_route(plan, each) for each in scenario.routes],
        "Supply": [_supply(plan, each) for each in priced],
        "Mission": [_mission(plan, each) for each in scenario.missions],
        "Demand": [_demand(plan, each) for each in scenario.demands],
    }.items():
        yield from ((name, words) for words in _few([*filter(None, listed)]))


def _grid(plan: pb.Plan) -> str:
    days = "the days of its windows, supplies and demands"
    step_days = plan.scenario.calendar.step_days
    return f"on a grid of {_days(step_days)} and on {days}" if step_days else f"only on {days}"


def _budget(plan: pb.Plan, budget: Budget) -> str:
    words = f"{phrases.money(plan, budget.amount)} on "
    words += day_in_words(plan.scenario.calendar, budget.day)
    words += _and_again(plan, budget)
    return words + ("; what is left carries over" if plan.scenario.economics.carry_over else "")


def _and_again(plan: pb.Plan, entry: Recurring) -> str:
    often = Recurrence.of(entry, plan.scenario.calendar).in_words()
    return f" and {often}" if often else ""


def _vehicle(plan: pb.Plan, vehicle: Vehicle) -> str:
    parts = [f"refuels only at {', '.join(vehicle.refuels_at)}"] if vehicle.refuels_at else []
    if vehicle.life.days:
        parts.append(f"lasts {_days(vehicle.life.days)}")
    if vehicle.life.flights:
        routes = f" on {', '.join(vehicle.life.routes)}" if vehicle.life.routes else ""
        parts.append(f"lasts {vehicle.life.flights} flights{routes}")
    if vehicle.development_cost:
        parts.append(f"costs {phrases.money(plan, vehicle.development_cost)} to develop")
    return f"{vehicle.name}: {'; '.join(parts)}" if parts else ""


def _route(plan: pb.Plan, route: Route) -> str:
    prices = [f"{phrases.money(plan, route.cost.per_kg)} a kg"] if route.cost.per_kg else []
    prices += (f"{_price(plan, x, n)} for {n}" for n, x in sorted(route.cost.per_item.items()) if x)
    return f"{route.name}: costs {in_series(prices)}" if prices else ""


def _supply(plan: pb.Plan, supply: Supply) -> str:
    lead = f", ordered {_days(supply.lead_days)} ahead" if supply.lead_days else ""
    return f"{supply.item} at {supply.node} costs {_price(plan, supply.cost, supply.item)}{lead}"


def _price(plan: pb.Plan, price: float, item: str) -> str:
    if item in counted_items(plan.scenario):
        return f"{phrases.money(plan, price)} each"
    unit, unit_kg = ("tonne", 1000) if price < _SMALL_PRICE else ("kg", 1)
    return f"{phrases.money(plan, price * unit_kg)} a {unit}"


def _amount(plan: pb.Plan, demand: Demand) -> str:
    of = "" if demand.item in counted_items(plan.scenario) else " kg of"
    inside = f" in the tanks of {demand.in_tanks_of}" if demand.in_tanks_of else ""
    return f"{demand.amount:,.10g}{of} {demand.item}{inside} at {demand.node}"


def _sums(plan: pb.Plan, mission: Mission, payments: Sequence[Payment]) -> str:
    """Returns a mission's payments or income as text, with the overall total if any recur.

    Recurring payments are counted from the mission's earliest start.
    """
    first_day = min(mission.on_days, default=mission.day)
    calendar = plan.scenario.calendar
    dated = [(each.amount, Recurrence.of(each, calendar).later(first_day)) for each in payments]
    once = sum(amount for amount, days in dated if not days.repeats)
    parts, total = [phrases.money(plan, once)] if once else [], once
    for amount, days in (each for each in dated if each[1].repeats):
        often = days.in_words().replace("every 365 days", "a year").replace("every year", "a year")
        parts.append(f"{phrases.money(plan, amount)} {often}")
        total += amount * len(days.before(horizon_days(calendar)))
    if total == once:
        return phrases.money(plan, once)
    may_slip = mission.by_day > mission.day or len(mission.on_days) > 1
    in_all = f"{phrases.money(plan, total)} in all{' from its earliest start' if may_slip else ''}"
    return f"{in_series(parts)}, which is {in_all}"


def _mission(plan: pb.Plan, mission: Mission) -> str:
    parts = [f"repeats every {_days(mission.every_days)}"] if mission.every_days else []
    if needs := [_amount(plan, each) for each in mission.demands]:
        parts.insert(0, f"needs {', '.join(_few(needs))}")
    for link in mission.after:
        most = f" and at most {link.max_days:,}" if link.HasField("max_days") else ""
        parts.append(f"at least {_days(link.min_days)}{most} after {link.mission}")
    for verb, sums in (("pays", mission.payments), ("earns", mission.income)):
        if sums:
            parts.append(f"{verb} {_sums(plan, mission, sums)}")
    parts += (_supply(plan, each) for each in mission.supplies if each.cost)
    if mission.delay_cost:
        parts.append(f"delay costs {phrases.money(plan, mission.delay_cost)} a day")
    skipping = f"skipping costs {phrases.money(plan, mission.skip_cost)}"
    parts.append(skipping if mission.HasField("skip_cost") else "must be flown")
    return f"{mission.name}: {'; '.join(parts)}"


def _few(entries: list[str]) -> list[str]:
    more = len(entries) - _MOST_LISTED
    return [*entries[:_MOST_LISTED], f"and {more:,} more"] if more > 1 else entries


def _calendar(calendar: Calendar) -> str:
    words = _days(horizon_days(calendar))
    if date_of(calendar, 0):
        words += f" from {calendar.start}, which is day 0"
    if calendar.period_days:
        cycles = f"{calendar.cycles or 1:,} \u00d7 {_days(calendar.period_days)}"
        words += f": a setup of {_days(calendar.setup_days)}, then {cycles}"
    return words + (f"; a step every {_days(calendar.step_days)}" if calendar.step_days else "")


def _process(plan: pb.Plan, process: Process) -> str:
    flows = [
        f"{verb} " + ", ".join(f"{process.rate * x:,.4g} kg of {n}" for n, x in sorted(kg.items()))
        for verb, kg in (("makes", process.outputs), ("uses", process.inputs))
        if kg
    ]
    each = (
        process.driver
        if process.driver in counted_items(plan.scenario)
        else f"kg of {process.driver}"
    )
    where = f" at {', '.join(process.nodes)}" if process.nodes else ""
    does = " and ".join(flows) or "does nothing"
    return f"{process.name}{where}: each {each} {does} in {_days(process.per_days or 1)}"


def _launcher(plan: pb.Plan, launcher: Launcher) -> str:
    lifts = [f"{figure(kg)} kg on {route}" for route, kg in sorted(launcher.capacity_kg.items())]
    if curve := launcher.performance:
        points = (curve[0], curve[-1])
        ends = (f"{figure(each.capacity_kg)} kg at a C3 of {each.c3_km2_s2:g}" for each in points)
        lifts.append(f"from {' to '.join(ends)}")
    words = f"{launcher.name}: {', '.join(lifts)}; "
    words += f"at most {launcher.max_launches:,} in {_days(launcher.per_days or 1)}"
    words += f", {_days(launcher.turnaround_days)} apart" if launcher.turnaround_days else ""
    words += f", from day {launcher.first_day:,}" if launcher.first_day else ""
    words += f", until day {launcher.last_day:,}" if launcher.HasField("last_day") else ""
    return words + (f"; {phrases.money(plan, launcher.cost)} a launch" if launcher.cost else "")


def _demand(plan: pb.Plan, demand: Demand) -> str:
    date = date_of(plan.scenario.calendar, demand.day)
    words = f"{demand.name}: " if demand.name else ""
    words += f"{_amount(plan, demand)} on day {demand.day:,}"
    words += f" ({date})" if date else ""
    words += _and_again(plan, demand)
    words += f", to stay {_days(demand.stay_days)}" if demand.stay_days else ""
    if demand.HasField("shortfall_cost"):
        words += f"; a shortfall costs {_price(plan, demand.shortfall_cost, demand.item)}"
    return words


def _days(number: float) -> str:
    return "1 day" if number == 1 else f"{number:,.10g} days"
