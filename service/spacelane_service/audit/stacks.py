"""Flies one stack, or lets one stock wait, and checks the rules that concern it alone."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.linalg import expm

from spacelane.v1 import scenario_pb2 as pb
from spacelane.v1.plan_pb2 import Flight, Plan, Stock
from spacelane_service.audit.findings import Findings, figure, place_of


@dataclass
class Replayed:
    """What really happens to a stack."""

    mass_kg: float
    burn_kg: dict[str, float] = field(default_factory=dict)
    upkeep_kg: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    arriving: dict[str, float] = field(default_factory=dict)
    process_units: dict[str, float] = field(default_factory=dict)  # rate times driver times time
    cost: float = 0.0


class Physics:
    def __init__(self, plan: Plan, findings: Findings) -> None:
        scenario = self._scenario = plan.scenario
        self._findings = findings
        self._designs = {design.vehicle: design for design in plan.designs}
        self._systems = {system.name: system for system in scenario.propulsion}
        self._upkeep = {vehicle.name: vehicle.upkeep for vehicle in scenario.vehicles}
        self._propellants = {name for system in scenario.propulsion for name in system.mixture}
        self._limits_cargo = any(
            v.fixed.HasField("payload_kg")
            or v.taylor.HasField("max_payload_kg")
            or any(point.HasField("payload_kg") for point in v.table.points)
            for v in scenario.vehicles
        )
        self.unit_mass_kg = {
            c.name: c.unit_mass_kg if c.integer else 1 for c in scenario.commodities
        }
        self.unit_mass_kg.update({name: d.dry_mass_kg for name, d in self._designs.items()})
        self._evolutions: dict[tuple[str | None, float], Any] = {}

    def fly(self, flight: Flight, route: pb.Route) -> Replayed:
        place, result = place_of(flight), Replayed(self._mass_kg(flight))
        if route.delta_v_km_s:
            isp_s = self._systems[flight.propulsion].isp_s
            burned_kg = result.mass_kg * (1 - math.exp(-route.delta_v_km_s * 1000 / (isp_s * 9.8)))
            result.burn_kg = {n: burned_kg * s for n, s in self._shares(flight.propulsion).items()}
        for vehicle, count in flight.vehicles.items():
            if fraction := self._upkeep[vehicle].dry_mass_fraction:
                dry_kg = count * self.unit_mass_kg[vehicle]
                result.upkeep_kg[self._upkeep[vehicle].item] += fraction * dry_kg
        left = dict(flight.load)
        for name in sorted({*result.burn_kg, *result.upkeep_kg}):
            used_kg = result.burn_kg.get(name, 0) + result.upkeep_kg.get(name, 0)
            self._has("burn", place, name, used_kg, left.get(name, 0), "It uses")
            left[name] = max(left.get(name, 0) - used_kg, 0)
        if not route.launch:
            self._capacity(flight)
            self._own_tanks(flight, sum(result.burn_kg.values()))
        after_burn_kg = result.mass_kg - sum(result.burn_kg.values())
        for shield, mass_kg in ((route.aerocapture, after_burn_kg), (route.entry, result.mass_kg)):
            if name := shield.shield:
                aboard_kg = flight.load.get(name, 0) * self.unit_mass_kg[name]
                self._has(
                    "heat_shield",
                    place,
                    name,
                    shield.mass_fraction * mass_kg,
                    aboard_kg,
                    "It needs",
                )
        left.pop(route.entry.shield, None)
        self._pass_time(place, left, None, route.flight_days, result)

        per_kg = route.cost.per_kg if route.cost.HasField("per_kg") else float(route.launch)
        amounts = {**flight.load, **flight.vehicles}
        extra = sum(price * amounts.get(name, 0) for name, price in route.cost.per_item.items())
        result.cost = per_kg * result.mass_kg + extra
        return result

    def wait(self, stock: Stock, storage: pb.Storage.ValueType) -> Replayed:
        result = Replayed(self._mass_kg(stock))
        if storage == pb.STORAGE_VEHICLES:
            self._capacity(stock)
        self._pass_time(place_of(stock), dict(stock.load), stock.node, stock.days, result)
        return result

    def _mass_kg(self, stack: Flight | Stock) -> float:
        amounts = (*stack.load.items(), *stack.vehicles.items())
        return math.fsum(amount * self.unit_mass_kg[name] for name, amount in amounts)

    def _shares(self, system: str) -> dict[str, float]:
        mixture = self._systems[system].mixture
        return {name: parts / sum(mixture.values()) for name, parts in mixture.items()}

    def _has(
        self, rule: str, place: str, name: str, needed: float, aboard: float, verb: str
    ) -> None:
        if self._findings.exceeds(needed, aboard):
            text = f"{verb} {figure(needed)} kg of {name}, and has {figure(aboard)} kg."
            self._findings.add(rule, place, text, needed - aboard)

    def _capacity(self, stack: Flight | Stock) -> None:
        fleet = [(self._designs[name], count) for name, count in stack.vehicles.items()]
        for name in sorted(self._propellants.intersection(stack.load)):
            tanks_kg = sum(
                n * d.propellant_kg * self._shares(d.propulsion).get(name, 0) for d, n in fleet
            )
            self._has(
                "capacity", place_of(stack), name, stack.load[name], tanks_kg, "It needs tanks for"
            )
        if self._limits_cargo:
            cargo = (
                x * self.unit_mass_kg[n]
                for n, x in stack.load.items()
                if n not in self._propellants
            )
            room_kg = sum(count * design.payload_kg for design, count in fleet)
            text = "It has {} kg of cargo, and room for {} kg."
            self._findings.at_most("capacity", place_of(stack), sum(cargo), room_kg, text)

    def _own_tanks(self, flight: Flight, burned_kg: float) -> None:
        tanks_kg = sum(
            count * self._designs[name].propellant_kg
            for name, count in flight.vehicles.items()
            if self._designs[name].propulsion == flight.propulsion
        )
        text = "It burns {} kg, and the vehicles with that system hold {} kg."
        self._findings.at_most("own_tanks", place_of(flight), burned_kg, tanks_kg, text)

    def _pass_time(
        self, place: str, load: dict[str, float], node: str | None, days: float, result: Replayed
    ) -> None:
        if not days:
            result.arriving = load
            return
        names = [commodity.name for commodity in self._scenario.commodities]
        evolution = self._evolution(node, days)[:, : len(names)]
        start = np.array([load.get(name, 0.0) for name in names])
        ends, scales = (evolution @ start).tolist(), (abs(evolution) @ start).tolist()
        for name, amount, scale in zip(names, ends, scales, strict=False):
            if self._findings.exceeds(-amount, 0, scale):
                text = f"Its processes use {figure(-amount)} kg more {name} than it has."
                self._findings.add("rates", place, text, -amount)
            result.arriving[name] = max(amount, 0.0)
        processes = (process.name for process in self._scenario.processes)
        result.process_units = dict(zip(processes, ends[len(names) :], strict=True))

    def _evolution(self, node: str | None, days: float) -> Any:
        """exp(A d), where the state is the commodities and then how much each process has run."""
        if (node, days) not in self._evolutions:
            commodities, processes = self._scenario.commodities, self._scenario.processes
            index = {commodity.name: at for at, commodity in enumerate(commodities)}
            losses = [math.log(1 - commodity.loss_per_day) for commodity in commodities]
            rates = np.diag(losses + [0.0] * len(processes))
            for meter, process in enumerate(processes, len(commodities)):
                if not process.nodes or node in process.nodes:
                    per_day, driver = process.rate / (process.per_days or 1), index[process.driver]
                    rates[meter, driver] = per_day
                    for sign, figures in ((1, process.outputs), (-1, process.inputs)):
                        for name, kg in figures.items():
                            rates[index[name], driver] += sign * kg * per_day
            self._evolutions[node, days] = expm(rates * days) if len(rates) else rates
        return self._evolutions[node, days]
