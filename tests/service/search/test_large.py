"""What is done for programs that are too large to prove soon: coarser starts, and climbing."""

import pytest
from pytest import approx

from spacelane_service.backends.choice import backends_for
from spacelane_service.backends.interface import Stop
from spacelane_service.program.cuts.strengthen import strengthened
from spacelane_service.search import box_search, spans
from spacelane_service.search.box_lns import NeighbourhoodSearch
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.run import search
from spacelane_service.solving import coarse_start
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import warm_start
from support.campaigns import real_campaign
from support.scenarios import EVERY_CYCLE, TAYLOR, hop, random_scenario
from support.solving import cost, program_of, request_for, solve

COARSE_OPTIMUM_KG = 2_848_951.5


def started(scenario, changes, **options):
    request = request_for(scenario, changes, gap=1e-3, **options)
    program = (instance := Instance.of(request)).program
    incumbent = Incumbent(program, 1e-3)
    coarse_start.coarse_start(instance)(incumbent, Stop(), 1)
    return program, incumbent


@pytest.fixture
def all_is_large(monkeypatch):
    def enlarge():
        monkeypatch.setattr(coarse_start, "_FEW_COUNTS", 0)
        monkeypatch.setattr(spans, "_MOST_AT_ONCE", 0)
        monkeypatch.setattr(spans, "_FIRST_COUNTS", 1)
        monkeypatch.setattr(box_search, "_FIRST_NODES", 1)
        monkeypatch.setattr("spacelane_service.search.box_lns._STEPS_A_NODE", 1)

    return enlarge


@pytest.mark.slow
def test_more_days_and_sweeps_start_from_the_optimum_without_them():
    _, incumbent = started("mars-cargo", ["calendar.step_days=78", "clusters.0.sweeps=4"])
    assert incumbent.objective <= 1.001 * cost("mars-cargo", gap=1e-3)


@pytest.mark.parametrize("model", ["partially-periodic", "time-expanded"])
def test_a_step_that_the_routes_need_is_lengthened(model, all_is_large):
    all_is_large()
    changes = [*EVERY_CYCLE, *TAYLOR, "routes.transfer.windows=[]", "calendar.step_days=5"]
    _, incumbent = started(hop(), changes, model=model)
    assert incumbent.objective <= cost(hop(), [*changes, "calendar.step_days=50"], gap=1e-3) * 1.002


def test_climbing_betters_the_coarse_plan_in_the_same_way_each_time():
    program = program_of("mars-cargo-fixed", ["calendar.step_days=195"])
    coarse = Incumbent(program, 1e-3)
    warm_start(program, solve("mars-cargo-fixed"))(coarse)

    def climbed():
        incumbent, base = Incumbent(program, 1e-3), strengthened(program)
        incumbent.offer(coarse.best)
        climber = NeighbourhoodSearch(program, base, backends_for(0)[0], incumbent, Stop())
        assert all(climber.step_if_due() for _ in range(2))
        return incumbent.objective

    assert climbed() == climbed() < 0.999 * COARSE_OPTIMUM_KG


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 6])
def test_none_of_it_changes_an_optimum(seed, all_is_large):
    scenario = (real_campaign if seed % 2 else random_scenario)(seed, sized=seed % 4 > 1)
    changes = ["calendar.step_days=10"] if seed == 4 else []
    usual = cost(scenario, changes, gap=1e-4)
    all_is_large()
    assert cost(scenario, changes, gap=1e-4) == approx(usual, rel=2e-4)


def test_the_bound_rises_while_plans_are_still_being_found():
    request, events = request_for("lunar-sortie-sized", gap=0.02), []
    program = Instance.of(request).program
    incumbent = Incumbent(
        program,
        0.02,
        on_solution=lambda _: events.append(0),
        on_bound=lambda b: events.append(b.highest),
    )
    search(program, request.options, incumbent)
    bounds = list(filter(None, events))
    assert len(bounds) > 5
    assert 0 in events[events.index(bounds[1]) :]
