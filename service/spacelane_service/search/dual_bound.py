"""Keeps a search's lower bound on the cost, and tracks how far that bound is confirmed."""

import math
import threading
from collections.abc import Callable

from spacelane._common.claims import NO_BOUND, Bound, contradicts, trusted
from spacelane_service.program.build import Program
from spacelane_service.program.milp import Milp
from spacelane_service.search.conditioning import is_ill_conditioned


class DualBound:
    """The lower bound on a program's cost, kept separately for each solver that has searched.

    A claim that there is no plan, and any bound on a badly scaled program, is confirmed only when
    two solvers agree. A solver's bound does not count if a known plan contradicts it.
    """

    def __init__(self, program: Program, on_rise: Callable[[], object]) -> None:
        self._milp, self._on_rise = program.milp, on_rise
        self._is_doubtful = is_ill_conditioned(program)
        self._known, self._opinions = NO_BOUND, [0.0]
        self._lock = threading.RLock()

    @property
    def working(self) -> float:
        """Returns the present solver's bound, which steers the search but may be unconfirmed."""
        return self._opinions[-1]

    def learn(self, known: Bound) -> None:
        """Records a lower bound that was found by other means, before the search begins."""
        self._known, self._opinions = known, [known.confirmed]
        self._on_rise()

    def raise_to(self, value: float, solved: Milp) -> None:
        """Raises the current solver's lower bound to `value`, if that is higher.

        `solved` is the MILP that gave the value. It must be the program's own or a relaxation of
        it, or ValueError is raised.
        """
        if self._milp not in (solved, solved.relaxes):
            raise ValueError("The bound of a restricted program is no bound on the whole.")
        with self._lock:
            if value > self.working:
                self._opinions[-1] = value
                self._on_rise()

    def ask_again(self, objective: float) -> None:
        """Starts a separate lower bound for the next solver, which checks the earlier solvers.

        The new bound takes nothing from theirs. `objective` is that of the best plan.
        """
        self._opinions.append(trusted(self._known.confirmed, objective))

    def beside(self, objective: float) -> Bound:
        """Returns the lower bound on the cost, as a confirmed and an unconfirmed figure.

        `objective` is that of the best plan. A solver's bound that exceeds it is wrong, and is
        ignored.
        """
        sound = sorted((x for x in self._opinions if not contradicts(x, objective)), reverse=True)
        first, second, *_ = *sound, 0.0, 0.0
        confirmed = second if self._is_doubtful or math.isinf(first) else first
        known = Bound(*(trusted(value, objective) for value in self._known))
        return Bound(max(confirmed, known.confirmed), Bound(first, known.unconfirmed).highest)
