"""Checks that possible futures are alike enough to be planned together in one program."""

import re
from collections.abc import Sequence
from dataclasses import replace

from spacelane._common.paths import entries, quoted
from spacelane.v1.hedge_pb2 import Future
from spacelane_service.campaign.items import Life
from spacelane_service.campaign.model import Start
from spacelane_service.checks.faults import Faults
from spacelane_service.futures.differences import differences
from spacelane_service.program.problem import Problem

_ITEMS = r"(commodities|vehicles)(\..*\.(name|integer|unit_mass_kg|tank_only|refuels_at|life.*))?$"
_STARTS = r"missions($|\..*\.(name|times|\w*days?)$)|calendar"
_SIZING = (
    r"vehicles\..*\.(propulsion|fixed|taylor|table)|margins(\.dry|$)|propulsion.*(isp_s|fraction)$"
)
_ORDERS = r"(missions\..*\.)?supplies"
_FOLDING = r"calendar\.(setup_days|period_days|start)$"
_TIMES = (
    r"calendar|clusters|(routes|supplies|demands)$"
    r"|.*\.(name|origin|destination|windows|day|\w+_days)$"
)


def check_likeness(futures: Sequence[Future], problems: Sequence[Problem], known_day: int) -> None:
    """Raises InvalidRequestError if the futures differ in something that they must share.

    They must share their items, missions' starts, vehicle sizing, calendar, and the flights that
    can leave before `known_day`.
    """
    faults, first = Faults(), problems[0]
    leading = {
        s.path for each in problems for s in each.campaign.supplies if s.lead_days is not None
    }
    for (path, future), problem in zip(entries("futures", futures), problems, strict=True):
        fields = list(differences(future.scenario, futures[0].scenario))
        odd = sorted(_early_flights(problem, known_day) ^ _early_flights(first, known_day))
        is_folded_alike = _folding(problem, future) == _folding(first, futures[0])
        orders = (_early_orders(each, leading, known_day) for each in (problem, first))
        when = (
            f"{quoted(odd[0][1])} can leave on day {odd[0][0]} in only one of them" if odd else ""
        )
        for pattern, is_alike, rule in (
            (_ITEMS, _items(problem) == _items(first), "have the same commodities and vehicles"),
            (_STARTS, _starts(problem) == _starts(first), "have the same missions and starts"),
            (_SIZING, _sizings(problem) == _sizings(first), "size their vehicles alike"),
            (
                _FOLDING,
                is_folded_alike,
                "have the same start, and in a periodic model the same cycle",
            ),
            (
                _TIMES,
                not odd,
                f"have the same flights to choose from before day {known_day}, but {when}",
            ),
            (
                _ORDERS,
                next(orders) == next(orders),
                f"offer the same orders before day {known_day}",
            ),
        ):
            if not is_alike:
                field = next((field for field in fields if re.match(pattern, field)), fields[0])
                faults.add(
                    f"{path}.{field}",
                    f"This differs from {quoted(futures[0].name)}. Futures must {rule}. "
                    "Make it the same in all, or compare them with a sweep.",
                )
                break
    faults.raise_any()


def _items(problem: Problem) -> list[tuple[object, ...]]:
    campaign = problem.campaign
    commodities = [(c.name, c.integer, c.unit_mass_kg) for c in campaign.commodities.values()]
    return [
        *commodities,
        *(
            (v.name, v.tank_only, v.refuels_at, _counting(v.life))
            for v in campaign.vehicles.values()
        ),
    ]


def _counting(life: Life | None) -> Life | None:
    """Returns what of a life decides how vehicles are counted. Its number of days may differ."""
    return life and replace(life, days=min(life.days, 1))


def _starts(problem: Problem) -> set[Start]:
    return {start for starts in problem.network.mission_repeats.values() for start in starts}


def _sizings(problem: Problem) -> list[object]:
    return [vehicle.sizings for vehicle in problem.campaign.vehicles.values()]


def _folding(problem: Problem, future: Future) -> tuple[object, ...]:
    calendar = future.scenario.calendar
    cycle = (calendar.setup_days, calendar.period_days) if problem.network.is_periodic else ()
    return calendar.start, *cycle


def _early_flights(problem: Problem, known_day: int) -> set[tuple[int, str, int, str, str]]:
    return {
        (day, arc.route.name, slot, node, arc.head.node)
        for arc in problem.network.arcs
        if arc.route
        for node, day, slot in arc.departures
        if day < known_day
    }


def _early_orders(problem: Problem, paths: set[str], known_day: int) -> set[tuple[object, ...]]:
    """Returns the orders that can be placed before `known_day` with the supplies at some paths."""
    network, found = problem.network, set[tuple[object, ...]]()
    for number, supply in enumerate(problem.campaign.supplies):
        if supply.path in paths and supply.price is not None:
            offered = (each.vertex.day for each in network.offers if each.number == number)
            days = supply.days.before(network.span.stop) if supply.days else offered
            orders = (order for order in map(supply.order_for, days) if order.day < known_day)
            found.update(
                (supply.path, supply.start, supply.node.name, supply.item, x) for x in orders
            )
    return found
