"""Sets the limits on the size of a request.

docs/service.md lists these limits for users.
"""

from typing import NamedTuple


class Allowance(NamedTuple):
    """Holds the most threads and seconds that a server lets one call use."""

    threads: int
    time_s: float


MAX_FAULTS = 200
MAX_NAME_LENGTH = 200
MAX_MASS_KG = 1e10
MAX_COUNT = 100_000
MAX_DAYS = 1_000_000
MAX_CYCLES = 100_000
MAX_UNEVEN_CYCLES = 1000
MAX_INFLATION = 1e6
MAX_SWEEPS = 100
MAX_THREADS = 1024
MAX_TIME_LIMIT_S = 1e7
MAX_TABLE_POINTS = 10_000
MAX_WINDOWS = 10_000
MAX_OUTAGES = 1000
MAX_PROPULSION_CHOICES = 10_000
MAX_PRICE_RATIO = 1e9
MAX_CAPACITY_PER_DEMAND = 5e7
MAX_FUTURES = 100
MAX_LIFE_FLIGHTS = 100
MAX_STARTS = 20_000
MAX_STARTS_A_REPEAT = 1_000
MAX_WAYS = 100_000
MAX_LINKS = 10_000
MAX_BUDGET_PERIODS = 10_000
MAX_ARCS = 500_000
MAX_ENTRIES = {
    "commodities": 200,
    "propulsion": 50,
    "vehicles": 50,
    "nodes": 2_000,
    "clusters": 2_000,
    "routes": 10_000,
    "processes": 1_000,
    "launchers": 100,
    "capacities": 200,
    "missions": 2_000,
    "risks": 1_000,
    "price_ranges": 1_000,
    "supplies": 50_000,
    "demands": 50_000,
}
