"""Presents a hedge, which is a plan for several possible futures, in words and tables.

The wording is the same in a terminal and in a report.
"""

import math
from collections.abc import Iterator

from spacelane._common.dates import day_in_words
from spacelane._common.measure_words import measure_in_words
from spacelane._common.unrolling import order_day
from spacelane._common.words import enum_word
from spacelane._history.money import has_income
from spacelane._show import listings, phrases
from spacelane._show.changes import changes_table
from spacelane._show.schedule import schedule
from spacelane._show.table import Table, printable, titled
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.hedge_pb2 import Hedge, Trial


def summary(hedge: Hedge) -> str:
    """Returns a hedge (a plan for several possible futures) as text: main figures, then tables."""
    lines = [f"{name}: {printable(value)}" for name, value in headline(hedge)]
    return "\n\n".join(filter(None, ["\n".join(lines), titled(sections(hedge))]))


def headline(hedge: Hedge) -> list[tuple[str, str]]:
    """Returns the main figures of a plan for several possible futures, as (name, text) pairs."""
    status = [("Status", enum_word(pb.Status, hedge.status).upper().replace("-", " "))]
    if not hedge.HasField("objective"):
        return [*status, ("Why", hedge.reason or "No hedge was found in time. One may exist.")]
    plan = hedge.futures[0].plan
    what, value = measure_in_words(phrases.minimised(plan)[0]), expected_value(hedge)
    figures = [
        *status,
        *(
            [("Expected net present value", phrases.money(plan, value))]
            if value is not None
            else []
        ),
        (f"Expected {what}", phrases.in_objective_units(plan, hedge.objective)),
        ("From the best, at most", phrases.percent(hedge.gap)),
        ("The truth is known on", day_in_words(plan.scenario.calendar, hedge.known_day)),
    ]
    if hedge.HasField("value_of_knowing"):
        figures.append(("Knowing it today would be worth", _range(plan, *knowing_range(hedge))))
    return [*figures, ("The plan for the mean inputs", _mean_plan(hedge))]


def expected_value(hedge: Hedge) -> float | None:
    """Returns a hedge's expected net present value, or None if no future has income."""
    if not any(has_income(each.plan) for each in hedge.futures):
        return None
    return math.fsum(each.probability * each.plan.net_present_value for each in hedge.futures)


def knowing_range(hedge: Hedge) -> tuple[float, float]:
    """Returns the lower and upper bounds on a hedge's expected value of perfect information.

    That value is what would be saved by knowing today which of the possible futures will come true.
    """
    if hedge.HasField("value_of_knowing_at_most"):
        return hedge.value_of_knowing_at_least, hedge.value_of_knowing_at_most
    return hedge.value_of_knowing, hedge.value_of_knowing


def sections(hedge: Hedge) -> list[tuple[str, Table]]:
    """Returns the (title, table) pairs that describe a plan for several possible futures.

    They list the futures, the decisions to take now, and what to do once the true future is known.
    """
    if not hedge.HasField("objective"):
        return []
    likeliest = max(hedge.futures, key=lambda future: future.probability)
    now, later = (_part(likeliest.plan, hedge.known_day, early) for early in (True, False))
    designs = listings.designs(_with_all_flights(hedge))
    return [
        ("Each future", _futures(hedge)),
        ("Warnings", _warnings(hedge)),
        ("Commit now: the missions", schedule(now)),
        ("Commit now: the vehicles", designs),
        (f"Commit now: the flights before day {hedge.known_day}", listings.flights(now)),
        ("Commit now: the purchases", listings.purchases(now)),
        (f"Then, if it is {likeliest.name}: the missions", schedule(later)),
        (f"Then, if it is {likeliest.name}", listings.flights(later)),
        *(
            (f"If it is {each.name}, these change", changes_table(likeliest.plan, each.plan))
            for each in hedge.futures
            if each.name != likeliest.name
        ),
    ]


def table(hedge: Hedge) -> Table:
    """Returns a table with a row for each future: its probability and its unformatted costs."""

    def rows() -> Iterator[list[object]]:
        for each in hedge.futures:
            results: list[pb.Plan | Trial] = [each.plan, each.alone, each.after_mean_plan]
            costs = [r.objective if r.HasField("objective") else None for r in results]
            status = enum_word(pb.Status, each.after_mean_plan.status).upper().replace("-", "_")
            yield [
                each.name,
                each.probability,
                *costs,
                status,
                *[each.plan.net_present_value] * earns,
            ]

    columns = ("future", "probability", "objective", "alone", "after_mean_plan", "mean_plan_status")
    earns = expected_value(hedge) is not None
    return Table((*columns, *["net_present_value"] * earns), list(rows()))


def _futures(hedge: Hedge) -> Table:
    earns = expected_value(hedge) is not None
    rows = [
        (
            each.name,
            f"{100 * each.probability:.4g}%",
            *[phrases.money(each.plan, each.plan.net_present_value)] * earns,
            phrases.in_objective_units(each.plan, each.plan.objective),
            _trial(each.plan, each.alone),
            _trial(each.plan, each.after_mean_plan),
        )
        for each in hedge.futures
    ]
    first = ["net present value", "cost, hedged"] if earns else ["hedged"]
    columns = ("future", "chance", *first, "if known today", "after the mean plan")
    return Table(columns, rows, "<".ljust(len(columns), ">"))


def _warnings(hedge: Hedge) -> Table:
    """Returns a table that lists each warning once, with the futures whose plans have it."""
    futures: dict[str, list[str]] = {}
    for each in hedge.futures:
        for warning in each.plan.warnings:
            futures.setdefault(f"{warning.field}: {warning.description}", []).append(each.name)
    rows = [
        ("every future" if len(names) == len(hedge.futures) else ", ".join(names), text)
        for text, names in futures.items()
    ]
    return Table((), rows, "<<")


def _trial(plan: pb.Plan, trial: Trial) -> str:
    if not trial.HasField("objective"):
        return "fails" if trial.status == pb.STATUS_INFEASIBLE else "not found"
    return _range(plan, _least(trial), trial.objective)


def _least(trial: Trial) -> float:
    return trial.objective if trial.status == pb.STATUS_OPTIMAL else trial.bound


def _range(plan: pb.Plan, least: float, most: float) -> str:
    low, high = (phrases.in_objective_units(plan, amount) for amount in (least, most))
    return low if low == high else f"between {low} and {high}"


def _mean_plan(hedge: Hedge) -> str:
    trials, plan = [each.after_mean_plan for each in hedge.futures], hedge.futures[0].plan
    if failed := [
        e.name for e in hedge.futures if e.after_mean_plan.status == pb.STATUS_INFEASIBLE
    ]:
        return f"fails in {', '.join(failed)}"
    if not all(trial.HasField("objective") for trial in trials):
        return "was not found"
    least = math.fsum(f.probability * _least(f.after_mean_plan) for f in hedge.futures)
    most = math.fsum(f.probability * f.after_mean_plan.objective for f in hedge.futures)
    text = f"would come to {_range(plan, least, most)} on average"
    is_proven = hedge.mean_inputs.status == pb.STATUS_OPTIMAL
    return text if is_proven else f"{text}, though it is not proven to be the best for them"


def _part(plan: pb.Plan, known_day: int, early: bool) -> pb.Plan:
    return pb.Plan(
        scenario=plan.scenario,
        options=plan.options,
        flights=[each for each in plan.flights if (each.day < known_day) == early],
        purchases=[each for each in plan.purchases if (order_day(each) < known_day) == early],
        missions=[each for each in plan.missions if (each.flown and each.day < known_day) == early],
    )


def _with_all_flights(hedge: Hedge) -> pb.Plan:
    """Returns a stand-in plan with the hedge's designs and the flights of all its futures.

    With this plan, a vehicle type is marked as not flown only if no future flies it.
    """
    flights = [flight for each in hedge.futures for flight in each.plan.flights]
    return pb.Plan(designs=hedge.futures[0].plan.designs, flights=flights)
