"""Defines the range of values allowed for each kind of number in a scenario or its options."""

from spacelane_service.checks import limits
from spacelane_service.checks.faults import Range

_AS_FRACTION = " It is a fraction: write 1% as 0.01."

MASS = Range(0, limits.MAX_MASS_KG, "kg")
POSITIVE_MASS = Range(1e-3, limits.MAX_MASS_KG, "kg")
COUNT = Range(0, limits.MAX_COUNT)
DAY = Range(0, limits.MAX_DAYS, "days")
INTERVAL = Range(1, limits.MAX_DAYS, "days")
RATE_DAYS = Range(1e-6, limits.MAX_DAYS, "days")
CYCLES = Range(1, limits.MAX_CYCLES)
TIMES = Range(1, limits.MAX_CYCLES)
YEARS = Range(1, 1000, "years")
LIFE = Range(1, limits.MAX_LIFE_FLIGHTS, hint=" For no limit, remove life.")
SWEEPS = Range(1, limits.MAX_SWEEPS)
FRACTION = Range(0, 1, hint=_AS_FRACTION)
PROPER_FRACTION = Range(0, 1, open_high=True, hint=_AS_FRACTION)
ISP = Range(1, 1e6, "s")
BURN_TIME = Range(1e-3, 1e9, "s")
DELTA_V = Range(0, 100, "km/s", hint=" The unit is km/s, not m/s.")
THRUST = Range(1e-9, 1e9, "N")
DISCOUNT = Range(0, 10, hint=_AS_FRACTION)
ROOM = Range(0, 1e12)
PARTS = Range(1e-9, 1e9)
RATIO = Range(0, 1e6)
COST = Range(0, 1e15)
GAP = Range(0, 1, open_high=True, hint=_AS_FRACTION)
TIME_LIMIT = Range(0, limits.MAX_TIME_LIMIT_S, "s", open_low=True)
THREADS = Range(1, limits.MAX_THREADS)
C3 = Range(-10_000, 10_000, "km^2/s^2", hint=" The unit is km^2/s^2, not m^2/s^2.")
