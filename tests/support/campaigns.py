"""Seeded random campaigns: with real hardware and money, and with figures of any magnitude."""

import copy
import random

from support.scenarios import random_scenario


def real_campaign(seed, sized=False):
    """A random scenario, with a random choice of what docs/operations.md describes."""
    scenario, draw = random_scenario(seed, sized), random.Random(f"real {seed}")
    calendar = scenario["calendar"]
    period, setup = calendar["period_days"], 2 * calendar["period_days"]
    scenario["demands"][0]["day"] += setup - calendar["setup_days"]
    calendar.update(setup_days=setup, cycles=min(calendar["cycles"], 2))
    stage, transfer = scenario["vehicles"][0], scenario["routes"][1]

    def chance(probability):
        return draw.random() < probability

    def add(listing, **entry):
        scenario.setdefault(listing, []).append(entry)

    def add_vehicle(name, system, dry_kg, tank_kg, **more):
        hold = {"payload_kg": 3000} if "payload_kg" in stage.get("fixed", {}) else {}
        size = {"dry_mass_kg": dry_kg, "propellant_kg": tank_kg, **hold}
        add("vehicles", name=name, propulsion=[system], fixed=size, **more)
        add("supplies", node="Earth", item=name, amount=2, every_days=period)

    scenario["clusters"][1]["sweeps"] = 2
    scenario["calendar"]["start"] = "2031-03-04"
    scenario["processes"][0]["can_idle"] = chance(0.5)
    names = ("delta_v_fraction", "dry_mass_fraction", "reserve_fraction")
    scenario["margins"] = {name: draw.choice([0, 0.03]) for name in names}
    if chance(0.3):
        (first,) = transfer["windows"]
        other = {**first, "day": (first["day"] + period // 2) % period}
        own = {
            "delta_v_km_s": 0.9 * transfer["delta_v_km_s"],
            "flight_days": draw.uniform(1, period),
        }
        transfer["windows"].append(other | own)
    if not sized and chance(0.3):
        add_vehicle("tank", "engine", 250, 5000, tank_only=True, never_on=["Moon-LLO"])
    if chance(0.3):
        add("commodities", name="xenon", only_on=["launch", "LEO-LLO"])
        add("supplies", node="Earth", item="xenon", unlimited=True)
        add(
            "propulsion", name="ion", isp_s=2000, mixture={"xenon": 1}, thrust_n=draw.uniform(3, 30)
        )
        add_vehicle("ion-tug", "ion", 900, 3000)
    if chance(0.5):
        add("commodities", name="crew", integer=True, unit_mass_kg=90)
        add("commodities", name="cabin", integer=True, unit_mass_kg=400)
        for item, amount in (("crew", 3), ("cabin", 3)):
            add("supplies", node="Earth", item=item, amount=amount, every_days=period)
        day, days = scenario["demands"][0]["day"], draw.randrange(1, period)
        add(
            "demands",
            node="Moon",
            item="crew",
            amount=1,
            day=day,
            every_days=period,
            stay_days=days,
        )
        add(
            "capacities",
            name="seats",
            used_by={"crew": 1},
            provided_by={"cabin": 2},
            also_at=["Moon"],
        )
    if chance(0.3):
        add("capacities", name="ports", used_by={stage["name"]: 1}, at_node=2, only_at=["LLO"])
    if chance(0.6):
        capacity = {"launch": draw.uniform(14_000, 30_000)}
        span = {
            "per_days": draw.choice([1, period // 2, period + 3]),
            "first_day": draw.choice([0, 0, 3]),
        }
        add(
            "launchers",
            name="heavy",
            capacity_kg=capacity,
            max_launches=draw.choice([2, 3]),
            **span,
        )
        fuels = {"carries": ["oxygen", "hydrogen"], "tanker": True}
        add("launchers", name="tanker", capacity_kg={"launch": 9000}, max_launches=3, **fuels)
    if chance(0.6):
        scenario["economics"] = {"currency": "M$", "discount_rate": draw.choice([0, 0.5])}
        scenario["routes"][0]["cost"] = {"per_kg": 0.002}
        for launcher in scenario.get("launchers", ()):
            launcher["cost"] = draw.uniform(10, 60)
        for supply in scenario["supplies"]:
            if chance(0.4):
                supply["cost"] = draw.uniform(0, 0.003 if supply.get("unlimited") else 20)
        stage["development_cost"] = draw.choice([0, 50])
        sale = {
            "amount": 800,
            "day": setup,
            "every_days": period,
            "shortfall_cost": draw.uniform(0, 0.05),
        }
        add("demands", node="LLO", item="oxygen", **sale)
    return scenario


def ruled_campaign(seed, sized=False):
    """A real campaign, with a random choice of launch rules, lives in days and prices in time."""
    scenario, draw = real_campaign(seed, sized), random.Random(f"ruled {seed}")
    period, stage = scenario["calendar"]["period_days"], scenario["vehicles"][0]

    def chance(probability):
        return draw.random() < probability

    for launcher in scenario.get("launchers", ()):
        if chance(0.5):
            launcher["turnaround_days"] = period // draw.choice([2, 4])
        if chance(0.4):
            launcher["outages"] = [{"day": draw.randrange(period), "days": draw.randint(1, period)}]
    if chance(0.5):
        scenario["nodes"].append({"name": "Apogee", "storage": "none", "rendezvous": False})
        scenario["clusters"][0]["nodes"].insert(1, "Apogee")
        window = {"day": draw.randrange(period), "every_days": period}
        high = {"name": "high", "origin": "Earth", "destination": "Apogee", "launch": True}
        high |= {"windows": [window | {"c3_km2_s2": draw.uniform(-2, 10)}]}
        scenario["routes"].append(
            high | ({"cost": {"per_kg": 0.001}} if "economics" in scenario else {})
        )
        onward = {"name": "onward", "origin": "Apogee", "destination": "LLO", "flight_days": 4}
        scenario["routes"].append(onward | {"delta_v_km_s": 0.9, "windows": [window]})
        curve = [{"c3_km2_s2": -2, "capacity_kg": 7000}, {"c3_km2_s2": 10, "capacity_kg": 3000}]
        direct = {"name": "direct", "performance": curve, "max_launches": 2}
        scenario.setdefault("launchers", []).append(direct)
    if chance(0.6):
        stage["life"] = {"days": draw.randrange(period, 3 * period)}
        stage["life"] |= {"flights": 3, "routes": ["LLO-Moon"]} if chance(0.3) else {}
    if chance(0.4):
        stage["refuels_at"] = ["Earth", "LEO", "Moon"]
        stay = {"node": "LLO", "item": "oxygen", "amount": draw.uniform(50, 500), "stay_days": 3}
        stay |= {"day": scenario["demands"][0]["day"], "every_days": period}
        scenario["demands"] += [stay | {"in_tanks_of": stage["name"]}] * chance(0.6)
    if "economics" in scenario:
        scenario["economics"]["inflation_rate"] = draw.choice([0, 0.2, 0.9])
        for supply in scenario["supplies"]:
            if "cost" in supply and chance(0.6):
                supply["lead_days"] = draw.randrange(4 * period)
    return scenario


def extreme_campaign(seed):
    """Masses from grams to kilotonnes, Isp of 50 to 10,000 s, rates and prices over six orders."""
    draw = random.Random(f"extreme {seed}")

    def between(low, high):
        return float(f"{low * (high / low) ** draw.random():.3g}")

    def mass_kg():
        return between(1e-3, 1e6)

    isp_s, demands_kg = between(50, 10_000), [mass_kg() for _ in range(draw.choice([1, 2]))]
    most_kg = min(4e7 * max(demands_kg), 1e7)  # The checks refuse a larger capacity.

    def vehicle(name):
        tank_kg = min(max(demands_kg) * between(1, 1e7), most_kg)
        dry_kg, kind = (
            tank_kg * between(1e-4, 0.15),
            draw.choice(["fixed"] * 4 + ["table", "taylor"]),
        )
        points = [
            {"propellant_kg": tank_kg * k, "dry_mass_kg": dry_kg * k**0.8} for k in (1, 0.3, 0.01)
        ]
        sizings = {
            "fixed": points[0],
            "table": {"points": points},
            "taylor": {"burn_time_s": 1e5, "max_propellant_kg": tank_kg},
        }
        kind = "fixed" if name == "barge" else kind
        return {"name": name, "propulsion": ["engine"], kind: sizings[kind]}

    def route(origin, destination, **more):
        delta_v = min(between(1e-3, 1.2) * isp_s * 0.0098, 99)
        ends = {"name": f"{origin}-{destination}", "origin": origin, "destination": destination}
        return {**ends, "delta_v_km_s": delta_v, **more}

    vehicles = [vehicle("tug")]
    if "fixed" in vehicles[0] and draw.random() < 0.5:
        vehicles.append(vehicle("barge"))
    goods = [draw.choice(["cargo", "sample", "fuel"]) for _ in demands_kg]
    window = {"day": draw.randrange(20), "every_days": 20}
    scenario = {
        "calendar": {"setup_days": 20, "period_days": 20, "cycles": draw.choice([1, 2, 50])},
        "commodities": [
            {"name": "cargo"},
            {"name": "sample"},
            {"name": "fuel", "loss_per_day": draw.choice([0, between(1e-8, 1e-2)])},
            {"name": "plant"},
        ],
        "propulsion": [
            {"name": "engine", "isp_s": isp_s, "mixture": {"fuel": 1}, "structural_fraction": 0.05}
        ],
        "vehicles": vehicles,
        "nodes": [
            {"name": "Earth"},
            {"name": "LEO", "storage": draw.choice(["vehicles", "unlimited"])},
            {"name": "LLO", "storage": draw.choice(["vehicles", "unlimited"])},
            {"name": "Moon"},
        ],
        "clusters": [
            {"name": "near", "nodes": ["Earth", "LEO"]},
            {"name": "far", "nodes": ["LLO", "Moon"]},
        ],
        "routes": [
            {"name": "launch", "origin": "Earth", "destination": "LEO", "launch": True},
            route("LEO", "LLO", flight_days=draw.choice([0, 5, 19]), windows=[window]),
            route("LLO", "Moon"),
            route("Moon", "LLO"),
        ],
        "processes": [
            {
                "name": "isru",
                "driver": "plant",
                "nodes": ["Moon"],
                "rate": between(1e-5, 10),
                "outputs": {"fuel": 1},
            }
        ],
        "supplies": [
            *(
                {"node": "Earth", "item": item, "unlimited": True}
                for item in ("cargo", "sample", "fuel", "plant")
            ),
            *(
                {
                    "node": "Earth",
                    "item": v["name"],
                    "amount": draw.choice([1, 2]),
                    "every_days": 20,
                }
                for v in vehicles
            ),
        ],
        "demands": [
            {
                "node": draw.choice(["LEO", "LLO", "Moon", "Moon"]),
                "item": item,
                "amount": kg,
                "day": draw.randrange(25, 40),
                "every_days": 20,
            }
            for item, kg in zip(goods, demands_kg, strict=True)
        ],
    }
    if draw.random() < 0.4:
        scenario["economics"] = {}
        scenario["routes"][0]["cost"] = {"per_kg": between(1e-3, 1e3)}
        scenario["routes"][2]["cost"] = {"per_kg": between(1e-3, 1e3)}
        scenario["supplies"][2]["cost"] = between(1e-3, 1e3)
        scenario["supplies"][4]["cost"] = between(1, 1e6)
        if draw.random() < 0.5:
            capacity = {"launch": max(demands_kg) * between(2, 1e4)}
            rocket = {"name": "rocket", "capacity_kg": capacity, "max_launches": 2, "tanker": True}
            scenario["launchers"] = [rocket | {"cost": between(1, 1e6)}]
    return scenario


def reordered(scenario):
    """The same campaign, with its lists backwards."""
    return {
        name: value[::-1] if isinstance(value, list) else value for name, value in scenario.items()
    }


def rescaled(scenario, factor):
    """An extreme campaign with every mass, and so its cost, multiplied."""
    scaled = copy.deepcopy(scenario)
    for vehicle in scaled["vehicles"]:
        for size in vehicle["table"]["points"] if "table" in vehicle else [vehicle["fixed"]]:
            size.update({name: kg * factor for name, kg in size.items()})
    for demand in scaled["demands"]:
        demand["amount"] *= factor
    for launcher in scaled.get("launchers", ()):
        launcher["capacity_kg"]["launch"] *= factor
    for priced in (*scaled.get("launchers", ()), scaled["supplies"][4]):
        if "cost" in priced:
            priced["cost"] *= factor
    return scaled
