"""Checks a scenario's failure figures, risks and price ranges."""

from spacelane._common.paths import entries
from spacelane.v1.scenario_pb2 import Scenario
from spacelane_service.checks import ranges
from spacelane_service.checks.faults import Faults, Range

_FACTOR = Range(0, 1000, hint=" It is a factor: write 80% dearer as 1.8.")


def check_risks(scenario: Scenario, faults: Faults) -> None:
    """Adds the faults in the figures that only recoveries and risk analyses read."""
    for path, launcher in entries("launchers", scenario.launchers):
        faults.number(path, launcher, "failure_probability", ranges.FRACTION)
        faults.number(path, launcher, "stand_down_days", ranges.DAY)
    for path, route in entries("routes", scenario.routes):
        faults.number(path, route, "failure_probability", ranges.FRACTION)
    for path, risk in entries("risks", scenario.risks):
        faults.number(path, risk, "probability", ranges.FRACTION, required=True)
        faults.in_range(f"{path}.day", risk.day, ranges.DAY)
        if not risk.set:
            faults.add(f"{path}.set", "This is missing. List the changes, each as for --set.")
    for path, each in entries("price_ranges", scenario.price_ranges):
        for name in ("low", "likely", "high"):
            faults.number(path, each, name, _FACTOR, required=name != "likely")
        if not each.of:
            faults.add(f"{path}.of", "This is missing. List the paths of the prices.")
        likely = each.likely if each.HasField("likely") else 1
        if not (faults.under(path) or each.low <= likely <= each.high):
            text = f"The likeliest factor, {likely:g}, must lie from low to high."
            faults.add(f"{path}.likely", f"{text} Give likely, or widen the range.")
