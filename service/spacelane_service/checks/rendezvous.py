"""Checks the nodes at which stacks cannot meet."""

from spacelane._common.entries import supplies_in
from spacelane._common.paths import entries, quoted
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.legs import figures_of, is_barred
from spacelane_service.checks.faults import Faults
from spacelane_service.checks.launchers import has_c3


def check_rendezvous(scenario: pb.Scenario, faults: Faults) -> None:
    """Adds a fault for whatever would let things meet at a node with `rendezvous: false`."""
    lonely = {}
    for path, node in entries("nodes", scenario.nodes):
        if node.HasField("rendezvous") and not node.rendezvous:
            lonely[node.name] = f"{quoted(node.name)} has no rendezvous"
            if node.storage != pb.STORAGE_NONE:
                text = "What waits here could meet what comes later."
                faults.add(f"{path}.storage", f"{text} With no rendezvous, give `storage: none`.")
    for path, supply in supplies_in(scenario):
        if supply.node in lonely:
            text = f"{lonely[supply.node]}, so nothing can be supplied there."
            faults.add(f"{path}.node", f"{text} Supply it elsewhere, or allow rendezvous.")
    for path, route in entries("routes", scenario.routes):
        if route.destination in lonely:
            _arrival(path, route, lonely[route.destination], scenario, faults)


def _arrival(path: str, route: pb.Route, why: str, scenario: pb.Scenario, faults: Faults) -> None:
    """Adds a fault unless the stacks that arrive by a route can be counted."""
    if route.launch:
        if not (has_c3(route) or any(route.name in x.capacity_kg for x in scenario.launchers)):
            text = f"{why}, so the launches that arrive there must be counted."
            faults.add(path, f"{text} Add this route to a launcher's capacity_kg.")
        return
    if not all(figures_of(route, window)[0] for window in route.windows or [pb.Window()]):
        text = f"{why}, so whatever arrives there must be pushed by an engine."
        faults.add(f"{path}.delta_v_km_s", f"{text} Give every departure a delta-v.")
    burners = {
        each.name
        for each in scenario.vehicles
        if not is_barred(each, route.name)
        and (not route.propulsion or set(route.propulsion).intersection(each.propulsion))
    }
    for at, supply in entries("supplies", scenario.supplies):
        if supply.unlimited and supply.item in burners and not faults.under(f"{at}.unlimited"):
            text = f"{why}, so the supply of each vehicle that can fly there must be finite."
            faults.add(f"{at}.unlimited", f"{text} Give an amount.")
