"""Writes a scenario out again, as plain data or as YAML."""

from typing import Any

from spacelane._input.load import ScenarioSource, load_scenario
from spacelane._input.overrides import Overrides
from spacelane._show.yaml_text import scenario_data, scenario_yaml


def scenario_to_dict(
    scenario: ScenarioSource, *, overrides: Overrides | None = None
) -> dict[str, Any]:
    """Returns a scenario as plain dicts and lists, with no server needed.

    Its includes are resolved, its units are converted, and its dates are given as days.

    `scenario` is a file, the name of a bundled example, a dict or a Scenario. `overrides` changes
    its fields by path, as in `{"demands.0.amount": "30 t"}`.
    """
    return scenario_data(load_scenario(scenario, overrides=overrides))


def scenario_to_yaml(scenario: ScenarioSource, *, overrides: Overrides | None = None) -> str:
    """Returns a scenario as the text of one YAML file, with an entry to a line.

    Its includes are resolved, its units are converted, and its dates are given as days.

    `scenario` is a file, the name of a bundled example, a dict or a Scenario. `overrides` changes
    its fields by path, as in `{"demands.0.amount": "30 t"}`.
    """
    return scenario_yaml(load_scenario(scenario, overrides=overrides))
