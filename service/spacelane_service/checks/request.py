"""Checks a scenario together with its solve options, and reports many faults at once."""

from collections.abc import Iterable
from itertools import product
from typing import Any

from spacelane._common.formats import unmark
from spacelane._common.paths import entries, join, quoted
from spacelane.v1 import options_pb2, scenario_pb2
from spacelane_service.campaign.convert import to_campaign
from spacelane_service.campaign.missions import with_entries
from spacelane_service.campaign.model import Campaign
from spacelane_service.campaign.options import is_periodic, resolve_model
from spacelane_service.checks import limits, ranges
from spacelane_service.checks.calendar import (
    check_calendar,
    check_open_windows,
    check_repeats,
    check_windows_agree,
)
from spacelane_service.checks.criteria import check_criteria
from spacelane_service.checks.faults import Faults
from spacelane_service.checks.hardware import check_hardware
from spacelane_service.checks.items import check_items
from spacelane_service.checks.missions import check_missions
from spacelane_service.checks.money import check_money
from spacelane_service.checks.places import check_places
from spacelane_service.checks.rendezvous import check_rendezvous
from spacelane_service.checks.risks import check_risks
from spacelane_service.checks.size import check_size
from spacelane_service.checks.spread import check_spread
from spacelane_service.checks.starts import check_phases, check_starts
from spacelane_service.checks.unknown import check_known

_NAMESPACES = (
    ("commodities", "vehicles"),
    ("propulsion",),
    ("nodes",),
    ("clusters",),
    ("routes",),
    ("processes",),
    ("launchers",),
    ("capacities",),
    ("missions",),
    ("risks",),
    ("price_ranges",),
)
_MAY_HAVE_NAMES = ("supplies", "demands", "payments", "income")


def check_request(
    scenario: scenario_pb2.Scenario, options: options_pb2.SolveOptions, is_recovery: bool = False
) -> Campaign:
    """Validates a scenario and its options, and returns the campaign that they describe.

    It raises InvalidRequestError if there are faults. It also restores `options.solver`, in place,
    if the client altered it so that an outdated server would refuse the request.
    """
    unmark(options)
    faults = Faults()
    _check_counts(scenario, faults)
    check_known("", scenario, faults)
    check_known("options", options, faults)
    faults.raise_any()

    _check_options(options, faults)
    check_calendar(scenario.calendar, faults)
    _check_names(scenario, faults)
    check_items(scenario, faults)
    check_places(scenario, faults)
    check_hardware(scenario, faults)
    check_rendezvous(scenario, faults)
    check_money(scenario, faults)
    check_missions(scenario, faults)
    check_risks(scenario, faults)
    check_criteria(scenario, options, is_recovery, faults)
    periodic = is_periodic(resolve_model(scenario, options))
    if periodic:
        check_repeats(scenario, faults)
    faults.raise_any()

    campaign = to_campaign(scenario)
    calendar = campaign.calendar
    end_day = calendar.first_cycle_end if periodic else calendar.horizon_days
    check_starts(scenario, campaign, end_day, faults)
    if periodic:
        check_phases(scenario, campaign, faults)
    faults.raise_any()
    check_size(with_entries(campaign, end_day), periodic, faults)
    check_spread(scenario, campaign, faults)
    faults.raise_any()
    if periodic:
        check_open_windows(scenario, campaign, faults)
    check_windows_agree(scenario, campaign, end_day, faults)
    if options.formulation == options_pb2.FORMULATION_TEXTBOOK:
        _check_big_m(scenario, campaign, faults)
    faults.raise_any()
    return campaign


def _check_counts(scenario: scenario_pb2.Scenario, faults: Faults) -> None:
    for field, most in limits.MAX_ENTRIES.items():
        if (count := len(getattr(scenario, field))) > most:
            faults.add(field, f"There are {count:,}. Give at most {most:,}.")


def _check_options(options: options_pb2.SolveOptions, faults: Faults) -> None:
    for name in ("model", "solver", "formulation", "objective"):
        faults.choice("options", options, name)
    faults.number("options", options, "gap", ranges.GAP)
    faults.number("options", options, "time_limit_s", ranges.TIME_LIMIT)
    faults.number("options", options, "threads", ranges.THREADS)


def _check_names(scenario: scenario_pb2.Scenario, faults: Faults) -> None:
    for fields in _NAMESPACES:
        named = (pair for field in fields for pair in entries(field, getattr(scenario, field)))
        _check_unique(named, faults)
    owners: list[tuple[str, Any]] = [("", scenario), *entries("missions", scenario.missions)]
    for (path, owner), field in product(owners, _MAY_HAVE_NAMES):
        listed = entries(join(path, field), getattr(owner, field, ()))
        _check_unique(((at, entry) for at, entry in listed if getattr(entry, "name", "")), faults)


def _check_unique(named: Iterable[tuple[str, Any]], faults: Faults) -> None:
    taken: dict[str, str] = {}
    for path, entry in named:
        name, at = entry.name, f"{path}.name"
        if not name.strip():
            faults.add(at, "This is missing. Give it a name.")
        elif len(name) > limits.MAX_NAME_LENGTH:
            faults.add(at, f"Shorten it to {limits.MAX_NAME_LENGTH} characters.")
        elif name in taken:
            faults.add(at, f"{quoted(name)} also names {taken[name]}. Rename one.")
        taken.setdefault(name, path)


def _check_big_m(scenario: scenario_pb2.Scenario, campaign: Campaign, faults: Faults) -> None:
    for path, supply in entries("supplies", scenario.supplies):
        vehicle = campaign.vehicles.get(supply.item)
        if supply.unlimited and vehicle and not vehicle.is_fixed:
            faults.add(
                f"{path}.unlimited",
                "The textbook formulation, which export uses too, needs a limit on the number "
                "of any vehicle that it designs. Give an amount.",
            )
