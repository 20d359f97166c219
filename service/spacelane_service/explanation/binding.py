"""Finds the parameters that limit a plan, from the constraints that have no slack."""

import numpy as np

from spacelane_service.explanation.what_if import WhatIf
from spacelane_service.program.parameters import ALWAYS, Parameter
from spacelane_service.program.rules.flows import supply_parameter
from spacelane_service.search.tidy_loads import tidy_loads

_TIGHT = 1e-7


def binding_parameters(what_if: WhatIf) -> list[Parameter]:
    """Returns the scenario's parameters whose constraints have no slack in the plan.

    Budgets are left out, as launches come in whole numbers and seldom use up a budget exactly.
    """
    if not (solution := what_if.solution):
        return []
    program, milp = what_if.instance.program, what_if.instance.program.milp
    values, campaign = tidy_loads(program, solution).copy(), program.problem.campaign
    values[program.vehicle_counts] = np.ceil(values[program.vehicle_counts] * (1 - _TIGHT))
    sizes = abs(milp.matrix) @ values
    is_tight = (sizes > 0) & (milp.rhs - milp.matrix @ values <= _TIGHT * sizes)
    found = [
        term.parameter
        for term in program.terms()
        if is_tight[term.row] and (term.column == ALWAYS or values[term.column] > 0)
    ]
    for trade in program.parts[0].purchases:
        amounts = np.array([each.amount for each in trade.occurrences])
        if (values[trade.columns] >= amounts * (1 - _TIGHT)).any():
            found.append(supply_parameter(campaign, campaign.supplies[trade.number]))
    return [each for each in dict.fromkeys(found) if _is_a_lever(what_if, each)]


def _is_a_lever(what_if: WhatIf, parameter: Parameter) -> bool:
    if parameter.kind == "supply":  # More crew could only stand in for those who are left behind.
        return parameter.name not in what_if.instance.campaign.crew
    if parameter.kind in ("tank", "payload"):  # A size that is free limits only at its cap.
        design = next(each for each in what_if.plan.designs if each.vehicle == parameter.name)
        size_kg = design.propellant_kg if parameter.kind == "tank" else design.payload_kg
        return 0 < parameter.value <= size_kg * (1 + 1e-6)
    return bool(parameter.field and parameter.value) and parameter.kind != "budget"
