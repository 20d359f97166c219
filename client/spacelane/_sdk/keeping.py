"""Works out what a new plan must keep of an earlier plan, when replanning."""

from typing import NamedTuple

from spacelane._base.errors import invalid
from spacelane._common.unrolling import past_of
from spacelane._input.days import Day, read_day
from spacelane._input.draft import Draft
from spacelane._input.options import Options
from spacelane._plan import Plan
from spacelane._sdk.losing import flight_number
from spacelane.v1.plan_pb2 import Keep, Upset
from spacelane.v1.scenario_pb2 import Scenario


class Earlier(NamedTuple):
    """An earlier plan to start a solve from, and which of its decisions must stay unchanged."""

    plan: Plan | None = None
    keep_designs: bool = False
    keep_until: Day | None = None
    lose: int | str | None = None
    recover_from: Day | None = None

    def kept_in(self, draft: Draft) -> Keep:
        """Returns the earlier plan's decisions that must stay fixed when `draft` is solved.

        The result is empty if the scenario in `draft` has errors, as those are to be reported
        first.
        """
        if draft.all_faults:
            return Keep()
        if self.lose is not None or self.recover_from is not None:
            return Keep(upset=self._upset(draft.scenario))
        return keep_of(self.plan, draft.scenario, self.keep_designs, self.keep_until)

    def _upset(self, scenario: Scenario) -> Upset:
        field = "recover_from" if self.lose is None else "lose"
        if self.lose is not None and self.recover_from is not None:
            text = (
                "A recovery has one upset. Recover from the earlier one, and then from the other."
            )
            raise invalid(field, text)
        if self.keep_designs or self.keep_until is not None:
            text = "A recovery keeps the designs and the past by itself."
            raise invalid(field, f"{text} Leave out --keep-designs and --keep-until.")
        if self.plan is None or self.plan.objective is None:
            raise invalid(field, "There is no plan to recover. Give one with --start.")
        if not self.plan.message.flyable:
            text = f"A {self.plan.model} result cannot be flown. Start from a flyable plan."
            raise invalid(field, text)
        if self.recover_from is not None:
            return Upset(day=read_day(self.recover_from, scenario, field))
        return Upset(flight=flight_number(str(self.lose), self.plan.message))


def keep_of(start: Plan | None, scenario: Scenario, designs: bool, until: Day | None) -> Keep:
    """Returns a message listing the decisions of the plan `start` that a new solve may not change.

    `designs` fixes the vehicle designs. `until` fixes them too, with the flights, purchases,
    shortfalls and missions before that day. An InvalidInputError says why the decisions cannot be
    fixed in this scenario.
    """
    if not designs and until is None:
        return Keep()
    field = "keep_designs" if until is None else "keep_until"
    if start is None or start.objective is None:
        raise invalid(field, "There is no plan to keep. Give one with --start.")
    plan = start.message
    theirs, own = {d.vehicle for d in plan.designs}, {v.name for v in scenario.vehicles}
    if theirs and theirs.isdisjoint(own):
        raise invalid(
            field, "No vehicle of that plan matches one here. Start from this scenario's."
        )
    if until is None:
        return Keep(designs=plan.designs)
    if not plan.flyable:
        raise invalid(field, f"A {start.model} result cannot be flown. Start from a flyable plan.")
    if plan.HasField("recovery"):
        raise invalid(field, "That plan is a recovery. To keep its past, use --recover-from.")
    starts = plan.scenario.calendar.start, scenario.calendar.start
    if all(starts) and starts[0] != starts[1]:
        text = f"The plan's days count from {starts[0]}, and this scenario's from {starts[1]}."
        raise invalid(field, f"{text} Give both the same calendar.start.")
    return past_of(plan, read_day(until, scenario, field))


def options_keeping(options: Options, keep: Keep) -> Options:
    """Returns solve options that default to the time-expanded model if `keep` fixes any days.

    Fixing an earlier plan's flights needs that model, in which every day is written out.
    """
    if (keep.HasField("until_day") or keep.HasField("upset")) and not options.get("model"):
        return options | {"model": "time-expanded"}
    return options
