"""Works out how much more launch energy (C3) a launch could reach with the same load."""

from itertools import pairwise

from spacelane.v1 import plan_pb2 as pb


def c3_margin_km2_s2(plan: pb.Plan, flight: pb.Flight) -> float | None:
    """Returns how far a launch's C3 could rise before its load is too heavy or its curve ends.

    The result is None for a flight whose capacity does not come from a performance curve.
    """
    launcher = next((x for x in plan.scenario.launchers if x.name == flight.launcher), None)
    if not (launcher and flight.HasField("c3_km2_s2")) or flight.route in launcher.capacity_kg:
        return None
    mass_kg, reached = flight.mass_kg / max(flight.launches, 1), flight.c3_km2_s2
    for low, high in pairwise(launcher.performance):
        if high.c3_km2_s2 > reached and high.capacity_kg < mass_kg:
            along = (low.capacity_kg - mass_kg) / ((low.capacity_kg - high.capacity_kg) or 1)
            last = low.c3_km2_s2 + along * (high.c3_km2_s2 - low.c3_km2_s2)
            return max(last - flight.c3_km2_s2, 0.0)
        reached = max(reached, high.c3_km2_s2)
    return reached - flight.c3_km2_s2
