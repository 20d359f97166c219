"""Changes to the hop that make each launch rule, life in days and price rule bind."""

from support.scenarios import BARGE, MONEY, launcher

# The hop leaves LEO on day 20 and arrives on day 30, so there is time for several launches.
LATER = ["nodes.Earth.storage=unlimited", "routes.transfer.windows.0.day=20", "demands.0.day=30"]

# Its 2,200 kg take three launches, which are on days 0, 10 and 20.
TURNAROUND = [*LATER, launcher(capacity_kg=800, tanker="true", turnaround_days=10)]
GROUNDED = [
    *LATER,
    "routes.launch.windows=[{day: 0, every_days: 10}]",
    launcher(capacity_kg=800, max_launches=1, tanker="true", last_day=20),
    "launchers.rocket.outages=[{day: 1, days: 9}]",
]

# Each launch costs 1. At a C3 of 4, one launch lifts exactly the 2,200 kg.
ENERGETIC = [
    *MONEY,
    "routes.launch.c3_km2_s2=4",
    "launchers.+={name: rocket, cost: 1, max_launches: 3, tanker: true, performance:"
    " [{c3_km2_s2: -1, capacity_kg: 3200}, {c3_km2_s2: 10, capacity_kg: 1000}]}",
]

# Two small launches would cost 2, but cannot meet. The large one costs 10.
APART = [
    *MONEY,
    "nodes.LEO={name: LEO, storage: none, rendezvous: false}",
    launcher("small", 1200, cost=1, tanker="true"),
    launcher("large", 2400, cost=10),
]

# The load needs both the tug and the barge, which have one system and so fly as one stack.
PAIRED = [
    *BARGE,
    "supplies.2.amount=1",
    "vehicles.tug.fixed.propellant_kg=650",
    "vehicles.barge.fixed.propellant_kg=800",
    "nodes.Moon={name: Moon, storage: none, rendezvous: false}",
]

# The free tugs of day 0 would be a day too old on arrival. A new one costs 5.
AGEING = [
    *LATER,
    *MONEY,
    "vehicles.tug.life={days: 29}",
    "supplies.+={node: Earth, item: tug, amount: 1, day: 20, cost: 5}",
]

# There is fuel on day 0 alone. An old tug lifts it, and hands it to a new one in LEO.
HANDED_OVER = [
    *LATER[1:],
    launcher(),
    "supplies.1.day=0",
    "supplies.+={node: Earth, item: tug, amount: 1, day: 20}",
    "vehicles.tug.life={days: 29}",
    "vehicles.tug.refuels_at=[Earth, LEO]",
]

# A tanker could leave the 500 kg in the common stock, but they must fill the tanks of two tugs.
FULL = [
    *LATER[:2],
    launcher(tanker="true"),
    "vehicles.tug.fixed.propellant_kg=300",
    "vehicles.tug.refuels_at=[LEO]",
    "demands.0={node: LEO, item: fuel, amount: 500, stay_days: 5, in_tanks_of: tug}",
]

# A tug that costs 100 is supplied after two years, and ordered after one.
ORDERED = [
    "economics={currency: M$, inflation_rate: 10 %}",
    "calendar.setup_days=1000",
    "routes.transfer.windows.0.day=730",
    "demands.0.day=740",
    "supplies.2={node: Earth, item: tug, amount: 3, day: 730, cost: 100, lead_days: 1 year}",
]

# Two of the possible five deliveries are demanded.
TWICE = [
    "routes.transfer.windows.0.every_days=20",
    "supplies.2.every_days=20",
    "vehicles.tug.fixed.payload_kg=1000",
    "demands.0.every_days=20",
    "demands.0.times=2",
]

OPTIMA = {
    "turnaround": (TURNAROUND, 2200),
    "outage": (GROUNDED, 2200),
    "launch energy": (ENERGETIC, 1),
    "no rendezvous of launches": (APART, 10),
    "no rendezvous of burns": (PAIRED, 2800),
    "life in days": (AGEING, 5),
    "tanks by batch": (HANDED_OVER, 2300),
    "full vehicle": (FULL, 700),
    "lead time and inflation": (ORDERED, 110),
    "times": (TWICE, 4400),
}
