"""Seeded variations of the bundled examples, so that nothing is tuned to one file."""

import random

import spacelane


def mars_variation(seed: int) -> list[str]:
    """Overrides for mars-cargo. The seeds go round one, two, two and three vehicle types."""
    draw = random.Random(seed)
    overrides = [
        f"demands.0.amount={draw.randrange(25, 81) * 1000}",
        f"propulsion.hydrolox.isp_s={draw.randrange(400, 466, 5)}",
        f"processes.isru.rate={draw.randrange(2, 9)}",
        f"calendar.cycles={draw.choice([2, 3, 5, 8, 10, 15, 30])}",
        f"clusters.cislunar.sweeps={draw.choice([2, 2, 2, 3])}",
    ]
    types = (1, 2, 2, 3)[seed % 4]
    supplies = spacelane.load_scenario("mars-cargo").supplies
    stage_a, stage_b = (at for at, supply in enumerate(supplies) if not supply.unlimited)
    if types == 1:
        overrides += [f"supplies.{stage_a}.amount=4", f"supplies.{stage_b}=null", "vehicles.1=null"]
    if types == 3:
        taylor = "taylor: {burn_time_s: 120, max_propellant_kg: 500000}"
        overrides += [
            f"vehicles.+={{name: stage-c, propulsion: [hydrolox], {taylor}}}",
            f"supplies.{stage_b}.amount=1",
            "supplies.+={node: Earth, item: stage-c, amount: 1, day: 0, every_days: 780}",
        ]
    return overrides


def describe(overrides: list[str]) -> str:
    scenario = spacelane.load_scenario("mars-cargo", overrides=overrides)
    return (
        f"{scenario.demands[0].amount / 1000:g} t, {scenario.propulsion[0].isp_s:g} s, "
        f"rate {scenario.processes[0].rate:g}, {scenario.calendar.cycles} cycles, "
        f"{scenario.clusters[0].sweeps} sweeps, {len(scenario.vehicles)} types"
    )
