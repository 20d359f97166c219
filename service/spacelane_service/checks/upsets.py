"""Checks a request for a recovery, and works out from its earlier plan what it must keep."""

from collections.abc import Iterable, Iterator
from copy import copy

from spacelane._common.dates import date_of, day_in_words
from spacelane._common.entries import supplies_in
from spacelane._common.measures import OF_A_RECOVERY
from spacelane._common.paths import entries, quoted
from spacelane._common.same_day import flights_fed
from spacelane._common.tours import Cut, upsets_of
from spacelane._common.unrolling import flights_in_full, horizon_days, past_of, unrolled_missions
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Scenario
from spacelane.v1.solver_pb2 import SolveRequest
from spacelane_service.campaign.events import event_days
from spacelane_service.campaign.missions import repeats_before, with_entries
from spacelane_service.campaign.model import Campaign
from spacelane_service.campaign.recovery import campaign_of
from spacelane_service.checks.faults import Faults, InvalidRequestError, Range
from spacelane_service.checks.plan import check_verifiable
from spacelane_service.checks.request import check_request

_LOSE, _NEWS = "keep.upset.flight", "keep.upset.day"
_IN_ORDER = "Take the upsets in order, from the first plan."


def prepare_recovery(request: SolveRequest) -> Iterator[pb.Fault]:
    """Fills in the options and the kept past of a request for a recovery, and yields warnings.

    It raises InvalidRequestError if the request's earlier plan cannot be recovered from its upset.
    """
    scenario, earlier = request.scenario, request.start
    if not (earlier.HasField("objective") and earlier.flyable):
        text = "A recovery needs a plan that can be flown. Give one with --start."
        raise InvalidRequestError([("start", text)])
    try:
        check_verifiable(earlier)
    except InvalidRequestError as error:
        raise InvalidRequestError([(f"start.{at}", text) for at, text in error.faults]) from None
    _set_options(request.options, earlier.options)
    campaign = check_request(scenario, request.options, is_recovery=True)
    upset = _completed(request.keep.upset, scenario, earlier)
    _check_fit(scenario, campaign, earlier, upset)
    request.keep.CopyFrom(_kept(scenario, campaign, earlier, upset))
    yield from _warnings(scenario, earlier, upset)


def _warnings(scenario: Scenario, earlier: pb.Plan, upset: pb.Upset) -> Iterator[pb.Fault]:
    if _plannable(scenario) == _plannable(earlier.scenario):
        return
    had_news = any(not each.HasField("flight") for each in earlier.recovery.upsets)
    if upset.HasField("flight") or (had_news and not upset.name):
        yield pb.Fault(
            field="start",
            description="The recovery takes as news every difference between this scenario and "
            "the plan's. So earlier news is undone unless you repeat its --set.",
        )
    is_sized = any(not each.HasField("fixed") for each in scenario.vehicles)
    if (
        is_sized
        and scenario.margins.dry_mass_fraction != earlier.scenario.margins.dry_mass_fraction
    ):
        yield pb.Fault(
            field="margins.dry_mass_fraction",
            description="A sized vehicle keeps the mass that it was built with, so this news does "
            "not change it. To make it heavier, give it a fixed design.",
        )


def _set_options(options: options_pb2.SolveOptions, earlier: options_pb2.SolveOptions) -> None:
    faults = Faults()
    if options.model not in (options_pb2.MODEL_UNSPECIFIED, options_pb2.MODEL_TIME_EXPANDED):
        faults.add("options.model", "A recovery is always time-expanded. Leave this out.")
    if options.objective or (options.objectives and tuple(options.objectives) != OF_A_RECOVERY):
        text = "A recovery minimises overdue crew, what is lost, overrun and cost, in that order."
        faults.add("options.objective", f"{text} Leave this out.")
    if options.limits:
        faults.add("options.limits", "A recovery has no limits but its budgets. Leave this out.")
    faults.raise_any()
    options.model, options.allow_shortfalls = options_pb2.MODEL_TIME_EXPANDED, True
    options.objectives[:] = OF_A_RECOVERY
    options.without[:] = dict.fromkeys([*earlier.without, *options.without])


def _completed(asked: pb.Upset, scenario: Scenario, earlier: pb.Plan) -> pb.Upset:
    """Returns a request's upset with its day and, for a loss, its route and launcher."""
    faults, upset = Faults(), pb.Upset(day=asked.day, name=asked.name[:200])
    if asked.HasField("flight"):
        flights = flights_in_full(earlier)
        if not 0 <= asked.flight < len(flights):
            text = f"The plan has {len(flights):,} flights, counted from 0. Give one of those."
            raise InvalidRequestError([(_LOSE, text)])
        if (lost := flights[asked.flight]).lost:
            raise InvalidRequestError([(_LOSE, "That flight is already lost. Give another.")])
        gone = {n: x for n, x in enumerate(flights) if x.lost and x.day == lost.day}
        for fed in flights_fed(earlier.scenario, lost, gone):
            text = f"That flight comes before flight {fed}, which is already lost."
            raise InvalidRequestError([(_LOSE, f"{text} {_IN_ORDER}")])
        upset.flight, upset.day = asked.flight, lost.day
        upset.route, upset.launcher, upset.slot = lost.route, lost.launcher, lost.slot
        own = (each for each in scenario.launchers if each.name == lost.launcher)
        upset.stand_down_days = next((each.stand_down_days for each in own), 0)
    elif not asked.HasField("day"):
        faults.add("keep.upset", "Give the flight that is lost, or the day of the news.")
    else:
        faults.in_range(_NEWS, asked.day, Range(0, horizon_days(scenario.calendar) - 1, "days"))
    faults.raise_any()
    upset.date = date_of(scenario.calendar, upset.day)
    return upset


def _check_fit(scenario: Scenario, campaign: Campaign, earlier: pb.Plan, upset: pb.Upset) -> None:
    faults, field = Faults(), _LOSE if upset.HasField("flight") else _NEWS
    for last in upsets_of(earlier.keep)[-1:]:
        if Cut.of(upset).last_kept_day < Cut.of(last).last_kept_day:
            when = day_in_words(scenario.calendar, last.day)
            text = f"The plan already recovers from a later upset, on {when}."
            faults.add(field, f"{text} {_IN_ORDER}")
    starts = earlier.scenario.calendar.start, scenario.calendar.start
    if all(starts) and starts[0] != starts[1]:
        text = f"The plan's days count from {starts[0]}. Give this scenario the same start."
        faults.add("calendar.start", text)
    repeats = repeats_before(campaign, campaign.calendar.horizon_days)
    before = campaign_of(earlier.scenario, pb.Keep())
    paths = {each.name: path for path, each in entries("missions", scenario.missions)}
    gone = (k for k in repeats_before(before, before.calendar.horizon_days) if k not in repeats)
    for name, repeat in dict(gone).items():
        faults.add(
            paths.get(name, "missions"),
            f"The plan has repeat {repeat} of {quoted(name)}, and this scenario does not. News "
            "cannot remove a repeat, so keep it. A recovery drops it if it cannot fly.",
        )
    faults.raise_any()


def _kept(scenario: Scenario, campaign: Campaign, earlier: pb.Plan, upset: pb.Upset) -> pb.Keep:
    """Returns all that a recovery must keep of an earlier plan."""
    until_day = Cut.of(upset).last_kept_day + 1
    past = past_of(earlier, until_day)
    if upset.HasField("flight"):
        flights = flights_in_full(earlier)
        flights[upset.flight].lost = True
        del past.flights[:]
        past.flights.extend(each for each in flights if each.day < until_day)
    lives = {each.name: each.life for each in earlier.scenario.vehicles}
    for vehicle in scenario.vehicles:  # If news changes a life, the flights are counted anew.
        for cohort in (c for f in past.flights for c in f.ages if c.vehicle == vehicle.name):
            if vehicle.life != lives.get(vehicle.name):
                cohort.ClearField("age")
    sized = {each.name for each in scenario.vehicles if not each.HasField("fixed")}
    priced = {(each.node, each.item) for _, each in supplies_in(scenario) if each.HasField("cost")}
    paid = {*earlier.shared_development, *(n for f in earlier.flights for n in f.vehicles)}
    owed = (each.name for each in scenario.vehicles if each.development_cost and until_day)
    recovery = copy(earlier.recovery)
    del recovery.short_stays[:], recovery.overdue_crew[:]
    recovery.short_stays.extend(_still_due(earlier.recovery.short_stays, campaign, is_stay=True))
    allowed = [each for each in earlier.shortfalls if each.HasField("upset")]
    return pb.Keep(
        designs=(each for each in past.designs if each.vehicle in sized),
        until_day=until_day,
        flights=past.flights,
        purchases=(each for each in past.purchases if (each.node, each.item) in priced),
        shortfalls=[
            *(x for x in past.shortfalls if x.day < upset.day and not x.HasField("upset")),
            *_still_due(allowed, campaign, is_stay=False),
        ],
        missions=unrolled_missions(earlier, campaign.calendar.horizon_days),
        upset=upset,
        earlier=recovery if recovery.upsets else None,
        developed=(name for name in owed if name in paid),
        event_days=_added_days(campaign, earlier),
        earlier_cost=earlier.cost.total if earlier.HasField("cost") else earlier.objective,
    )


def _still_due(
    shortfalls: Iterable[pb.Shortfall], campaign: Campaign, is_stay: bool
) -> Iterator[pb.Shortfall]:
    """Yields what earlier recoveries left short, as far as the scenario still asks for it."""
    left = dict[tuple[int, int], float]()
    for each in shortfalls:
        for demand in campaign.demands[each.demand :][:1]:
            days = demand.days.before(campaign.calendar.horizon_days) if demand.days else ()
            is_same = (demand.node.name, demand.item) == (each.node, each.item)
            if is_same and bool(demand.stay_days) == is_stay and each.day in days:
                due = left.get((each.demand, each.day), demand.amount)
                kept = copy(each)
                kept.amount, kept.short_by = demand.amount, min(each.short_by, due)
                left[each.demand, each.day] = due - kept.short_by
                yield from [kept] * (kept.short_by > 0)


def _added_days(campaign: Campaign, earlier: pb.Plan) -> Iterator[pb.EventDays]:
    """Yields the event days that an earlier plan has, and a campaign has not."""

    def days_by_node(of: Campaign) -> dict[str, list[int]]:
        end_day = of.calendar.horizon_days
        days = event_days(with_entries(of, end_day), end_day, periodic=False)
        return {name: days[node.cluster] for name, node in of.nodes.items()}

    theirs, own = days_by_node(campaign_of(earlier.scenario, earlier.keep)), days_by_node(campaign)
    for cluster in campaign.clusters:
        days = {day for node in cluster.nodes for day in theirs.get(node, ())}
        if added := sorted(days.difference(own[cluster.nodes[0]])):
            yield pb.EventDays(node=cluster.nodes[0], days=added)


def _plannable(scenario: Scenario) -> Scenario:
    """Returns a copy of a scenario without its words and its failure figures."""
    plain = copy(scenario)
    for name in ("name", "description", "risks", "price_ranges"):
        plain.ClearField(name)
    for launcher in plain.launchers:
        launcher.ClearField("failure_probability")
        launcher.ClearField("stand_down_days")
    for route in plain.routes:
        route.ClearField("failure_probability")
    return plain
