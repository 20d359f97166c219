"""The resources that missions use up: SpaceNet's demand models and events, as masses."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from spacelane._input.units import DAYS_IN_YEAR
from spacelane._spacenet.catalogue import Catalogue, is_on_earth
from spacelane._spacenet.records import Record
from spacelane._spacenet.timeline import Stay, Timeline

# The crew consumables model's fields in kg for each person a day, and for each person once.
_DAILY = (
    "foodSupportRate ambientFoodRate rfFoodRate oxygenRate nitrogenRate hygieneRate trashBagRate "
    "wasteContainmentRate"
)
_ONCE = "hygieneKit personalItems officeEquipment evaSuit healthConsumables computerEquipment"


class Use(NamedTuple):
    node: Record
    day: int
    item: str
    mass_kg: float


class Consumables:
    def __init__(self, catalogue: Catalogue, timeline: Timeline, notes: list[str]) -> None:
        self._catalogue, self._timeline, self._notes = catalogue, timeline, notes

    def uses(self) -> Iterator[Use]:
        yield from self._of_missions()
        yield from self._of_elements()
        for day, event in self._timeline.other_events:
            used = event.records("additionalDemands")
            if event.is_a("consume", "demand"):
                used = event.records("resources") + event.records("demands")
            else:
                self._notes.append(f"{event.text('type')} events are not carried over.")
            for amount in used:
                yield self._use(
                    event.find("location", self._catalogue.nodes), day, amount, "amount", 1
                )

    def _of_missions(self) -> Iterator[Use]:
        for mission in self._catalogue.missions:
            stays = [
                (journey.element, stay)
                for journey in self._timeline.journeys.values()
                for stay in journey.stays
                if stay.edge
                and stay.mission is mission
                and stay.node.id == mission.text("destination")
            ]
            for model in self._catalogue.demand_models(mission):
                if not stays:
                    self._notes.append(
                        f"{model.name} is left out: {mission.name} delivers nothing."
                    )
                elif model.is_a("crew"):
                    crew = (stay for element, stay in stays if element.is_a("human"))
                    yield from (self._crew_use(model, stay) for stay in crew)
                else:
                    first = min((stay for _, stay in stays), key=lambda stay: stay.from_day)
                    left = [stay.to_day for _, stay in stays if stay.to_day is not None]
                    days = max(left, default=self._timeline.last_day) - first.from_day
                    yield from self._model_uses(model, first, days, 0)

    def _of_elements(self) -> Iterator[Use]:
        end = self._timeline.last_day
        for journey in self._timeline.journeys.values():
            mass_kg = journey.element.number("mass")
            for (start, state), (stop, _) in pairwise([*journey.states, (end, journey.element)]):
                for stay in journey.stays:
                    days = min(stop, end if stay.to_day is None else stay.to_day) - max(
                        start, stay.from_day
                    )
                    if days > 0 and not is_on_earth(stay.node):
                        for model in self._catalogue.demand_models(state):
                            yield from self._model_uses(model, stay, days, mass_kg)

    def _model_uses(self, model: Record, stay: Stay, days: float, mass_kg: float) -> Iterator[Use]:
        self._notes.append(
            "What a demand model uses during a stay is demanded on arrival, without packaging. "
            "What it uses in flight is left out."
        )
        if model.is_a("sparing"):
            share = model.number("unpressurizedSparesRate") + model.number("pressurizedSparesRate")
            spares_kg = share * mass_kg * days / DAYS_IN_YEAR
            yield Use(stay.node, stay.from_day, self._catalogue.plain_name("spares"), spares_kg)
        elif model.is_a("rated", "impulse"):
            key, times = ("rate", days) if model.is_a("rated") else ("amount", 1)
            for amount in model.records("demands"):
                yield self._use(stay.node, stay.from_day, amount, key, times)
        else:
            self._notes.append(f"The demand model {model.name} is of a kind that is left out.")

    def _crew_use(self, model: Record, stay: Stay) -> Use:
        self._notes.append(
            "Crew consumables are each person's daily rates over the stay, and their kit, demanded "
            "on arrival. Use in flight and on EVA, shared equipment and packaging are left out."
        )
        daily_kg = sum(map(model.number, _DAILY.split()))
        daily_kg += model.number("waterRate") * (1 - model.number("waterRecoveryRate"))
        daily_kg += model.number("clothingRate") / (model.number("clothingLifetime") or 1)
        to_day = self._timeline.last_day if stay.to_day is None else stay.to_day
        days = to_day - stay.from_day + model.number("reservesDuration")
        mass_kg = daily_kg * days + sum(map(model.number, _ONCE.split()))
        return Use(stay.node, stay.from_day, self._catalogue.plain_name("consumables"), mass_kg)

    def _use(self, node: Record, day: int, amount: Record, key: str, times: float) -> Use:
        mass_kg = amount.number(key) * times * self._catalogue.unit_mass_kg(amount)
        return Use(node, day, self._catalogue.resource_name(amount), mass_kg)
