"""Applies the rocket equation and the limit that thrust puts on a burn."""

import math

G0_M_S2 = 9.8


def burn_fraction(delta_v_km_s: float, isp_s: float) -> float:
    """Returns the fraction of the initial mass that is burned to gain a delta-v."""
    return -math.expm1(-1000 * delta_v_km_s / (isp_s * G0_M_S2))


def burn_limit_kg(thrust_n: float, isp_s: float, days: float) -> float:
    """Returns the propellant mass that one engine burns if it runs for all the given days."""
    return thrust_n * days * 86_400 / (isp_s * G0_M_S2)
