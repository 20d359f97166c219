"""A restriction loses nothing of the plans that its open flights can fly, and adds no others."""

import numpy as np
import pytest
from pytest import approx

from spacelane_service.backends.glop import solve_lp
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls
from spacelane_service.network.graph import Vertex
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.layout import NOWHERE, Layout
from spacelane_service.search.restricted.insertion import insert
from spacelane_service.search.restricted.opening import Scope
from spacelane_service.search.restricted.replanning import Replanner
from spacelane_service.search.restricted.restriction import Restrictor
from spacelane_service.search.restricted.timetable import Call, Timetable
from support.drafts import DRAFTS, MODELS, optimum, random_draft
from support.seeds import seeds
from support.solving import program_of


def with_only(program, timetable, flights):
    """Returns the program's milp with all other flights closed."""
    is_closed = (timetable.flight_of != NOWHERE) & ~np.isin(timetable.flight_of, list(flights))
    return program.milp.fixing(is_closed, 0)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", seeds(range(30), quick=[0, 1]))
def test_contracting_holds_keeps_the_optimum_and_every_row(seed, model):
    program = program_of(random_draft(seed), model=model)
    milp, timetable = program.milp, Timetable(layout := Layout(program))
    if (best := solve_highs(milp, Controls(gap=1e-7)).values) is None:
        pytest.skip("It has no plan.")
    closed = with_only(program, timetable, timetable.flown(best))
    restriction = Restrictor(layout, milp).restrict(closed.lower, closed.upper, best)
    values = restriction.expanded(solve_highs(restriction.milp, Controls(gap=1e-7)).values)
    assert milp.cost(values) == approx(milp.cost(best), rel=1e-5)
    assert (milp.matrix @ values <= milp.rhs + 1e-3).all()
    assert (values <= milp.upper + 1e-6).all()


def test_a_restriction_is_far_smaller_than_its_open_columns():
    program = program_of(DRAFTS / "science-outpost.yaml")
    timetable = Timetable(layout := Layout(program))
    closed = with_only(program, timetable, timetable.between(300, 300))
    starts = [c for r in timetable.repeats for each in r.options[1:] for c in each.columns]
    closed = closed.fixing(np.array(starts), 0)
    restriction = Restrictor(layout, program.milp).restrict(
        closed.lower, closed.upper, closed.lower
    )
    assert restriction.milp.width < (closed.lower < closed.upper).sum() / 3


def test_a_restriction_gives_no_bound():
    program = program_of(random_draft(0))
    milp = program.milp
    restriction = Restrictor(Layout(program), milp).restrict(milp.lower, milp.upper, milp.lower)
    with pytest.raises(ValueError, match="no bound on the whole"):
        Incumbent(program, 0).bound.raise_to(optimum(restriction.milp), restriction.milp)


def flights_for(call, model):
    timetable = Timetable(Layout(program_of(random_draft(0), model=model)))
    arcs = (timetable.arcs[flight] for flight in timetable.just_in_time([call]))
    return sorted((arc.tail.day, arc.route.name) for arc in arcs)


def test_just_in_time_flights_are_the_last_to_a_delivery_and_the_first_from_a_pickup():
    surface = Vertex("Surface", 40, 1)
    assert flights_for(Call(surface, True), "time-expanded") == [(40, "down"), (40, "launch")]
    assert flights_for(Call(surface, False), "time-expanded") == [(40, "up")]


def test_in_a_cycle_the_last_flight_may_be_that_of_the_cycle_before():
    found = flights_for(Call(Vertex("Orbit", 60, 0), True), "partially-periodic")
    assert {(40, "up"), (100, "up"), (60, "launch")} <= set(found)


@pytest.mark.parametrize("name", ["dual-launch-base", "artemis-manifest"])
def test_a_plan_is_a_solution_of_each_of_its_restrictions(name):
    """The first has an unlimited supply on the Moon, and the second has stays that recur."""
    replanner = Replanner(Layout(program_of(DRAFTS / f"{name}.yaml")), solve_highs)
    milp, checked = replanner.elastic.milp, []

    def attempt(values, moves, effort):
        scope = Scope(12, effort.until_day)
        restriction = replanner.restriction(values, moves, scope)
        small, own = restriction.milp, values[restriction.columns]
        schedule = small.fixing(small.integer, own[small.integer].round())
        checked.append(milp.cost(restriction.expanded(solve_lp(schedule))) / milp.cost(values))
        found = replanner.step(values, moves, scope, Controls(gap=0.05)).values
        return values if found is None else found

    values = replanner.elastic.empty
    for repeat in replanner.timetable.repeats[:4]:
        values = insert(replanner, attempt, values, repeat)
    assert len(checked) >= 4
    assert max(checked) <= 1 + 1e-9
