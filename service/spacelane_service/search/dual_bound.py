"""The one owner of a search's bound, which knows what it bounds and how sure that is."""

import math
import threading
from collections.abc import Callable

from spacelane._common.claims import NO_BOUND, Bound, contradicts, trusted
from spacelane_service.program.build import Program
from spacelane_service.program.milp import Milp
from spacelane_service.search.conditioning import is_ill_conditioned


class DualBound:
    """It holds one opinion for each back end that has searched the program.

    That there is no plan, and any bound where the figures lie far apart, is confirmed only when two
    opinions agree. An opinion that a plan contradicts does not count.
    """

    def __init__(self, program: Program, on_rise: Callable[[], object]) -> None:
        self._milp, self._on_rise = program.milp, on_rise
        self._is_doubtful = is_ill_conditioned(program)
        self._known, self._opinions = NO_BOUND, [0.0]
        self._lock = threading.RLock()

    @property
    def working(self) -> float:
        """Returns the present opinion, which steers the search and is not yet a claim."""
        return self._opinions[-1]

    def learn(self, known: Bound) -> None:
        """Takes in a bound that was found by other means, before the search begins."""
        self._known, self._opinions = known, [known.confirmed]
        self._on_rise()

    def raise_to(self, value: float, solved: Milp) -> None:
        """Takes in the bound of a milp, which must be the program's own or a relaxation of it."""
        if self._milp not in (solved, solved.relaxes):
            raise ValueError("The bound of a restricted program is no bound on the whole.")
        with self._lock:
            if value > self.working:
                self._opinions[-1] = value
                self._on_rise()

    def ask_again(self, objective: float) -> None:
        """Begins a new opinion, which takes nothing from those before it."""
        self._opinions.append(trusted(self._known.confirmed, objective))

    def beside(self, objective: float) -> Bound:
        """Returns what is known, given the objective of the best plan."""
        sound = sorted((x for x in self._opinions if not contradicts(x, objective)), reverse=True)
        first, second, *_ = *sound, 0.0, 0.0
        confirmed = second if self._is_doubtful or math.isinf(first) else first
        known = Bound(*(trusted(value, objective) for value in self._known))
        return Bound(max(confirmed, known.confirmed), Bound(first, known.unconfirmed).highest)
