"""Campaigns in which something can go wrong, with recoveries that can be worked out by hand."""

import spacelane
from support.commands import ROOT
from support.scenarios import MISSION, launcher

RISK = ROOT / "tests/risk"
ONE_PAYLOAD = RISK / "one-payload.yaml"

# The hop as a mission that must start on day 0. Its launch is flight 0, and it costs 22.
DROP = [*MISSION, "missions.drop.by_day=0", launcher()]


def scenario_of(name):
    return path if (path := RISK / f"{name}.yaml").exists() else name


def saved_plan(name):
    return spacelane.Plan.load(RISK / f"{name}.plan.json").message


def visit():
    """Two crew go up on day 0. Their ship home goes up on day 20, and brings them back that day."""
    every = [{"day": 0, "every_days": 20}]
    return {
        "calendar": {"setup_days": 100},
        "economics": {"currency": "M$"},
        "commodities": [
            {"name": "crew", "integer": True, "unit_mass_kg": 100, "crew": True},
            {"name": "ship", "integer": True, "unit_mass_kg": 1000},
        ],
        "nodes": [{"name": "Earth"}, {"name": "Station"}],
        "clusters": [{"name": "near", "nodes": ["Earth", "Station"]}],
        "routes": [
            {"name": "up", "origin": "Earth", "destination": "Station", "launch": True}
            | {"windows": every},
            {"name": "down", "origin": "Station", "destination": "Earth", "windows": every},
        ],
        "launchers": [
            {"name": "taxi", "capacity_kg": {"up": 200}, "max_launches": 1, "cost": 10},
            {"name": "truck", "capacity_kg": {"up": 1000}, "max_launches": 1, "cost": 20}
            | {"first_day": 20, "stand_down_days": 30},
        ],
        "capacities": [
            {"name": "seats", "used_by": {"crew": 1}, "provided_by": {"ship": 2}}
            | {"only_at": ["down"]}
        ],
        "supplies": [{"node": "Earth", "item": "ship", "unlimited": True, "cost": 500}],
        "missions": [
            {
                "name": "visit",
                "supplies": [{"node": "Earth", "item": "crew", "amount": 2}],
                "demands": [
                    {"node": "Station", "item": "crew", "amount": 2, "stay_days": 20},
                    {"node": "Earth", "item": "crew", "amount": 2, "day": 20},
                ],
            }
        ],
    }
