"""Checks a plan against its solve options: objectives, limits and what it may not use."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping
from datetime import date

from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.audit.findings import Findings
from spacelane_service.audit.timetable import Timetable


def ranked(plan: pb.Plan) -> list[str]:
    """Returns the names of a plan's objectives, the most important first."""
    is_mass = plan.options.objective == options_pb2.OBJECTIVE_LAUNCH_MASS
    return list(plan.options.objectives) or ["launch-mass" if is_mass else "cost"]


def may_fall_short(plan: pb.Plan) -> bool:
    """Returns whether a plan's options let it leave demands with a shortfall cost unmet."""
    return plan.options.allow_shortfalls or ranked(plan)[0] == "cost"


def check_criteria(
    plan: pb.Plan,
    cost: float,
    rounding: float,
    spent: Mapping[int, float],
    times: Timetable,
    findings: Findings,
) -> None:
    """Checks a plan's reported objectives, and that it keeps the limits in its options.

    `spent` maps each day of the whole campaign to its spending. `rounding` is the scale of the
    rounding error in `cost`.
    """
    true = {
        "cost": cost,
        "spending": sum(spent.values()),
        "peak-spending": _peak(plan, spent, times),
        "launch-mass": plan.imleo_kg,
        **{name: getattr(plan.recovery, name) for name in ("overdue", "lost", "overrun")},
        "launches": sum(flight.launches * times.repeats(flight.day) for flight in plan.flights),
        **{f"start:{m.mission}": m.day for m in plan.missions if m.flown and not m.repeat},
    }
    objectives, limits = ranked(plan), plan.options.limits
    if missing := {*objectives, *(limit.measure for limit in limits)} - true.keys():
        findings.add(
            "measure",
            min(missing),
            "The mission's first repeat is not flown, so it has no start day to measure.",
        )
        return
    findings.reported("totals", "objective", plan.objective, true[objectives[0]], rounding)
    for limit in limits:
        amount = true[limit.measure]
        findings.at_most(
            "limit", limit.measure, amount, limit.at_most, "It is {}; the limit is {}."
        )
    if [stage.measure for stage in plan.stages] != (objectives if objectives[1:] else []):
        findings.add("claims", "stages", "The plan's stages do not match its list of objectives.")
        return
    for stage in plan.stages:
        findings.reported("stages", stage.measure, stage.value, true[stage.measure], rounding)
        gap = 1 - stage.bound / stage.value if stage.value > 0 else 0.0
        is_claimed = pb.STATUS_OPTIMAL in (plan.status, stage.status)
        if gap < 0 or abs(stage.gap - gap) > 1e-9 or (is_claimed and gap > plan.options.gap + 1e-9):
            findings.add("claims", f"stage {stage.measure}", "Its bound, gap or status is wrong.")


def without(plan: pb.Plan, findings: Findings) -> None:
    """Reports each launcher, vehicle or process that a plan uses though its options bar it.

    This trusts the plan's process totals, which are checked against the replay elsewhere.
    """
    placed = {process.name for process in plan.scenario.processes if process.nodes}
    used = {("launcher", flight.launcher) for flight in plan.flights if flight.launcher}
    used |= {("vehicle", name) for f in plan.flights for name, n in f.vehicles.items() if n}
    used |= {
        ("process", total.process)
        for total in plan.processes
        if total.process in placed and any((*total.made_kg.values(), *total.used_kg.values()))
    }
    for kind, name in sorted(used):
        if name in plan.options.without or f"{kind}:{name}" in plan.options.without:
            findings.add(
                "without", f"{kind} {name}", "The plan uses it, but options.without bars it."
            )


def _peak(plan: pb.Plan, spent: Mapping[int, float], times: Timetable) -> float:
    start, firsts = plan.scenario.calendar.start, [period.day for period in plan.budgets]
    ordinal = date.fromisoformat(start).toordinal() if start else 0
    is_dated = 0 < ordinal <= date.max.toordinal() - times.end_day
    periods = defaultdict[int, float](float)
    for day, amount in spent.items():
        if firsts:
            periods[max(bisect_right(firsts, day), 1)] += amount
        else:
            periods[date.fromordinal(ordinal + day).year if is_dated else day // 365] += amount
    return max(periods.values(), default=0.0)
