"""Writes a scenario as YAML in the style of the examples, with one line for each short entry."""

from typing import Any

from spacelane._base.messages import to_data
from spacelane._common.words import enum_word, flow
from spacelane.v1.scenario_pb2 import Scenario, Storage

_WIDTH = 120


def scenario_data(scenario: Scenario) -> dict[str, Any]:
    """Returns a scenario as plain dicts and lists, in the form that a scenario file has."""
    data = to_data(scenario)
    for node, listed in zip(scenario.nodes, data.get("nodes", ()), strict=True):
        if node.storage:
            listed["storage"] = enum_word(Storage, node.storage)
    for route in data.get("routes", ()):
        for window in route.get("windows", ()):
            window.setdefault("day", 0)
    return data


def scenario_yaml(scenario: Scenario) -> str:
    """Returns a scenario as YAML text, with each entry of a list on one line if it fits."""
    sections = [
        "\n".join([f"{name}:", *map(_entry, value)])
        if isinstance(value, list)
        else f"{name}: {flow(value)}"
        for name, value in scenario_data(scenario).items()
    ]
    return "\n\n".join(sections) + "\n"


def _entry(entry: dict[str, Any]) -> str:
    if len(line := f"  - {flow(entry)}") <= _WIDTH:
        return line
    return "  - " + "\n    ".join(f"{name}: {flow(value)}" for name, value in entry.items())
