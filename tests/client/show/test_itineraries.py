"""The split of a plan's flows into one history for each unit."""

import random
from collections import Counter

import pytest
from pytest import approx

import spacelane
from spacelane._history import itineraries
from support.plans import example_plan
from support.scenarios import EVERY_CYCLE, HALF, hop, random_scenario


def crewed(seed):
    """A random campaign, with crews who go down to the Moon, stay, and come back up."""
    scenario, draw = random_scenario(seed), random.Random(seed)
    cargo, period = scenario["demands"][0], scenario["calendar"]["period_days"]
    size, every = draw.choice([2, 3]), {"every_days": period}
    scenario["calendar"]["cycles"] = draw.choice([2, 3, 4])
    scenario["commodities"].append({"name": "crew", "integer": True, "unit_mass_kg": 80})
    scenario["supplies"].append({"node": "Earth", "item": "crew", "amount": size, **every})
    crew = {"item": "crew", "day": cargo["day"], **every}
    scenario["demands"] += [
        {**crew, "node": "Moon", "amount": size - 1, "stay_days": draw.choice([2, period + 1])},
        {**crew, "node": "LLO", "amount": 1},
    ]
    return scenario


def check_adds_up(plan):
    """Worked out afresh from the plan's flights and stocks."""
    message, calendar, table = plan.message, plan.scenario.calendar, plan.itineraries
    counted = {c.name for c in plan.scenario.commodities if c.integer}
    flown, waiting = Counter(), Counter()
    for stack in (*message.flights, *message.stocks):
        units = {**stack.vehicles, **{n: round(x) for n, x in stack.load.items() if n in counted}}
        for item, number in units.items():
            for day in (stack.day + n * calendar.period_days for n in range(stack.repeats)):
                if hasattr(stack, "route"):
                    flown[item, stack.route, day, day + stack.arrival_day - stack.day] += number
                else:
                    waiting.update({(item, stack.node, day + n): number for n in range(stack.days)})
    flights = table[table.event.isin(["launched", "flown"])]
    assert flown
    assert flown == Counter(flights[["item", "route", "day", "end_day"]].itertuples(False, None))
    waits = table[table.event.isin(["parked", "stayed"])].itertuples()
    assert waiting == Counter((w.item, w.node, d) for w in waits for d in range(w.day, w.end_day))

    end_day = calendar.setup_days + calendar.period_days * (calendar.cycles or 1)
    supplies = [s for each in (plan.scenario, *plan.scenario.missions) for s in each.supplies]
    for _, steps in table[table.event != "refuelled"].groupby("unit"):
        ends = steps.destination.where(steps.destination != "", steps.node)
        assert steps.node.tolist()[1:] == ends.tolist()[:-1]
        assert steps.day.tolist()[1:] == steps.end_day.tolist()[:-1]
        assert steps.end_day.iloc[-1] >= end_day
        first = steps.iloc[0]
        assert any((s.item, s.node) == (first["item"], first.node) for s in supplies)
    left = table[table.event == "abandoned"].groupby(["node", "item"]).size().to_dict()
    listed = plan.abandoned[plan.abandoned["item"].isin(table["item"])]
    assert left == listed.set_index(["node", "item"]).amount.to_dict()


@pytest.mark.parametrize("name", spacelane.example_files())
def test_an_examples_itineraries_add_up_to_its_flows(client, name):
    check_adds_up(example_plan(client, name))


@pytest.mark.parametrize("seed", range(8))
def test_a_random_campaigns_itineraries_add_up_to_its_flows(client, seed):
    check_adds_up(client.solve(crewed(seed), gap=0.9))
    once = {"calendar.cycles": 1}
    check_adds_up(client.solve(crewed(seed), overrides=once, model="time-expanded", gap=0.9))


def on_day(table, item, day):
    rows = table[(table["item"] == item) & (table.day <= day) & (day < table.end_day)]
    return dict(zip(rows.unit, rows.route.where(rows.route != "", rows.node), strict=True))


def test_it_says_where_the_crew_is_on_any_day(client):
    table = example_plan(client, "apollo-17").itineraries
    assert on_day(table, "crew", 1) == dict.fromkeys(["crew 1", "crew 2", "crew 3"], "capture")
    assert on_day(table, "crew", 5) == {"crew 1": "Moon", "crew 2": "Moon", "crew 3": "LLO"}
    assert set(table[table.route == "ascent"].date) == {"1972-12-14"}
    assert "one of the possible splits" in table.attrs["notes"][0]


def test_a_crew_that_is_delivered_and_supplied_again_is_the_same_crew(client):
    table = example_plan(client, "mars-crew").itineraries
    assert on_day(table, "crew", 400) == {f"crew {n}": "Mars" for n in (1, 2, 3, 4)}
    assert on_day(table, "crew", 800) == {
        f"crew {n}": "homebound" if n <= 4 else "outbound" for n in range(1, 9)
    }


def test_crews_that_meet_keep_to_their_own_missions(client):
    """Each pair is in orbit for 150 days, so the next finds it there. One of each pair lands."""
    each = {"item": "crew", "every_days": 100}
    scenario = {
        "calendar": {"setup_days": 400},
        "commodities": [{"name": "crew", "integer": True, "unit_mass_kg": 100}],
        "nodes": [{"name": name} for name in ("Earth", "Orbit", "Moon", "Home")],
        "routes": [
            {
                "name": f"{origin}-{destination}",
                "origin": origin,
                "destination": destination,
                "launch": origin == "Earth",
                "flight_days": 1,
                "windows": [{"day": day, "every_days": 100}],
                "cost": {"per_kg": 1},
            }
            for origin, destination, day in (
                ("Earth", "Orbit", 0),
                ("Orbit", "Moon", 10),
                ("Moon", "Orbit", 20),
                ("Orbit", "Home", 150),
            )
        ],
        "supplies": [{**each, "node": "Earth", "amount": 2}],
        "demands": [
            {**each, "node": "Moon", "amount": 1, "day": 11, "stay_days": 5},
            {**each, "node": "Orbit", "amount": 2, "day": 30, "stay_days": 110},
            {**each, "node": "Home", "amount": 2, "day": 151},
        ],
    }
    table = client.solve(scenario).itineraries
    flown = table[table.route != ""].pivot_table("day", "unit", "route", list)
    for route, days in (("Orbit-Moon", 10), ("Orbit-Home", 150)):
        both = flown.dropna(subset=route)
        assert len(both) >= 3
        assert both[route].tolist() == [[start + days] for (start,) in both["Earth-Orbit"]]


def test_a_reused_tug_keeps_its_name_and_is_refuelled_for_each_trip(client):
    home = f"name: home, origin: Moon, destination: LEO, delta_v_km_s: {HALF}, flight_days: 10"
    changes = [
        *EVERY_CYCLE,
        "supplies.2={node: Earth, item: tug, amount: 1}",
        f"routes.+={{{home}, windows: [{{day: 50, every_days: 100}}]}}",
    ]
    table = client.solve(hop(), overrides=changes).itineraries
    assert set(table.unit) == {"tug 1"}
    assert (table.route == "home").sum() >= 5
    # 100 kg brings the tug home, and 1,200 kg takes that, the tug and the cargo out.
    refuelled = table[(table.event == "refuelled") & (table.day >= 200)]
    assert refuelled.day.tolist() == [200, 300, 400, 500]
    assert refuelled.refuelled_kg.tolist() == approx([1300] * 4)


def test_a_stack_that_parts_is_not_refuelled(client):
    table = example_plan(client, "apollo-17").itineraries
    assert not {"descent-stage", "ascent-stage"} & set(table[table.event == "refuelled"]["item"])


@pytest.mark.parametrize("model", ["static", "fully-periodic"])
def test_a_bound_has_none(client, model):
    plan = client.solve(hop(), overrides=EVERY_CYCLE, model=model)
    assert plan.message.flights
    assert plan.itineraries.empty
    assert plan.abandoned.empty


def test_a_thousand_cycles_are_whole_and_what_is_cut_is_said(client, monkeypatch):
    plan = client.solve(hop(), overrides=[*EVERY_CYCLE, "calendar.cycles=1000"])
    assert plan.itineraries.unit.nunique() == 1000
    monkeypatch.setattr(itineraries, "_MOST_MOVES", 500)
    with pytest.warns(UserWarning, match="of 1,000 cycles"):
        assert 10 < plan.itineraries.unit.nunique() < 500
    bolts = ["commodities.cargo={name: cargo, integer: true, unit_mass_kg: 0.5}"]
    plan = client.solve(hop(), overrides=[*bolts, "demands.0.amount=2000"])
    with pytest.warns(UserWarning, match="no itineraries of cargo"):
        assert set(plan.itineraries.unit) == {"tug 1"}
