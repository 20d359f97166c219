"""The rocket equation."""

import math

G0_M_S2 = 9.8


def burn_fraction(delta_v_km_s: float, isp_s: float) -> float:
    """The share of a stack's mass that it burns."""
    return -math.expm1(-1000 * delta_v_km_s / (isp_s * G0_M_S2))
