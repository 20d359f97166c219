"""Puts the findings of a risk analysis into words and tables, for a terminal and for a report."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from spacelane._common.measures import HARMS, OF_A_RECOVERY
from spacelane._common.paths import entries
from spacelane._common.words import figure
from spacelane._show.recovery import cargo_in_words, cost_in_words
from spacelane._show.schedule import repeat_names, when
from spacelane._show.table import Table
from spacelane._study.confidence import Confidence
from spacelane._study.event_tree import EventSequence, EventTree
from spacelane.v1 import plan_pb2 as pb

_WORTH_SAYING = 0.99

BUDGETED = 0.7
"""The joint confidence to which NASA budgets its large projects."""


@dataclass(frozen=True)
class Findings:
    """All that a risk analysis has found, with the limits that it was given."""

    tree: EventTree
    confidence: Confidence
    recoveries: Mapping[str, pb.Plan]  # from the single failures, by the id of the sequence
    most_unexamined: float
    most_branches: int
    failures: Sequence[str]  # why some solves gave no recovery

    def chance(self, test: Callable[[EventSequence], bool]) -> float:
        """Returns the chance of the examined sequences that pass a test."""
        return min(math.fsum(each.chance for each in self.tree.sequences if test(each)), 1.0)

    @cached_property
    def ranked(self) -> list[EventSequence]:
        """Returns the sequences with one upset, by the chance of that upset times its harm.

        The loss of crew ranks first, and then the harms in the order that a recovery ranks them.
        """

        def weight(each: EventSequence) -> list[float]:
            assert each.branch
            harms = (each.crew_lost, *each.harms, each.cost - each.branch.before.cost)
            worst = [not each.has_outcome, *(round(harm, 6) for harm in harms)]
            return [each.branch.chance * harm for harm in worst]

        singles = (each for each in self.tree.sequences if len(each.upsets) == 1)
        return sorted(singles, key=weight, reverse=True)


def percent(chance: float) -> str:
    """Returns a chance as a percentage, which is 0% or 100% only if it is exactly that."""
    nearest = min(chance, 1 - chance)
    places = 0 if nearest < 1e-11 else max(1, -math.floor(math.log10(100 * nearest)))
    return f"{100 * chance:.{places}f}%"


def why_it_stopped(found: Findings) -> tuple[str, str]:
    """Returns a word and a sentence for why the walk of the event tree ended."""
    if not found.tree.unexamined:
        return "complete", "Every event sequence was examined."
    left = (
        f"{percent(found.tree.unexamined)} is unexamined, so each chance may be that much higher."
    )
    if found.tree.unexamined <= found.most_unexamined:
        return "unexamined", left
    if len(found.tree.examined) + len(found.failures) >= found.most_branches:
        limit = f"The limit of {found.most_branches:,} branches stopped the walk"
        return "branches", f"{limit}, and --branches raises it. {left}"
    if found.failures:
        return "failed", f"Some branches have no recovery. {left}"
    return "early", f"The walk stopped early, and another run with the same --out goes on. {left}"


def notes(found: Findings) -> list[str]:
    """Returns the sentences that say how far the findings can be trusted."""
    count = len(found.tree.sequences)
    said = [
        f"{count:,} event {'sequence' if count == 1 else 'sequences'}. {why_it_stopped(found)[1]}"
    ]
    if unproven := [each for each in found.tree.sequences if not each.is_proven]:
        said.append(
            f"Of the recoveries, {len(unproven):,} were not proven the best in time. Their harm "
            "is at most what is shown, and the chances assume that they are flown."
        )
    if found.failures:
        said.append(f"{len(found.failures):,} of the solves gave no recovery. {found.failures[0]}")
    scenario = found.tree.plan.scenario
    demands = [*scenario.demands, *(x for each in scenario.missions for x in each.demands)]
    if any(x.HasField("skip_cost") for x in scenario.missions) or any(
        x.HasField("shortfall_cost") for x in demands
    ):
        said.append(
            "What is skipped or left short at the scenario's own price is a cost, and still counts "
            "as delivered. Each mission's chance of being flown is listed separately."
        )
    if found.tree.plan.recovery.upsets:
        said.append(
            "The plan is itself a recovery. These chances are of what is still to come, and leave "
            "out the crew and the missions that it has already lost."
        )
    if found.tree.unexamined or not all(each.has_outcome for each in found.tree.sequences):
        said.append("The spending is that of the examined sequences that have an outcome.")
    if _has_penalties(found):
        said.append(
            "An extra cost is a rise in all that a plan minimises, with its discounting, its "
            "income and its prices of delay, skipping and shortfall. So it may exceed the spending."
        )
    return said


def _has_penalties(found: Findings) -> bool:
    known = (each for each in found.tree.sequences if each.has_outcome)
    return not all(math.isclose(x.cost, sum(x.spending.values()), rel_tol=1e-6) for x in known)


def chances(found: Findings) -> list[tuple[str, str]]:
    """Returns the name and value of each headline chance."""
    has_crew = any(each.crew for each in found.tree.plan.scenario.commodities)
    lost = percent(found.chance(lambda each: each.crew_lost))
    rows = [
        ("No upset", percent(found.chance(lambda each: not each.upsets))),
        ("All delivered", percent(found.chance(lambda each: each.is_delivered))),
        ("Crew lost", lost if has_crew else "none marked as crew"),
    ]
    if has_crew:
        rows.append(("Crew overdue", percent(found.chance(lambda each: each.crew_overdue))))
    if impossible := found.chance(lambda each: not each.has_outcome):
        rows.append(("No outcome", percent(impossible)))
    return [*rows, ("Unexamined", percent(found.tree.unexamined))]


def confidence_figures(found: Findings) -> list[tuple[str, str]]:
    """Returns lines on the spending, the finish and their joint confidence."""
    plan, confidence, planned = found.tree.plan, found.confidence, found.tree.sequences[0]
    spent = sum(planned.spending.values())
    as_planned = f"{cost_in_words(plan, spent)} by {when(plan, planned.finish_day)}"
    joint = percent(confidence.joint(planned.finish_day, spent))
    rows = [("As planned", f"{as_planned}, with a joint confidence of {joint}")]
    if confidence.mean is not None:
        sums = (f"{x}%: {figure(confidence.percentile(x) or 0)}" for x in (50, 70, 90))
        rows.append(("Spending", f"mean {cost_in_words(plan, confidence.mean)}; {', '.join(sums)}"))
    line = confidence.line(BUDGETED)
    cheaper = [each for each in line[-1:] if each[1] < _WORTH_SAYING * line[0][1]]
    ends = (f"{cost_in_words(plan, x)} by {when(plan, day)}" for day, x in line[:1] + cheaper)
    most = percent(found.chance(lambda each: each.succeeds))
    reach = ", or ".join(ends) or f"not reached, as the examined sequences succeed with {most}"
    return [*rows, (f"{BUDGETED:.0%} jointly", reach)]


def failures(
    found: Findings, most: int | None = None, link: Callable[[str, str], str] = lambda text, _: text
) -> Table:
    """Returns a table of the single failures and their harm, the worst first.

    `link` is given the words of each failure and the id of its recovery, and returns its cell.
    """
    plan, rows = found.tree.plan, list[tuple[str, ...]]()
    has_crew = any(each.crew for each in plan.scenario.commodities)
    for each in found.ranked[:most]:
        assert each.branch
        number, name = each.branch.draw.flight, each.upsets[0]
        lead = (
            link(name, each.id),
            "-" if number is None else str(number),
            percent(each.branch.chance),
        )
        aboard = "" if number is None else cargo_in_words(plan, plan.flights[number])
        harms = _harms(each, found.recoveries.get(each.id, pb.Plan()))
        crew = ["yes" if each.crew_lost else "-", harms[0]] * has_crew
        rows.append((*lead, *crew, *harms[1:], aboard))
    if most is not None and found.ranked[most:]:
        rows.append((f"and {len(found.ranked) - most:,} more",))
    singles = [each for each in found.tree.left if len(each.upsets) == 1]
    if singles:
        chance = percent(sum(each.chance for each in singles))
        rows.append((f"{len(singles):,} more, with {chance} in all, were not examined",))
    crew_columns = ["crew lost", "overdue"] * has_crew
    columns = (
        "failure",
        "flight",
        "chance",
        *crew_columns,
        "lost",
        "overrun",
        "extra cost",
        "aboard",
    )
    return Table(columns, rows, f"<{'>' * (len(columns) - 2)}<")


def _harms(sequence: EventSequence, recovery: pb.Plan) -> list[str]:
    if not (sequence.has_outcome and sequence.branch):
        return ["", "no outcome", "", ""]
    proven = {each.measure for each in recovery.stages if each.status == pb.STATUS_OPTIMAL}
    extra = sequence.cost - sequence.branch.before.cost
    amounts = [f"{round(harm, 2):,g}" for harm in sequence.harms]
    is_same = abs(extra) <= 1e-6 * sequence.cost
    amounts.append("0" if is_same else f"{'+' if extra > 0 else '-'}{figure(abs(extra))}")
    proven.update(name for name, text in zip(HARMS, amounts, strict=False) if text == "0")
    named = zip(OF_A_RECOVERY, amounts, strict=True)
    return [text if name in proven else f"at most {text}" for name, text in named]


def missions(found: Findings) -> Table:
    """Returns a table of each repeat's chance of being flown, and of starting as planned."""
    plan, rows = found.tree.plan, []
    for name, each in zip(repeat_names(list(plan.missions)), plan.missions, strict=True):
        key = each.mission, each.repeat
        days = [(x.starts[key], x.chance) for x in found.tree.sequences if key in x.starts]
        timely = percent(min(math.fsum(p for day, p in days if day <= each.day), 1))
        planned, flown = when(plan, each.day), percent(min(math.fsum(p for _, p in days), 1))
        rows.append(
            (name, planned if each.flown else "not flown", flown, timely if each.flown else "-")
        )
    return Table(("mission", "planned start", "flown", "on time"), rows, "<<>>")


def assumptions(plan: pb.Plan) -> Iterator[tuple[str, str]]:
    """Yields the path and the words of each failure figure that a scenario gives."""
    scenario = plan.scenario
    for path, launcher in entries("launchers", scenario.launchers):
        days = f"stands down for {launcher.stand_down_days:,} days"
        fails = f"fails with {100 * launcher.failure_probability:g}%, and then {days}"
        yield path, fails if launcher.failure_probability else "never fails"
    for path, route in entries("routes", scenario.routes):
        if route.failure_probability:
            yield path, f"a flight is lost with {100 * route.failure_probability:g}%"
    yield "all other flights", "never fail"
    for path, risk in entries("risks", scenario.risks):
        yield path, f"{100 * risk.probability:g}% on {when(plan, risk.day)}: {'; '.join(risk.set)}"
    for path, each in entries("price_ranges", scenario.price_ranges):
        likely = each.likely if each.HasField("likely") else 1
        span = f"from {each.low:g} to {each.high:g}, and most likely {likely:g}"
        yield path, f"multiplies {', '.join(each.of)} by a factor {span}"
