"""Constructs a plan, and then improves it by large-neighbourhood search."""

import math
import random
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from spacelane_service.backends.interface import Controls, Stop
from spacelane_service.deadline import Deadline
from spacelane_service.program.build import Program
from spacelane_service.program.milp import Floats
from spacelane_service.search.cores import Pause
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.layout import Layout
from spacelane_service.search.restricted.insertion import (
    Effort,
    insert,
    insert_optional,
    insert_required,
    serving,
)
from spacelane_service.search.restricted.investment import with_commitments
from spacelane_service.search.restricted.neighbourhoods import NEIGHBOURHOODS, Neighbourhood
from spacelane_service.search.restricted.opening import Move, Scope
from spacelane_service.search.restricted.outlook import Outlook
from spacelane_service.search.restricted.replanning import Replanner
from spacelane_service.search.shares import LARGE_GAIN, Account, Shares

_COUNTS = 80  # A step frees this many counts at first.
_GROWTH, _SHRINKAGE = 1.12, 0.85  # factors on the counts, after a quick or an unfinished solve
_PATIENCE = 1.5  # Each try of an insertion has so many times as long as the one before.
_LIVE_FLIGHTS = (6, 12, 12, 40)
_STEP_S, _LONGEST_STEP_S, _USUAL_STEP_S = 0.4, 2.4, 0.1
_NODES, _GAP, _INSERTION_GAP = 300, 1e-4, 5e-3
_HOPE = 2e-4  # Every neighbourhood has this hope, so one that gains nothing is still tried often.
_SHARE_TO_DIVE = 0.4  # The search for investments may take this share of the time left.
_STALLED_STEPS, _NOTABLE = 24, 5e-4  # So many steps in a row that gain less are a stall.


@dataclass(eq=False, kw_only=True)
class _Way(Account):
    neighbourhood: Neighbourhood
    follows_lp: bool
    counts: float  # how many counts a step frees


class _OverError(Exception):
    """Raised to leave the construction of a plan when the search has ended."""


class Improvement:
    """Constructs a plan mission by mission, and improves it by large-neighbourhood search.

    Threads may share one instance. If it `is_repeatable`, its steps end by a count of nodes and not
    by the clock.
    """

    def __init__(
        self, replanner: Replanner, incumbent: Incumbent, over: Stop, is_repeatable: bool
    ) -> None:
        self._replanner, self._incumbent, self._over = replanner, incumbent, over
        self._is_repeatable, self._values = is_repeatable, replanner.elastic.empty
        self._draw, self._lock = random.Random(0), threading.RLock()
        self._constructed: Floats | None = None
        self._challenger: Improvement | None = None
        self._idle_steps = 0  # steps since the last one that gained
        self.shares = Shares(
            _Way(
                each.__name__ + suffix,
                _HOPE,
                neighbourhood=each,
                follows_lp=bool(suffix),
                counts=size,
            )
            for suffix, size in (("_by_lp", 2 * _COUNTS), ("", _COUNTS))
            for each in NEIGHBOURHOODS
        )

    def construct(self, pause: Pause) -> None:
        """Builds a first plan by inserting missions one at a time, the required ones first."""
        replanner, attempt = self._replanner, partial(self._attempt, pause)
        with suppress(_OverError):
            if replanner.is_whole(values := insert_required(replanner, attempt)):
                self._incumbent.offer(replanner.as_solution(values))
                self._constructed = insert_optional(replanner, attempt, values)

    def complete(self, pause: Pause) -> None:
        """Takes improvement steps until a plan meets every requirement, or the steps stall."""
        while self._is_open and not self._incumbent.best and self._idle_steps < _STALLED_STEPS:
            pause(self._step(), _USUAL_STEP_S)

    def improve(self, pause: Pause) -> None:
        """Takes improvement steps until the search is over.

        Whenever the steps stall, it tries forcing a skipped mission into the plan.
        """
        while self._is_open:
            if rival := self._challenger:
                self._follow(rival, pause, _STALLED_STEPS)
                self._challenger = None
            pause(self._step(), _USUAL_STEP_S)
            if self._idle_steps % _STALLED_STEPS == _STALLED_STEPS - 1 and self._incumbent.best:
                self._force_mission(lambda gain, usual_s: pause(0, usual_s))

    def invest(self, start: Callable[[Callable[[Pause], None]], None], pause: Pause) -> None:
        """Looks for investments that seem to pay, and starts a task to plan afresh with them.

        An investment is a large purchase or development, such as a propellant plant.
        """
        while self._is_open and not self._incumbent.best:
            pause(self._step(), _USUAL_STEP_S)
        deadline = self._incumbent.deadline.share(_SHARE_TO_DIVE)
        # A start from elsewhere may have half of an investment, and so would hide it.
        values = self._current() if self._constructed is None else self._constructed
        if self._is_open and (
            program := with_commitments(self._replanner, values, deadline, self._over)
        ):
            start(partial(self._challenge, self._rival(program)))

    def _challenge(self, rival: "Improvement", pause: Pause) -> None:
        """Has `rival`, a second search, build a plan, which the improving threads then work on."""
        rival.construct(pause)
        self._challenger = rival

    def _force_mission(self, pause: Pause) -> None:
        """Forces a skipped mission into a copy of the plan, and improves that copy.

        The mission is flown whatever it costs, as it may pay once other missions have moved.
        """
        program, values = self._replanner.program, self._current()
        with self._lock:
            repeat = Outlook(self._replanner.timetable, values, self._draw).skipped_repeat()
        if not (repeat and self._is_open):
            return
        rival = self._rival(replace(program, milp=program.milp.capped(np.array(repeat.skips), 0)))
        elastic = rival._replanner.elastic
        rival._values = elastic.padded(values[: elastic.first_slack], 0)
        rival._values[repeat.skips] = 0
        for at, own in elastic.required.items():
            if not own.chosen(values):
                rival._values[elastic.first_slack + at] = 1
                with suppress(_OverError):
                    insert(rival._replanner, partial(rival._attempt, pause), rival._values, own)
        self._follow(rival, pause, _STALLED_STEPS // 2)

    def _rival(self, program: Program) -> "Improvement":
        """Returns a second search, of a more constrained program, that reports to this one."""
        incumbent, replanner = self._incumbent, Replanner(Layout(program), self._replanner.solve)
        own = Incumbent(
            program, incumbent.gap, incumbent.deadline, incumbent.offer, stop=self._over
        )
        rival = Improvement(replanner, own, own.stop, self._is_repeatable)
        rival._draw.seed(self._draw.random())
        return rival

    def _follow(self, rival: "Improvement", pause: Pause, idle_steps: int) -> None:
        """Improves a second search's plan until it is the best overall, or stops improving.

        It gives up after `idle_steps` steps in a row that gain nothing.
        """
        while rival._is_open and rival._idle_steps < idle_steps:
            if rival._incumbent.best is self._incumbent.best:
                return
            pause(rival._step(), _USUAL_STEP_S)

    def _attempt(
        self, pause: Pause, values: Floats, moves: Sequence[Move], effort: Effort
    ) -> Floats:
        """Tries once to fit a mission or demand into a plan, and returns the new or old plan.

        Only the flights and mission starts in `moves` are replanned. The old plan is returned if no
        better one is found.
        """
        if not self._is_open:
            raise _OverError
        counts = sum(len(self._replanner.opener.free_counts(move)) for move in moves)
        follows_lp = effort.may_follow_lp and counts > 2.5 * _COUNTS
        scope = Scope(_LIVE_FLIGHTS[1] * min(1 + effort.tries, 4), effort.until_day, follows_lp)
        controls = self._controls(_STEP_S * _PATIENCE**effort.tries, _INSERTION_GAP)
        if (found := self._replanner.step(values, moves, scope, controls).values) is not None:
            self._keep(found)
        pause(LARGE_GAIN, _USUAL_STEP_S)  # All that follows waits for it, even if a try fails.
        return values if found is None else found

    @property
    def _is_open(self) -> bool:
        if not self._incumbent.is_open:
            self._over.request()
        return not self._over.is_requested

    def _step(self) -> float:
        """Takes one step of large-neighbourhood search, and returns the fraction of cost saved."""
        watch = Deadline()
        with self._lock:
            way, values = self.shares.due(), self._current()
            way.turn_s += _USUAL_STEP_S  # so that another thread takes another way
            moves, counts = self._moves(way, values)
            if not moves:
                way.turn_s += _LONGEST_STEP_S
                return 0.0
            # The least that some neighbourhoods can do is more than a step usually has room for.
            excess = max(counts / max(2 * way.counts, 2 * _COUNTS), 1)
            scope = Scope(self._draw.choice(_LIVE_FLIGHTS), follows_lp=way.follows_lp or excess > 1)
            patience = max(1 + self._idle_steps / len(self.shares.accounts), 2 * excess - 1)
            time_s = min(_STEP_S * patience, _LONGEST_STEP_S)
        found, was_solved = self._replanner.step(values, moves, scope, self._controls(time_s, _GAP))
        gain = 0.0 if found is None else self._keep(self._merged(values, found))
        took_s = _USUAL_STEP_S if self._is_repeatable else watch.elapsed_s
        with self._lock:
            self._idle_steps = 0 if gain > _NOTABLE else self._idle_steps + 1
            way.counts *= _SHRINKAGE if not was_solved else _GROWTH if took_s < time_s / 2 else 1
            way.turn_s -= _USUAL_STEP_S
            self.shares.charge(way, took_s, gain)
        return gain

    def _moves(self, way: _Way, values: Floats) -> tuple[list[Move], int]:
        """Chooses the flights and mission starts that the next improvement step may change.

        It returns them with the number of integer columns that they free. They are taken from the
        neighbourhood of `way` until enough are free, beginning at an unmet demand if there is one.
        """
        replanner, timetable = self._replanner, self._replanner.timetable
        unmet = replanner.elastic.unmet(values).tolist()
        moves, counts, size, day = list[Move](), set[int](), 0.0, None
        if unmet:
            day = replanner.elastic.day_of(at := self._draw.choice(unmet))
            moves.append(serving(replanner, [at], self._draw.choice((0, 3))))
        for more in way.neighbourhood(Outlook(timetable, values, self._draw, day)):
            moves += more
            counts.update(c for move in more for c in replanner.opener.free_counts(move).tolist())
            if (size := len(counts) + len(moves) / 10) >= way.counts:
                break
        way.counts = min(way.counts, max(size, _COUNTS))  # It has no more to give.
        served = timetable.starts_served_by(flight for move in moves for flight in move.flights)
        return moves and [*moves, Move(starts=served)], len(counts)

    def _merged(self, before: Floats, found: Floats) -> Floats:
        """Returns a step's plan, merged with any better one that another thread has found.

        The step's changes are tried on that other plan, and the cheaper result is returned.
        """
        if (current := self._current()) is before:
            return found
        replanner, scope = self._replanner, Scope(_LIVE_FLIGHTS[-1])
        moves = [replanner.opener.move_between(before, found)]
        both = replanner.step(current, moves, scope, self._controls(_STEP_S, _GAP)).values
        return found if both is None else min(found, both, key=replanner.cost)

    def _controls(self, time_s: float, gap: float) -> Controls:
        deadline = self._incumbent.deadline.within(math.inf if self._is_repeatable else time_s)
        return Controls(gap=gap, nodes=_NODES, deadline=deadline, stop=self._over)

    def _current(self) -> Floats:
        """Returns the values of the best plan so far, with its slack columns.

        Any complete plan counts as better than one that still uses slack.
        """
        best, replanner = self._incumbent.best, self._replanner
        with self._lock:
            is_behind = best and best.objective < replanner.cost(self._values) * (1 - 1e-9)
            if best and (is_behind or not replanner.is_whole(self._values)):
                self._values = replanner.elastic.padded(best.values, 0)
            return self._values

    def _keep(self, values: Floats) -> float:
        """Keeps a plan if it is the best so far, and returns the fraction of cost saved."""
        replanner = self._replanner
        with self._lock:
            before, cost = replanner.cost(self._current()), replanner.cost(values)
            if cost >= before:
                return 0.0
            if replanner.is_whole(values):
                if not (solution := replanner.as_solution(values)):
                    return 0.0
                self._incumbent.offer(solution)
                values = replanner.elastic.padded(solution.values, 0)
            self._values = values
            return max(1 - replanner.cost(values) / before, 0.0)
