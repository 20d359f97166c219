"""SpaceNet's elements and resources, as vehicles, commodities, supplies and demands."""

from collections import defaultdict

from spacelane._spacenet.catalogue import Catalogue, Names, is_on_earth, is_rocket
from spacelane._spacenet.consumables import Consumables
from spacelane._spacenet.records import Record
from spacelane._spacenet.timeline import Journey, Timeline
from spacelane.v1 import scenario_pb2 as pb

_CREW_KG = 100.0  # if the file has no crew to weigh
_Amounts = dict[tuple[int, Record, str], float]


class Cargo:
    def __init__(
        self, scenario: pb.Scenario, catalogue: Catalogue, timeline: Timeline, notes: list[str]
    ) -> None:
        self._scenario, self._catalogue, self._timeline = scenario, catalogue, timeline
        self._notes = notes
        self._supplies: _Amounts = defaultdict(float)
        self._demands: _Amounts = defaultdict(float)
        self._bulk: dict[str, None] = {}  # what Earth has any amount of
        self._defined: set[str] = set()
        self._system_names = Names()
        sites = [
            e.find("origin", catalogue.nodes)
            for e in catalogue.edges.values()
            if catalogue.is_launch(e)
        ]
        self._sites = list(dict.fromkeys(sites)) or list(catalogue.nodes.values())[:1]
        self._limits_cargo = self._can_limit_cargo()

    def add(self) -> None:
        if self._timeline.departures:
            for journey in self._timeline.journeys.values():
                self._follow(journey)
            used = {j.element.text("templateId") for j in self._timeline.journeys.values()}
            if unused := [
                t.name for key, t in self._catalogue.templates.items() if key not in used
            ]:
                self._notes.append(
                    f"No mission uses these, so they are left out: {', '.join(unused)}."
                )
        else:
            self._notes.append("One of each element is supplied on day 0. Remove any launchers.")
            for element in self._catalogue.templates.values():
                self._supplies[0, self._sites[0], self._define(element)] += 1
        for use in Consumables(self._catalogue, self._timeline, self._notes).uses():
            if use.mass_kg and not is_on_earth(use.node):
                self._demands[use.day, use.node, self._define_bulk(use.item)] += use.mass_kg
        self._write()

    def _follow(self, journey: Journey) -> None:
        """Supplies an element where it is created, and demands it where its mission takes it."""
        element, stays = journey.element, journey.stays
        only_launches = all(self._catalogue.is_launch(edge) for edge in journey.edges)
        if len(stays) == 1 and only_launches:
            fate = "is spent in the launch" if journey.edges else "never moves"
            self._notes.append(f"{self._catalogue.item_name(element)} {fate}, and is left out.")
            return
        item, first = self._define(element), stays[0]
        self._supplies[first.from_day, first.node, item] += 1
        if is_rocket(element) and not is_on_earth(first.node):
            fuel = element.record("fuel")
            fuel_kg = fuel.number("amount") * self._catalogue.unit_mass_kg(fuel)
            self._supplies[first.from_day, first.node, self._catalogue.resource_name(fuel)] += (
                fuel_kg
            )
        for stay in stays[1:]:
            is_last = stay is stays[-1]
            if is_rocket(element):
                is_wanted = is_last and is_on_earth(stay.node)
            else:
                is_goal = stay.node.id == stay.mission.text("destination")
                is_wanted = is_last or (is_goal and (stay.to_day or 0) > stay.from_day)
            if is_wanted:
                self._demands[stay.from_day, stay.node, item] += 1
                if not is_last and stay.to_day is not None:
                    self._supplies[stay.to_day, stay.node, item] += 1

    def _can_limit_cargo(self) -> bool:
        is_loose = any(
            stay.came_loose and not is_rocket(journey.element) and stay.edge
            for journey in self._timeline.journeys.values()
            for stay in journey.stays
        )
        is_unpowered = any(not edge.records("burns") for edge in self._timeline.departures)
        if is_loose or is_unpowered:
            self._notes.append(
                "Cargo is not limited, because some flies outside any rocket's hold."
            )
        return not (is_loose or is_unpowered)

    def _define(self, element: Record) -> str:
        name, mass_kg = self._catalogue.item_name(element), self._catalogue.mass_kg(element)
        if name in self._defined:
            return name
        self._defined.add(name)
        if not is_rocket(element):
            self._scenario.commodities.add(name=name, integer=True, unit_mass_kg=mass_kg)
            return name
        fuel, isp_s = element.record("fuel"), element.number("isp")
        propellant = self._define_bulk(self._catalogue.resource_name(fuel))
        system = self._system_names((propellant, isp_s), f"{propellant} at {isp_s:g} s")
        if all(system != known.name for known in self._scenario.propulsion):
            self._scenario.propulsion.add(name=system, isp_s=isp_s, mixture={propellant: 1})
        design = self._scenario.vehicles.add(name=name, propulsion=[system]).fixed
        design.dry_mass_kg = mass_kg
        design.propellant_kg = element.number("maxFuel") * self._catalogue.unit_mass_kg(fuel)
        if self._limits_cargo:
            elements = (*self._catalogue.elements.values(), *self._catalogue.templates.values())
            crew_kg = max((e.number("mass") for e in elements if e.is_a("human")), default=_CREW_KG)
            design.payload_kg = element.number("maxCargoMass") + element.number("maxCrew") * crew_kg
            self._notes.append(
                f"Payload capacity is maxCargoMass, and {crew_kg:g} kg for each seat."
            )
        return name

    def _define_bulk(self, name: str) -> str:
        if name not in self._bulk:
            self._bulk[name] = None
            self._scenario.commodities.add(name=name)
        return name

    def _write(self) -> None:
        node_name = self._catalogue.node_name
        for site in self._sites:
            for item in self._bulk:
                self._scenario.supplies.add(node=node_name(site), item=item, unlimited=True)
        for amounts, listed in (
            (self._supplies, self._scenario.supplies),
            (self._demands, self._scenario.demands),
        ):
            for (day, node, item), amount in sorted(amounts.items(), key=lambda entry: entry[0][0]):
                listed.add(node=node_name(node), item=item, amount=round(amount, 3), day=day)
