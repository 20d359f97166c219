"""Checks the requests that plan for several futures, or keep part of an earlier plan."""

import math
from collections.abc import Iterator

from spacelane._common.paths import entries, quoted
from spacelane._common.tours import Cut, upsets_of
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Scenario
from spacelane.v1.solver_pb2 import SolveHedgeRequest
from spacelane_service.campaign.convert import to_campaign
from spacelane_service.campaign.missions import repeats_before
from spacelane_service.campaign.model import Campaign
from spacelane_service.campaign.options import resolve_model
from spacelane_service.campaign.recovery import campaign_of
from spacelane_service.checks import limits, ranges
from spacelane_service.checks.faults import Faults, InvalidRequestError, Range
from spacelane_service.checks.request import check_request
from spacelane_service.checks.size import check_size
from spacelane_service.checks.unknown import check_known
from spacelane_service.physics.cells import on_curve
from spacelane_service.physics.sizing import Size

_CHANCE = Range(0, 1, open_low=True, hint=" Write 30% as 0.3, or as `30 %`.")
_FLYABLE = (options_pb2.MODEL_PARTIALLY_PERIODIC, options_pb2.MODEL_TIME_EXPANDED)
_AMOUNT = Range(0, 1e15)


def check_futures(request: SolveHedgeRequest) -> None:
    """Raises InvalidRequestError if a request to plan for several possible futures is invalid.

    It checks the futures, their probabilities and the model. It also sets the model in the
    request's options, if that was left to be chosen.
    """
    faults, futures, options = Faults(), request.futures, request.options
    if not 0 < len(futures) <= limits.MAX_FUTURES:
        raise InvalidRequestError([("futures", f"Give from 1 to {limits.MAX_FUTURES} futures.")])
    faults.in_range("known_day", request.known_day, ranges.DAY)
    options.model = resolve_model(futures[0].scenario, options)
    if options.model not in _FLYABLE:
        text = "A hedge must be flyable. Use the partially periodic or the time-expanded model."
        faults.add("options.model", text)
    names = set()
    for path, future in entries("futures", futures):
        faults.in_range(f"{path}.probability", future.probability, _CHANCE)
        if not future.name or future.name in names or len(future.name) > limits.MAX_NAME_LENGTH:
            faults.add(f"{path}.name", "Give each future a short name of its own.")
        names.add(future.name)
        try:
            check_request(future.scenario, options)
        except InvalidRequestError as error:
            for at, text in error.faults:
                faults.add(at if at.startswith("options") else f"{path}.{at}", text)
    total = sum(future.probability for future in futures)
    if not math.isclose(total, 1, abs_tol=1e-6):
        faults.add("futures", f"Their probabilities add up to {total:.7g}. Make them add up to 1.")
    faults.raise_any()


def check_keep(keep: pb.Keep, scenario: Scenario, model: options_pb2.Model.ValueType) -> None:
    """Raises InvalidRequestError if the decisions to keep from an earlier plan are invalid.

    A kept decision that the changed scenario makes impossible is not a fault here. The solve
    reports that, with the reason.
    """
    faults, systems = Faults(), {vehicle.name: vehicle.propulsion for vehicle in scenario.vehicles}
    check_known("keep", keep, faults)
    for path, design in entries("keep.designs", keep.designs):
        for name in ("dry_mass_kg", "propellant_kg", "payload_kg"):
            faults.number(path, design, name, _AMOUNT)
        if design.propulsion not in systems.get(design.vehicle, [design.propulsion]):
            faults.add(
                f"{path}.propulsion",
                f"{quoted(design.vehicle)} was built with {quoted(design.propulsion)}, which the "
                "scenario no longer lists for it. List it, or keep nothing.",
            )
    faults.number("keep", keep, "until_day", ranges.DAY)
    if keep.until_day and model != options_pb2.MODEL_TIME_EXPANDED:
        faults.add("options.model", "Only the time-expanded model can keep flights. Use that.")
    for path, flight in entries("keep.flights", keep.flights):
        faults.in_range(f"{path}.day", flight.day, Range(0, keep.until_day, open_high=True))
        faults.number(path, flight, "c3_km2_s2", ranges.C3)
        faults.in_range(f"{path}.launches", flight.launches, Range(0, 1))
        for name, amount in (*flight.load.items(), *flight.vehicles.items()):
            faults.in_range(f"{path}.{name}", amount, _AMOUNT)
    for path, bought in entries("keep.purchases", keep.purchases):
        faults.in_range(f"{path}.amount", bought.amount, _AMOUNT)
    for path, short in entries("keep.shortfalls", keep.shortfalls):
        faults.in_range(f"{path}.short_by", short.short_by, _AMOUNT)
    for path, flight in entries("keep.flights", keep.flights):
        for name, amount in (pair for tanks in flight.own_tanks for pair in tanks.load.items()):
            faults.in_range(f"{path}.own_tanks.{name}", amount, _AMOUNT)
    for path, start in entries("keep.missions", keep.missions):
        days = (
            Range(0, 2**30) if keep.HasField("upset") else Range(0, keep.until_day, open_high=True)
        )
        faults.in_range(f"{path}.day", start.day, days)
    _check_upsets(keep, faults)
    faults.raise_any()
    if keep.HasField("upset"):
        _check_recovery_size(keep, scenario)


def _check_upsets(keep: pb.Keep, faults: Faults) -> None:
    upsets = upsets_of(keep)
    setbacks = [each for repeat in keep.missions for each in repeat.setbacks]
    short = [x for x in (*keep.shortfalls, *keep.earlier.short_stays) if x.HasField("upset")]
    if not upsets and (setbacks or short or any(each.lost for each in keep.flights)):
        text = "It is the past of a recovery, which only another recovery can keep."
        faults.add("keep", f"{text} Use --recover-from in place of --keep-until.")
        return
    numbers = [*(each.upset for each in setbacks), *(each.upset for each in short)]
    days = [d for x in setbacks for d in (x.day, x.from_day)]
    days += (d for x in upsets for d in (x.day, x.stand_down_days))
    days += (day for each in keep.event_days for day in each.days)
    is_sound = all(0 <= n < len(upsets) - 1 for n in numbers)
    is_sound &= all(0 <= day < 2**30 for day in days)
    is_sound &= all(each.demand >= 0 and 0 <= each.short_by < 1e15 for each in short)
    if upsets and not (is_sound and keep.until_day == Cut.of(keep.upset).last_kept_day + 1):
        faults.add("keep", "Its upsets do not fit the rest of it. Solve the recovery again.")


def _check_recovery_size(keep: pb.Keep, scenario: Scenario) -> None:
    """Raises InvalidRequestError if the late starts of a recovery make its model too large."""
    faults, campaign = Faults(), to_campaign(scenario)
    end_day = campaign.calendar.horizon_days
    starts = sum(
        2 * (end_day - own[0].day) // (campaign.missions[name].step_days or end_day)
        for (name, _), own in repeats_before(campaign, end_day).items()
    )
    if starts > limits.MAX_WAYS:
        text = (
            f"A recovery could move them to {starts:,} days, and the limit is {limits.MAX_WAYS:,}."
        )
        raise InvalidRequestError([("missions", f"{text} Give them a longer step_days.")])
    check_size(campaign_of(scenario, keep), False, faults)
    faults.raise_any()


def outgrown_designs(keep: pb.Keep, campaign: Campaign) -> Iterator[pb.Fault]:
    """Yields a warning for each kept vehicle design that the scenario would now size otherwise.

    Kept hardware stays as it was built, so a change to its sizing would be lost without a warning.
    """
    for design in (design for design in keep.designs if design.vehicle in campaign.vehicles):
        built = Size(design.propellant_kg, design.payload_kg, design.dry_mass_kg)
        sized = on_curve(campaign.vehicles[design.vehicle].sizings[design.propulsion], built)
        if not all(
            math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-9)
            for a, b in zip(built, sized, strict=True)
        ):
            yield pb.Fault(
                field=f"vehicles.{design.vehicle}",
                description="It is kept as it was built, though this scenario's sizing or margin "
                "would now give another design. To try that change, keep no designs.",
            )
