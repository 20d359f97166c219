"""Recomputes the burns, losses and production on one flight or one wait at a node."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.linalg import expm
from scipy.sparse.csgraph import shortest_path

from spacelane.v1.plan_pb2 import Flight, Plan, Stock
from spacelane_service.audit.timetable import Timetable

G0_M_S2 = 9.8


@dataclass
class Replayed:
    """Holds the audit's own figures for a flight or stock: mass, burn, arrivals and cost."""

    mass_kg: float
    system: str = ""  # the propulsion system that burns
    burn_kg: dict[str, float] = field(default_factory=dict)
    upkeep_kg: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    # The next four cover only the shared load, and not what is in vehicles' own tanks.
    common: dict[str, float] = field(default_factory=dict)
    common_burn_kg: dict[str, float] = field(default_factory=dict)
    under_way: dict[str, float] = field(default_factory=dict)
    arriving: dict[str, float] = field(default_factory=dict)
    own_arriving: list[dict[str, float]] = field(default_factory=list)  # in step with own_tanks
    # The kg of each commodity that processes lack, and the scale of its rounding error.
    overdrawn: dict[str, tuple[float, float]] = field(default_factory=dict)
    process_units: dict[str, float] = field(default_factory=dict)  # rate times driver times time
    route_cost: float = 0.0

    @property
    def all_arriving(self) -> dict[str, float]:
        """Returns the amount of each commodity that arrives, in shared and own tanks alike."""
        lots = [self.arriving, *self.own_arriving]
        return {name: sum(lot.get(name, 0) for lot in lots) for lot in lots for name in lot}


class Physics:
    """Replays single flights and stocks with a plan's scenario and vehicle designs."""

    def __init__(self, plan: Plan, times: Timetable) -> None:
        scenario = self.scenario = plan.scenario
        self.times = times
        self.designs = {design.vehicle: design for design in plan.designs}
        self.systems = {system.name: system for system in scenario.propulsion}
        self.vehicles = {vehicle.name: vehicle for vehicle in scenario.vehicles}
        self.launchers = {launcher.name: launcher for launcher in scenario.launchers}
        self.propellants = {name for system in scenario.propulsion for name in system.mixture}
        self.limits_cargo = any(
            v.fixed.HasField("payload_kg")
            or v.taylor.HasField("max_payload_kg")
            or any(point.HasField("payload_kg") for point in v.table.points)
            for v in scenario.vehicles
        )
        self.unit_mass_kg = {
            c.name: c.unit_mass_kg if c.integer else 1 for c in scenario.commodities
        }
        self.unit_mass_kg.update({name: d.dry_mass_kg for name, d in self.designs.items()})
        self._evolutions: dict[tuple[str | None, float], Any] = {}

    def fly(self, flight: Flight) -> Replayed:
        """Returns what a flight burns, uses, delivers and costs, recomputed from its load."""
        route, leg = self.times.routes[flight.route], self.times.leg(flight)
        result = Replayed(self._mass_kg(flight))
        if speed_m_s := 1000 * leg.delta_v_km_s * (1 + self.scenario.margins.delta_v_fraction):
            result.system = flight.propulsion
            exhaust_m_s = self.systems[flight.propulsion].isp_s * G0_M_S2
            burned_kg = -result.mass_kg * math.expm1(-speed_m_s / exhaust_m_s)
            result.burn_kg = {n: burned_kg * s for n, s in self.shares(flight.propulsion).items()}
        for name, count in flight.vehicles.items():
            if fraction := (upkeep := self.vehicles[name].upkeep).dry_mass_fraction:
                result.upkeep_kg[upkeep.item] += fraction * count * self.unit_mass_kg[name]
        self._set_apart(flight, leg.flight_days, route.entry.shield, result)
        burn_kg, upkeep_kg = result.common_burn_kg, result.upkeep_kg
        result.under_way = {
            name: max(amount - burn_kg.get(name, 0) - upkeep_kg.get(name, 0), 0)
            for name, amount in result.common.items()
            if name != route.entry.shield
        }
        self._pass_time(flight, None, leg.flight_days, result)

        is_mass_the_cost = route.launch and not self.scenario.HasField("economics")
        per_kg = route.cost.per_kg if route.cost.HasField("per_kg") else float(is_mass_the_cost)
        amounts = contents(flight)
        extra = sum(price * amounts.get(name, 0) for name, price in route.cost.per_item.items())
        result.route_cost = per_kg * result.mass_kg + extra
        return result

    def wait(self, stock: Stock) -> Replayed:
        """Returns what a stock holds after its wait at a node, with losses and processes."""
        result = Replayed(self._mass_kg(stock))
        self._set_apart(stock, stock.days, "", result)
        result.under_way = {name: max(amount, 0) for name, amount in result.common.items()}
        self._pass_time(stock, stock.node, stock.days, result)
        return result

    def shares(self, system: str) -> dict[str, float]:
        """Returns each propellant's fraction by mass of a propulsion system's mixture."""
        mixture = self.systems[system].mixture
        return {name: parts / sum(mixture.values()) for name, parts in mixture.items()}

    def _mass_kg(self, stack: Flight | Stock) -> float:
        return math.fsum(x * self.unit_mass_kg[name] for name, x in contents(stack).items())

    def _set_apart(self, stack: Flight | Stock, days: float, spent: str, result: Replayed) -> None:
        """Separates the propellant in vehicles' own tanks from a stack's shared load and burn.

        It fills in `result` with the shared parts, and with what is left in own tanks after
        boil-off. `spent` names a commodity that does not arrive, such as an entry shield.
        """
        losses = {commodity.name: commodity.loss_per_day for commodity in self.scenario.commodities}
        result.common, result.common_burn_kg = dict(stack.load), dict(result.burn_kg)
        for tanks in stack.own_tanks:
            for whole, part in (
                (result.common, tanks.load),
                (result.common_burn_kg, tanks.burn_kg),
            ):
                for name, kg in part.items():
                    whole[name] = whole.get(name, 0) - kg
            arriving = {
                name: max(kg - tanks.burn_kg.get(name, 0), 0) * math.pow(1 - losses[name], days)
                for name, kg in tanks.load.items()
                if name != spent
            }
            result.own_arriving.append(arriving)

    def _pass_time(
        self, stack: Flight | Stock, node: str | None, days: float, result: Replayed
    ) -> None:
        if not days:
            result.arriving = result.under_way
            return
        names = [commodity.name for commodity in self.scenario.commodities]
        processes = [process.name for process in self.scenario.processes]
        start = np.array(
            [result.under_way.get(name, 0.0) for name in names]
            + [stack.running.get(name, 0.0) for name in processes]
        )
        evolution = self._evolution(node, days)[:, : len(start)]
        # What is left of a burn is known only as well as the load that it came from.
        gross = start.copy()
        gross[: len(names)] = [stack.load.get(name, 0.0) for name in names]
        ends, scales = (evolution @ start).tolist(), (abs(evolution) @ gross).tolist()
        for name, amount, scale in zip(names, ends, scales, strict=False):
            result.arriving[name] = max(amount, 0.0)
            if amount < 0:
                result.overdrawn[name] = -amount, scale
        result.process_units = dict(zip(processes, ends[len(start) :], strict=True))

    def _evolution(self, node: str | None, days: float) -> Any:
        """Returns the matrix exp(A * days) that applies boil-off and processes to a load.

        The state vector has three blocks: the amount of each commodity, the plant or crew that each
        process runs on if it can idle, and how much each process has run. `node` is None in flight.
        """
        if (node, days) not in self._evolutions:
            commodities, processes = self.scenario.commodities, self.scenario.processes
            index = {commodity.name: at for at, commodity in enumerate(commodities)}
            losses = [math.log1p(-commodity.loss_per_day) for commodity in commodities]
            parts = [losses[index[process.driver]] for process in processes]
            rates = np.diag(losses + parts + [0.0] * len(processes))
            for part, process in enumerate(processes, len(commodities)):
                if not process.nodes or node in process.nodes:
                    per_day = process.rate / (process.per_days or 1)
                    driver = part if process.can_idle else index[process.driver]
                    rates[part + len(processes), driver] = per_day
                    for sign, figures in ((1, process.outputs), (-1, process.inputs)):
                        for name, kg in figures.items():
                            rates[index[name], driver] += sign * kg * per_day
            self._evolutions[node, days] = _exponential(rates * days)
        return self._evolutions[node, days]


def contents(stack: Flight | Stock) -> dict[str, float]:
    """Returns the amount of each commodity and vehicle type in a flight or stock."""
    return {**stack.load, **stack.vehicles}


def _exponential(matrix: Any) -> Any:
    """Returns the matrix exponential, with exact zeros where one state cannot affect another.

    The zeros matter because a tolerance may be tighter than the rounding error.
    """
    if not len(matrix):
        return matrix
    leads = np.isfinite(shortest_path(matrix != 0, unweighted=True))
    return np.where(leads, expm(matrix), 0.0)
