"""What a back end makes of a cutoff, and where it reads its bound from."""

import pytest
from pytest import approx

from spacelane_service.backends import mathopt
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls, Ending, Listener
from spacelane_service.backends.scip import solve_scip
from support.solving import program_of


@pytest.mark.parametrize("solve", [solve_highs, solve_scip])
def test_a_cutoff_prunes(solve):
    milp = program_of("mars-cargo-fixed").milp
    # The optimum is 2,848,951 kg, and one node is far from enough to prove that.
    assert solve(milp, Controls(nodes=1)).ending is Ending.STOPPED
    pruned = solve(milp, Controls(nodes=1, cutoff=1e6))
    assert (pruned.ending, pruned.bound, pruned.values) == (Ending.SOLVED, 1e6, None)


def bounds_heard(monkeypatch=None, lines=()):
    def solve(*arguments, on_log, sound=mathopt.solve, **more):
        on_log(lines)
        return sound(*arguments)

    if monkeypatch:
        monkeypatch.setattr(mathopt, "solve", solve)
    heard, milp = [], program_of("lunar-propellant").milp
    outcome = solve_scip(milp, Controls(), Listener(lambda _: None, heard.append))
    return heard, outcome.bound


def test_scips_bound_is_heard_while_it_solves():
    heard, optimum = bounds_heard()
    assert 0.5 * optimum < max(heard) <= optimum


def test_scips_bound_is_read_only_under_its_header(monkeypatch):
    unknown = "|".join(["9"] * 17)
    lines = [unknown, "time | dualbound | primalbound", "1s | 2 | 9", unknown, "2s | 4 | 9"]
    (first, second), _ = bounds_heard(monkeypatch, lines)
    assert second == approx(2 * first)
