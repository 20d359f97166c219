"""Searches a program with no vehicles to size: constructs a plan, improves it and bounds it."""

import math
from functools import partial

import structlog

from spacelane_service.backends.interface import Backend, Stop
from spacelane_service.deadline import Deadline
from spacelane_service.program.build import Program
from spacelane_service.program.cuts.scarcity import with_scarcity
from spacelane_service.search.bounds.bounding import Bounding
from spacelane_service.search.cores import Cores, Pause
from spacelane_service.search.incumbent import Incumbent, SlowStart
from spacelane_service.search.layout import Layout
from spacelane_service.search.restricted.improvement import Improvement
from spacelane_service.search.restricted.replanning import Replanner
from spacelane_service.search.shares import Account
from spacelane_service.search.size_classes import HUGE_COLUMNS, LARGE_COLUMNS, SMALL_COLUMNS

_log = structlog.get_logger()

_PROVABLE_GAP = 0.03  # At this gap, attempts at a proof have as much hope as branch and bound.
_HOPE = 5e-4  # Branch and bound has this hope, as it may long gain nothing and then end the search.
_HOPE_OF_A_CORE = 4e-3  # The other tasks seldom gain more than this for long.
_BRIEF_COLUMNS_A_SECOND = 10_000
_COLUMNS_A_SECOND = 2500  # This sets how long branch and bound waits, as its first LP cannot pause.


def search_fixed(
    program: Program, backend: Backend, incumbent: Incumbent, threads: int, start: SlowStart
) -> None:
    """Searches a program with fixed vehicles, leaving the best plan and bound in the incumbent."""
    over, columns = Stop(incumbent.stop), program.milp.width
    bounding = Bounding(program, backend, incumbent, over)
    # One thread with no time limit never looks at the clock, and so always gives the same plan.
    is_repeatable = threads == 1 and math.isinf(incumbent.deadline.left_s)
    if program.problem.campaign.recovery:  # Its past and its earlier objectives leave little open.
        bounding.branch_briefly(
            math.inf if is_repeatable else 1 + columns / _BRIEF_COLUMNS_A_SECOND
        )
    if columns <= SMALL_COLUMNS or bounding.exact_solver:
        # Construction waits for this attempt, so it is short unless there is a plan already.
        bounding.attempt_proof(lambda gain, usual_s: None, is_patient=bool(incumbent.best))
    if over.is_requested or not incumbent.is_open:
        return
    cores, layout = Cores(threads, is_repeatable, over.request), Layout(with_scarcity(program))
    assert backend.thorough
    improvement = Improvement(Replanner(layout, backend.thorough), incumbent, over, is_repeatable)

    branching = _account_of_branching(columns, threads, incumbent.deadline)
    proving = Account("attempt proofs", _HOPE)

    def plan(pause: Pause) -> None:
        has_plan = incumbent.best is not None
        start(incumbent, over, 1)
        if not has_plan:
            improvement.construct(pause)
        if columns > HUGE_COLUMNS:  # Its bounds take so much memory that a plan comes first.
            improvement.complete(pause)
            start_bounds()
        construct_again = partial(cores.start, Account("construct with investments", _HOPE))
        cores.start(
            Account("seek investments", _HOPE), partial(improvement.invest, construct_again)
        )
        for _ in range(threads - 1):
            cores.start(Account("improve"), improvement.improve)
        improvement.improve(pause)

    def start_bounds() -> None:
        cores.start(Account("merge days"), partial(bounding.merge_days, layout))
        cores.start(Account("whole assets"), partial(bounding.merge_days_for_assets, layout))
        cores.start(branching, prove)

    def prove(pause: Pause) -> None:
        if columns <= LARGE_COLUMNS:
            bounding.cut(pause)
        if columns <= LARGE_COLUMNS or bounding.exact_solver:
            cores.start(proving, attempt_proofs)
        bounding.branch(pause, seeks_plans=columns <= LARGE_COLUMNS)

    def attempt_proofs(pause: Pause) -> None:
        def weigh_hope(gain: float, usual_s: float) -> None:
            proving.hope = _hope_of_proof(incumbent)
            pause(gain, usual_s)

        bounding.attempt_proofs(weigh_hope)

    cores.start(Account("construct and improve"), plan)
    if columns <= HUGE_COLUMNS:
        start_bounds()
    cores.run()
    for account in (*cores.shares.accounts, *improvement.shares.accounts):
        _log.debug(
            "searched", part=account.name, time_s=round(account.time_s, 3), gain=account.gain
        )


def _account_of_branching(columns: int, threads: int, deadline: Deadline) -> Account:
    """Returns the scheduling record that sets branch and bound's start and share of the time.

    On a program small enough for branch and bound to get far, it begins soon and has about one of
    several cores.
    """
    hope, wait_s = _HOPE, columns / _COLUMNS_A_SECOND
    if columns <= LARGE_COLUMNS:
        hope, wait_s = _HOPE_OF_A_CORE if threads > 1 else hope, min(wait_s, deadline.left_s / 20)
    return Account("branch and bound", hope, wait_s)


def _hope_of_proof(incumbent: Incumbent) -> float:
    """Returns the scheduling priority of attempts to prove optimality, lower at a wider gap.

    The priority is an expected improvement per second, as a fraction of the objective.
    """
    if not (incumbent.best and incumbent.objective):
        return _HOPE / 4
    gap = 1 - incumbent.bound.working / incumbent.objective
    return _HOPE * (_PROVABLE_GAP / max(gap, _PROVABLE_GAP / 2)) ** 2
