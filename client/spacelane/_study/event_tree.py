"""Holds the event tree of a plan: its examined sequences, and the branches that are left."""

import hashlib
import heapq
import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from spacelane._common.budgets import SPENDING_KINDS
from spacelane._common.overrides import PathError
from spacelane._common.recurrence import Recurrence
from spacelane._common.tours import tours_of
from spacelane._input.risks import prices_named
from spacelane._show.recovery import crew_killed, upset_in_brief
from spacelane._study.draws import Draw, Drawn, draws_of
from spacelane._study.folder import Folder
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Risk

_NONE = 1e-6  # A harm below this is rounding.


@dataclass(frozen=True, eq=False)
class Branch:
    """One upset after a list of earlier ones. It takes one recovery."""

    id: str  # of its case in the study's folder
    chance: float  # of reaching it
    before: "EventSequence"
    draw: Draw
    words: str

    @property
    def upset(self) -> pb.Upset:
        """Returns the upset to recover from, as a request gives it."""
        if self.draw.risk is None:
            return pb.Upset(flight=self.draw.flight)
        return pb.Upset(day=self.draw.risk.day, name=self.draw.risk.name)

    @property
    def upsets(self) -> tuple[str, ...]:
        """Returns a few words for each upset so far, this one included."""
        return (*self.before.upsets, self.words)

    @property
    def risks(self) -> tuple[Risk, ...]:
        """Returns the risks that have come true so far, in order."""
        return (*self.before.risks, *([] if self.draw.risk is None else [self.draw.risk]))


@dataclass(eq=False)
class EventSequence:
    """One way in which the campaign could go: some upsets, and then no more."""

    id: str  # of the case that has its last plan
    branch: Branch | None = None
    chance: float = 0.0
    has_outcome: bool = True  # It has none if news makes its past impossible.
    is_proven: bool = True
    is_delivered: bool = True
    crew_lost: bool = False
    crew_overdue: bool = False
    harms: tuple[float, ...] = (0, 0, 0)  # its last overdue, and its whole lost and overrun
    cost: float = 0.0
    finish_day: int = 0
    starts: Mapping[tuple[str, int], int] = field(default_factory=dict)  # of the flown repeats
    # Its spending, by the indexes of the price ranges that apply.
    spending: Mapping[tuple[int, ...], float] = field(default_factory=dict)

    @property
    def upsets(self) -> tuple[str, ...]:
        """Returns a few words for each of its upsets."""
        return self.branch.upsets if self.branch else ()

    @property
    def risks(self) -> tuple[Risk, ...]:
        """Returns the risks that come true in it, in order."""
        return self.branch.risks if self.branch else ()

    @property
    def succeeds(self) -> bool:
        """Returns whether all is delivered and no crew is lost."""
        return self.has_outcome and self.is_delivered and not self.crew_lost


class EventTree:
    """The event tree of a plan, as far as a study's folder has the recoveries for it."""

    def __init__(self, folder: Folder, plan_id: str, plan: pb.Plan) -> None:
        self.plan, self._folder = plan, folder
        self.sequences, self.examined = list[EventSequence](), list[Branch]()
        self._left: list[tuple[float, str, Branch]] = []
        drawn = Drawn()
        for last in plan.recovery.upsets[-1:]:  # What came before that upset is history.
            passed = sum(each.day <= last.day for each in plan.scenario.risks)
            drawn = Drawn(last.day, passed, None if last.HasField("flight") else ())
        self._grow(self._add(EventSequence(plan_id), plan, drawn, 1.0))

    @property
    def unexamined(self) -> float:
        """Returns the chance of all the sequences whose last recovery is not known."""
        rest = 1 - math.fsum(each.chance for each in self.sequences)
        return rest if rest > 1e-12 else 0.0

    @property
    def likeliest(self) -> Branch | None:
        """Returns the likeliest branch that is left, or None."""
        return self._left[0][-1] if self._left else None

    @property
    def left(self) -> list[Branch]:
        """Returns the branches that have no recovery yet and are not being solved."""
        return [branch for _, _, branch in sorted(self._left)]

    def take(self) -> Branch:
        """Removes and returns the likeliest branch that is left."""
        return heapq.heappop(self._left)[-1]

    def examine(self, branch: Branch) -> bool:
        """Adds a branch's recovery from the folder, and returns False if that has none."""
        if (later := self._read(branch)) is not None:
            self._grow(later)
        return later is not None

    def _grow(self, branches: list[Branch]) -> None:
        while branches:
            branch = branches.pop()
            if (later := self._read(branch)) is None:
                heapq.heappush(self._left, (-branch.chance, branch.id, branch))
            branches += later or ()

    def _read(self, branch: Branch) -> list[Branch] | None:
        saved = self._folder.plan(branch.id) if self._folder.is_done(branch.id) else None
        if saved is None or saved.message.status == pb.STATUS_NO_PLAN_FOUND:
            return None
        self.examined.append(branch)
        plan, before, harm = saved.message, branch.before, saved.message.recovery
        own = EventSequence(branch.id, branch, branch.chance)
        own.crew_lost = crew_killed(plan) > crew_killed(self.plan) + _NONE
        own.crew_overdue = before.crew_overdue or harm.overdue > _NONE
        own.has_outcome = plan.HasField("objective")
        own.is_delivered = own.has_outcome and before.is_delivered and harm.lost <= _NONE
        own.is_proven = plan.termination == pb.TERMINATION_PROVEN
        _, lost_before, overrun_before = before.harms
        own.harms = harm.overdue, lost_before + harm.lost, overrun_before + harm.overrun
        if not own.has_outcome:
            self.sequences.append(own)
            return []
        return self._add(own, plan, branch.draw.drawn, branch.chance)

    def _add(self, own: EventSequence, plan: pb.Plan, drawn: Drawn, chance: float) -> list[Branch]:
        """Adds the sequence that ends with a plan, and returns the branches that leave it."""
        own.cost, own.finish_day, own.spending = plan.cost.total, _finish_day(plan), _spending(plan)
        own.starts = {(x.mission, x.repeat): x.day for x in plan.missions if x.flown}
        # A recovery belongs to the very plan that it follows, and another solve may find another.
        flown = [(f.route, f.day, f.slot, f.launcher, round(f.mass_kg, 3)) for f in plan.flights]
        branches = []
        for draw in draws_of(plan, self.plan.scenario.risks, drawn):
            if draw.risk is None:
                flight = plan.flights[draw.flight or 0]
                upset = pb.Upset(
                    flight=draw.flight, day=flight.day, route=flight.route, launcher=flight.launcher
                )
            else:
                upset = pb.Upset(day=draw.risk.day, name=draw.risk.name)
            asked = repr([own.id, flown, sorted(own.starts.items()), draw.flight, upset.name])
            name = hashlib.sha256(asked.encode()).hexdigest()[:20]
            if reached := chance * draw.probability:
                branches.append(Branch(name, reached, own, draw, upset_in_brief(plan, upset)))
            chance *= 1 - draw.probability
        own.chance = chance
        self.sequences.append(own)
        return branches


def _finish_day(plan: pb.Plan) -> int:
    """Returns the last day of the flown repeats' entries that happen once, or of any arrival."""
    missions, calendar = (
        {each.name: each for each in plan.scenario.missions},
        plan.scenario.calendar,
    )
    days = []
    for repeat in (each for each in plan.missions if each.flown):
        mission, tour = missions[repeat.mission], tours_of(repeat, plan.recovery.upsets)[-1]
        for demand in mission.demands:
            if not Recurrence.of(demand, calendar).repeats:
                days.append(tour.day_of(tour.start_day + demand.day, True) + demand.stay_days)
        for listed in (mission.supplies, mission.payments, mission.income):
            once = (x.day for x in listed if not Recurrence.of(x, calendar).repeats)
            days += (tour.day_of(tour.start_day + day) for day in once)
    return max(days or (each.arrival_day for each in plan.flights if not each.lost), default=0)


def _spending(plan: pb.Plan) -> dict[tuple[int, ...], float]:
    """Returns a plan's undiscounted spending, by the price ranges that multiply it."""
    named = [set[str]() for _ in plan.scenario.price_ranges]
    for paths, each in zip(named, plan.scenario.price_ranges, strict=True):
        for path in each.of:
            with suppress(PathError):  # News may have removed the price.
                paths.update(f"{found}." for found in prices_named(plan.scenario, path))
    sums = defaultdict[tuple[int, ...], float](float)
    for charge in (each for each in plan.charges if each.kind in SPENDING_KINDS):
        ranges = (n for n, paths in enumerate(named) if f"{charge.field}.".startswith((*paths,)))
        sums[tuple(ranges)] += charge.amount
    return dict(sums)
