"""Builds the row of results.csv for each case of a study."""

from collections.abc import Mapping

from spacelane._common.measures import objectives_of
from spacelane._history.contents import shortfall_kg
from spacelane._history.money import has_income
from spacelane._plan import Plan
from spacelane._show import phrases

Row = dict[str, object]

FAILED = "FAILED"
NET_PRESENT_VALUE = "net_present_value"
FIGURES = (
    "model",
    "status",
    "objective",
    "bound",
    "gap",
    "imleo_kg",
    "per_mission_kg",
    "setup_kg",
    "per_cycle_kg",
    "cycles",
    "elapsed_s",
    "arcs",
    "variables",
    "integer_variables",
    "constraints",
)
LAST = ("termination", "reason", "plan")
ADDED = (
    "minimises",
    "cost",
    "currency",
    "launches",
    "shortfall_kg",
    "warnings",
    NET_PRESENT_VALUE,
    "absolute_gap",
)
"""The columns added to results.csv since release 0.1. They come last, so no older column moves."""


def row_of(plan: Plan, file: str) -> Row:
    """Returns the row of results for a case's plan, which is saved at the path `file`."""
    message, imleo = plan.message, plan.message.imleo
    row: Row = {name: getattr(plan, name, None) for name in (*FIGURES, *LAST)}
    row |= {field.name: value for field, value in message.model_size.ListFields()}
    row.pop("vertices", None)
    calendar = plan.scenario.calendar
    row |= {"cycles": (calendar.period_days and calendar.cycles) or 1, "plan": file}
    row["minimises"] = ",".join(objectives_of(message.options))
    if plan.objective is None:
        row["reason"] = plan.diagnosis.summary if plan.diagnosis else phrases.proof(message)
        return row
    row |= {"per_mission_kg": imleo.per_mission_kg}
    row |= {f.name: value for f, value in imleo.ListFields() if f.name in FIGURES}
    row |= {
        "cost": plan.cost,
        "currency": plan.currency,
        "launches": plan.launch_count,
        "shortfall_kg": shortfall_kg(message),
        "warnings": len(message.warnings),
        NET_PRESENT_VALUE: plan.net_present_value if has_income(message) else None,
    }
    for design in message.designs:
        for name in ("propulsion", "dry_mass_kg", "propellant_kg", "payload_kg"):
            if name != "payload_kg" or design.HasField("payload_kg"):
                row[f"designs.{design.vehicle}.{name}"] = getattr(design, name)
    return row


def completed(row: Row) -> Row:
    """Returns a saved row of results, adding the columns that follow from its others.

    A row from release 0.1 lacks the cost, which was then always the objective.
    """
    objective, bound = row.get("objective"), row.get("bound")
    if isinstance(objective, int | float) and isinstance(bound, int | float):
        row = {**row, "absolute_gap": max(objective - bound, 0.0)}
    if "minimises" in row or row.get("status") == FAILED:
        return row
    figures: Row = {"cost": row["objective"], "shortfall_kg": 0.0} if has_plan(row) else {}
    return {**row, "minimises": "cost", **figures}


def failed_row(reason: str) -> Row:
    """Returns the row of results for a case whose solve ended in an error."""
    return {"status": FAILED, "reason": reason}


def has_plan(row: Mapping[str, object]) -> bool:
    """Returns whether a row of results is for a case whose solve found a plan."""
    return row.get("objective") is not None
