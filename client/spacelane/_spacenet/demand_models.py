"""Works out the masses of resources that SpaceNet's demand models ask for."""

import math
from typing import NamedTuple

from spacelane._input.units import DAYS_IN_YEAR
from spacelane._spacenet.catalogue import Catalogue, Resource, is_crew
from spacelane._spacenet.records import Record

_SPARES = Resource("spares", "4")
# The crew consumables model's fields and their classes of supply, by what multiplies them.
_PER_DAY_AND_RESERVE = (
    "waterRate:201 foodSupportRate:202 ambientFoodRate:202 rfFoodRate:202 oxygenRate:203 "
    "nitrogenRate:203 hygieneRate:204 wasteContainmentRate:702"
)
_PER_DAY = "clothingRate:205 trashBagRate:701"
_PER_EVA_HOUR = "evaWaterRate:201 evaOxygenRate:203 evaLithiumHydroxide:302"
_PER_PERSON = (
    "hygieneKit:204 personalItems:206 officeEquipment:301 evaSuit:302 healthConsumables:303 "
    "computerEquipment:306"
)
_PER_MISSION = "healthEquipment:303 safetyEquipment:304 commEquipment:305"


class Outline(NamedTuple):
    """Holds the figures of a mission that demand models use: durations, crew and spacewalks."""

    days: float  # until the next one starts, or for the last until its events end
    arrival_day: float
    stay_days: float
    return_days: float
    crew: int
    eva_hours: float  # summed over the crew


def is_known(model: Record) -> bool:
    """Returns whether the importer supports a demand model's type.

    It supports the rated, impulse, sparing and crew consumables models.
    """
    return model.is_a("rated", "impulse", "sparing", "crew")


def demands_of(
    catalogue: Catalogue, model: Record, days: float, mass_kg: float, mission: Outline | None = None
) -> list[tuple[Resource, float]]:
    """Returns each resource that a demand model asks for over `days`, with its mass in kg.

    A sparing model uses `mass_kg`, the mass of the element that needs the spares. A crew
    consumables model uses `mission`, and asks for nothing without it.
    """
    if model.is_a("sparing"):
        share = model.number("unpressurizedSparesRate") + model.number("pressurizedSparesRate")
        return [(_SPARES, share * mass_kg * days / DAYS_IN_YEAR)]
    if model.is_a("rated", "impulse"):
        times = days if model.is_a("rated") else 1
        return [(r, kg * times) for r, kg in catalogue.amounts(model.records("demands"))]
    return _consumables(model, mission) if mission and model.is_a("crew") else []


def eva_count(event: Record) -> int:
    """Returns the number of extravehicular activities (EVAs) in a SpaceNet event."""
    if not event.is_a("exploration"):
        return int(event.is_a("crewedeva", "evaevent"))
    return math.floor(event.days("duration") * event.number("evaPerWeek") / 7 + 1e-9)


def outline(catalogue: Catalogue, mission: Record, days_to_next: float | None) -> Outline:
    """Returns a mission's durations, crew size and spacewalk hours, worked out from its events.

    `days_to_next` is the time until the next mission starts, or None for the last mission.
    """
    events = sorted(mission.records("events"), key=lambda event: event.days("missionTime"))
    trips = [(e.days("missionTime"), catalogue.trip(e)) for e in events if e.is_a("transport")]
    ends = [e.days("missionTime") + e.days("duration") for e in events]
    days = max([0, *ends, *(time + trip.days for time, trip in trips)])
    days = days if days_to_next is None else days_to_next
    reached = {trip.destination.id: time + trip.days for time, trip in trips}
    first_reached = {trip.destination.id: time + trip.days for time, trip in reversed(trips)}
    left = {trip.origin.id: time for time, trip in trips}
    goal, back_from, home = map(mission.text, ("destination", "returnOrigin", "returnDestination"))
    created = [m for e in events if e.is_a("create") for m in catalogue.members(e, "elements")]
    inside = [inner for member in created for inner in catalogue.members(member, "contents")]
    return Outline(
        days=days,
        arrival_day=first_reached.get(goal, days),
        stay_days=max(left.get(goal, days) - first_reached.get(goal, math.inf), 0),
        return_days=max(reached.get(home, 0) - left.get(back_from, math.inf), 0),
        crew=sum(map(is_crew, {*created, *inside})),
        eva_hours=sum(
            eva_count(e) * 24 * e.days("evaDuration") * len(e.records("elementStates"))
            for e in events
        ),
    )


def _consumables(model: Record, mission: Outline) -> list[tuple[Resource, float]]:
    days = mission.stay_days
    if not model.is_true("transitDemandsOmitted"):
        days += mission.arrival_day + mission.return_days
    savings = {
        "waterRate": 1 - min(model.number("waterRecoveryRate"), 1),
        "clothingRate": 1 / max(model.number("clothingLifetime"), 1),
    }
    multiples = {
        _PER_DAY_AND_RESERVE: mission.crew * (days + model.number("reservesDuration")),
        _PER_DAY: mission.crew * days,
        _PER_EVA_HOUR: mission.eva_hours,
        _PER_PERSON: mission.crew,
        _PER_MISSION: 1,
    }
    return [
        (Resource("consumables", supply_class), model.number(key) * savings.get(key, 1) * times)
        for fields, times in multiples.items()
        for key, supply_class in (field.split(":") for field in fields.split())
    ]
