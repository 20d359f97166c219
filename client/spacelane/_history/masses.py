"""Sums from a plan where a campaign's mass comes from, and where it goes."""

from collections import defaultdict

from spacelane._history.contents import contents, launch_flights, unit_masses_kg
from spacelane.v1 import plan_pb2 as pb

Masses = dict[str, dict[str, float]]
"""Masses in kg for a stacked bar chart, by the heading of each bar and then by its parts."""

_PHASES = {pb.PHASE_SETUP: "setup", pb.PHASE_CYCLE: "all cycles"}
_DUST = 1e-7


def launched(plan: pb.Plan) -> Masses:
    """Returns the mass that a plan launches, in kg, by item (heaviest first) and then by phase."""
    unit_mass_kg, masses = unit_masses_kg(plan), _empty()
    for flight in launch_flights(plan):
        phase = _PHASES.get(flight.phase) if plan.scenario.calendar.period_days else None
        for item, amount in contents(flight):
            masses[item][phase or "whole campaign"] += amount * unit_mass_kg[item] * flight.repeats
    return dict(sorted(masses.items(), key=lambda entry: -sum(entry[1].values())))


def propellant_budget(plan: pb.Plan) -> tuple[Masses, Masses]:
    """Returns where a plan's propellant comes from, and where it goes, as two tables in kg.

    Each table is by source or fate, and then by propellant. The two have the same sum.
    """
    sources, fates = _empty(), _empty()
    stacks: list[pb.Flight | pb.Stock] = [*plan.flights, *plan.stocks]
    for name in sorted({name for system in plan.scenario.propulsion for name in system.mixture}):
        sources["launched"][name] = plan.imleo.by_item_kg.get(name, 0.0)
        for total in plan.processes:
            where = f"at {total.node}" if total.node else "in flight"
            sources[f"made {where}"][name] += total.made_kg.get(name, 0.0)
        lost_kg = sum(s.repeats * (s.load.get(name, 0) - s.arriving.get(name, 0)) for s in stacks)
        used_kg = sum(total.used_kg.get(name, 0) for total in plan.processes)
        used_kg += sum(f.repeats * f.upkeep_kg.get(name, 0) for f in plan.flights)
        for flight in plan.flights:
            burned_kg = flight.repeats * flight.burn_kg.get(name, 0.0)
            fates[f"burned on {flight.route}"][name] += burned_kg
            lost_kg -= burned_kg
            if flight.lost:
                wrecked_kg = flight.load.get(name, 0) - burned_kg - flight.upkeep_kg.get(name, 0)
                fates["lost with a flight"][name] += wrecked_kg
                lost_kg -= wrecked_kg
        made_kg = sum(total.made_kg.get(name, 0) for total in plan.processes)
        fates["boil-off"][name] = lost_kg + made_kg - used_kg
        fates["processes and upkeep"][name] = used_kg
        spare_kg = sum(m[name] for m in sources.values()) - sum(m[name] for m in fates.values())
        fates["delivered or left over"][name] = max(spare_kg, 0)
        sources["other supplies, net"][name] = max(-spare_kg, 0)
    least_kg = _DUST * sum(kg for parts in sources.values() for kg in parts.values())
    return _above(sources, least_kg), _above(fates, least_kg)


def _empty() -> Masses:
    return defaultdict(lambda: defaultdict(float))


def _above(masses: Masses, least_kg: float) -> Masses:
    kept = {
        bar: {n: kg for n, kg in parts.items() if kg > least_kg} for bar, parts in masses.items()
    }
    return {bar: parts for bar, parts in kept.items() if parts}
