"""The cases that are timed, and seeded variations of them, so that nothing is tuned to one file."""

import random
from pathlib import Path
from typing import NamedTuple

import spacelane


class Case(NamedTuple):
    example: str | Path
    change: str = ""
    overrides: tuple[str, ...] = ()
    model: str | None = None

    def __str__(self):
        return ", ".join(filter(None, (f"`{Path(self.example).stem}`", self.change)))


THIRD_TYPE = (
    "vehicles.+={name: stage-c, propulsion: [hydrolox],"
    " taylor: {burn_time_s: 120, max_propellant_kg: 500000}}",
    "supplies.+={node: Earth, item: stage-c, amount: 2, day: 0, every_days: 780}",
)
SIX_DAY_TANKERS = (
    "routes.launch.windows.0.every_days=6",
    "launchers.tanker.max_launches=1",
    "launchers.tanker.per_days=6",
)
LARGE = (
    Case("mars-cargo-fixed", "`step_days` 78", ("calendar.step_days=78",)),
    Case("mars-cargo", "`step_days` 195", ("calendar.step_days=195",)),
    Case("mars-cargo", "4 sweeps", ("clusters.cislunar.sweeps=4",)),
    Case("mars-cargo", "a third type", THIRD_TYPE),
    Case("mars-cargo", "time-expanded, 15 missions", ("calendar.cycles=15",), "time-expanded"),
    Case(
        Path(__file__).parents[1] / "tests/campaigns/artemis.yaml",
        "a tanker every 6 days",
        SIX_DAY_TANKERS,
    ),
)


def variation(example, seed):
    """Other demands, delta-v values, Isps, rates and numbers of cycles."""
    draw, scenario = random.Random(f"{example} {seed}"), spacelane.load_scenario(example)
    weighed = {commodity.name for commodity in scenario.commodities if not commodity.integer}
    overrides = [
        f"{listed}.{index}.{field}={getattr(entry, field) * draw.uniform(low, high):.4f}"
        for listed, field, low, high in (
            ("demands", "amount", 0.7, 1.0),
            ("routes", "delta_v_km_s", 0.9, 1.02),
            ("propulsion", "isp_s", 0.98, 1.05),
            ("processes", "rate", 0.7, 1.3),
        )
        for index, entry in enumerate(getattr(scenario, listed))
        if getattr(entry, field) and (listed != "demands" or entry.item in weighed)
    ]
    if (cycles := scenario.calendar.cycles) > 1:
        overrides.append(f"calendar.cycles={draw.randint(max(cycles // 2, 2), 2 * cycles)}")
    return Case(example, f"seed {seed}", tuple(overrides))
