"""Small random campaigns with all that a first draft has, which a plain solver can still prove."""

import math
import random

from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls
from support.commands import ROOT

DRAFTS = ROOT / "benchmarks/drafts"
MODELS = ("time-expanded", "partially-periodic", "fully-periodic", "static")


def random_draft(seed):
    """A lander can go round between an orbit and a surface, where a plant may make its fuel."""
    draw = random.Random(f"draft {seed}")

    def maybe(*things):
        return list(things) if draw.random() < 0.5 else []

    def at(node, item, amount, **more):
        return {"node": node, "item": item, "amount": amount, **more}

    def route(name, origin, destination, delta_v_km_s):
        ends = {"origin": origin, "destination": destination}
        return {
            "name": name,
            **ends,
            "delta_v_km_s": delta_v_km_s,
            "cost": {"per_item": {"lander": 1}},
        }

    lander = {"name": "lander", "propulsion": ["engine"], "development_cost": draw.choice([0, 30])}
    lander |= {"fixed": {"dry_mass_kg": 1000, "propellant_kg": 6000, "payload_kg": 2000}}
    lander |= draw.choice([{}, {}, {"refuels_at": ["Earth", "Surface"]}, {"life": {"flights": 3}}])
    plant = {"name": "mining", "driver": "plant", "nodes": ["Surface"], "outputs": {"fuel": 1}}
    plant |= {"rate": draw.uniform(10, 80), "can_idle": draw.random() < 0.5}
    cargo = {"name": "cargo", "by_day": 40, "delay_cost": draw.uniform(0, 0.3)}
    cargo |= {"demands": [at("Surface", "cargo", draw.randint(100, 1900))]}
    visit = {"name": "visit", "day": 60, "by_day": 80, "every_days": 60}
    visit |= {"supplies": [at("Earth", "crew", 2)]} | draw.choice([{}, {"skip_cost": 150}])
    visit |= {"demands": [at("Surface", "crew", 2, stay_days=20), at("Orbit", "crew", 2, day=20)]}
    return {
        "calendar": {"setup_days": 60, "period_days": 60, "cycles": 2, "step_days": 20},
        "economics": {"currency": "M$", "discount_rate": draw.choice([0, 0.2])},
        "commodities": [
            {"name": "fuel", "loss_per_day": draw.choice([0, 0.003])},
            {"name": "cargo"},
            {"name": "crew", "integer": True, "unit_mass_kg": 100},
            {"name": "plant", "integer": True, "unit_mass_kg": 800},
        ],
        "propulsion": [{"name": "engine", "isp_s": 450, "mixture": {"fuel": 1}}],
        "vehicles": [lander],
        "nodes": [
            {"name": "Earth"},
            {"name": "Orbit", "storage": draw.choice(["vehicles", "vehicles", "unlimited"])},
            {"name": "Surface"},
        ],
        "clusters": [{"name": "all", "nodes": ["Earth", "Orbit", "Surface"]}],
        "routes": [
            {"name": "launch", "origin": "Earth", "destination": "Orbit", "launch": True},
            route("down", "Orbit", "Surface", draw.uniform(1, 2)),
            route("up", "Surface", "Orbit", draw.uniform(1, 2)),
        ],
        "launchers": [
            {"name": name, "capacity_kg": {"launch": kg}, "cost": kg / 200 * draw.uniform(0.8, 1.2)}
            | {"max_launches": 1, "per_days": 20}
            for name, kg in [("large", 8000), *maybe(("small", 2500))]
        ],
        "capacities": [{"name": "seats", "used_by": {"crew": 1}, "provided_by": {"lander": 2}}],
        "processes": [
            *maybe(plant),
            *maybe(
                {
                    "name": "meals",
                    "driver": "crew",
                    "nodes": ["Surface"],
                    "rate": 5,
                    "inputs": {"cargo": 1},
                }
            ),
        ],
        "supplies": [
            {"node": "Earth", "item": "fuel", "unlimited": True},
            {"node": "Earth", "item": "cargo", "unlimited": True}
            | draw.choice([{}, {"cost": 0.001}]),
            at("Earth", "lander", 1, every_days=60, cost=draw.uniform(5, 60)),
            at("Earth", "plant", 1, cost=draw.uniform(1, 30)),
        ],
        "demands": maybe(at("Surface", "cargo", 300, day=100, every_days=60)),
        "missions": [cargo, visit],
    }


def optimum(milp):
    """Returns what plain HiGHS proves, which is infinite if there is no solution."""
    values = solve_highs(milp, Controls(gap=1e-7)).values
    return math.inf if values is None else milp.cost(values)
