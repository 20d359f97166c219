"""Lists a scenario's supplies and demands, including its missions', with their field paths."""

from collections.abc import Iterator
from typing import Any

from spacelane._common.paths import entry_keys
from spacelane.v1.scenario_pb2 import Demand, Scenario, Supply


def supplies_in(scenario: Scenario) -> list[tuple[str, Supply]]:
    """Returns every supply of a scenario and of its missions, each with its field path."""
    return list(_listed(scenario, "supplies"))


def demands_in(scenario: Scenario) -> list[tuple[str, Demand]]:
    """Returns every demand of a scenario and of its missions, each with its field path."""
    return list(_listed(scenario, "demands"))


def entries_in(scenario: Scenario) -> list[tuple[str, Supply | Demand]]:
    """Returns all the supplies, then the demands, of a scenario and its missions, with paths."""
    return [*supplies_in(scenario), *demands_in(scenario)]


def path_of(scenario: Scenario, field: str, mission: str, index: int) -> str:
    """Returns the field path of the supply or demand at an index of a mission's list.

    `field` is "supplies" or "demands". If `mission` is empty, the list is the scenario's own.
    """
    for path, owner in _owners(scenario):
        if (owner.name if path else "") == mission:
            return f"{path}{field}.{_keys(getattr(owner, field))[index]}"
    raise KeyError(mission)


def name_of(scenario: Scenario, field: str, mission: str, index: int) -> str:
    """Returns the name of the supply or demand at an index of a mission's list.

    `field` is "supplies" or "demands". If `mission` is empty, the list is the scenario's own. The
    result is empty if the entry has no name, or there is no such entry.
    """
    owners = (owner for path, owner in _owners(scenario) if (owner.name if path else "") == mission)
    listed = next((getattr(owner, field) for owner in owners), ())
    return str(listed[index].name) if 0 <= index < len(listed) else ""


def _listed(scenario: Scenario, field: str) -> Iterator[tuple[str, Any]]:
    for path, owner in _owners(scenario):
        listed = getattr(owner, field)
        yield from ((f"{path}{field}.{k}", x) for k, x in zip(_keys(listed), listed, strict=True))


def _owners(scenario: Scenario) -> Iterator[tuple[str, Any]]:
    yield "", scenario
    for key, mission in zip(_keys(scenario.missions), scenario.missions, strict=True):
        yield f"missions.{key}.", mission


def _keys(listed: Any) -> list[str]:
    return entry_keys([getattr(entry, "name", None) for entry in listed])
