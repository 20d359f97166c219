"""Presents the explanation of a plan as tables."""

from collections.abc import Sequence
from typing import Any

from spacelane._common.words import enum_word
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2
from spacelane.v1.explanation_pb2 import Explanation, Lever, Margin, MarginalCost

LISTS = (
    "demands",
    "limits",
    "sensitivities",
    "worth",
    "missions",
    "budgets",
    "margins",
    "mission_values",
)
MISSION_VALUES = "What each optional mission adds to the net present value"
MARGINS_MEAN = (
    "How far each figure can move the wrong way, one at a time, before this plan's launches, "
    "vehicles and starts can no longer fly. Its loads are free to change."
)


def sections(message: Explanation) -> list[tuple[str, Table]]:
    """Returns the parts of an explanation as tables for people to read, each with its title."""
    demands = [(_demand_path(each), each.description) for each in message.demands]
    limits = _levers(message.limits, "Even with a new schedule, more of these saves nothing")
    figures = _levers(message.sensitivities, "With the schedule kept, these save nothing")
    worth = [(f"{each.kind} {each.name}", each.description) for each in message.worth]
    is_cut = message.termination != plan_pb2.TERMINATION_PROVEN
    notes = [("", "Some solves were cut short. Allow more with --time-limit.")] if is_cut else []
    missions = [(each.mission, each.description) for each in message.missions]
    budgets = [(each.date or f"day {each.day}", each.description) for each in message.budgets]
    return [
        ("Missions that are late or skipped", Table((), missions, "<<")),
        (MISSION_VALUES, mission_values(message)),
        ("The budget periods that bind", Table((), budgets, "<<")),
        ("What one more costs", Table((), demands, "<<")),
        ("The limits that bind", Table((), limits, "<<")),
        ("Delta-v, Isp and dry mass", Table((), figures, "<<")),
        ("What each thing is worth", Table((), worth, "<<")),
        ("Margins, the tightest first", margins(message)),
        ("Note", Table((), notes, "<<")),
    ]


def mission_values(message: Explanation) -> Table:
    """Returns a table for people of what each optional mission adds, the most valuable first."""
    ranked = sorted(message.mission_values, key=lambda each: -each.added_value)
    return Table((), [(each.mission, each.description) for each in ranked], "<<")


def _demand_path(cost: MarginalCost) -> str:
    own = f"demands.{cost.name or cost.demand}"
    return f"missions.{cost.mission}.{own}" if cost.mission else own


def _levers(levers: Sequence[Lever], of_the_idle: str) -> list[tuple[str, str]]:
    """Returns a row for each lever: an input whose change might lower the plan's cost.

    Several levers that are known to save nothing share one row, whose text starts with
    `of_the_idle`.
    """
    idle = [each for each in levers if each.HasField("saving") and not each.saving]
    idle = idle if len(idle) > 1 else []
    rows = [(each.field or each.name, each.description) for each in levers if each not in idle]
    if idle:
        names = (each.field or f"{each.name} ({each.kind})" for each in idle)
        rows.append(("the others" if rows else "all", f"{of_the_idle}: {', '.join(names)}."))
    return rows


def margins(message: Explanation) -> Table:
    """Returns a table for people of how far each input can worsen before the plan cannot fly."""

    def row(each: Margin) -> list[str]:
        now = f"{_six(each.value)} {each.unit}".rstrip()
        if not each.HasField("limit"):
            return [margin_name(each), now, "-", "-" if each.exact else "Not computed", each.breaks]
        share = f"{each.fraction:,.0%}" if each.fraction >= 1 else f"{each.fraction:.2%}"
        share = share if each.exact else f"at least {share}"
        return [margin_name(each), now, _six(each.limit), share, each.breaks]

    rows = [row(each) for each in message.margins]
    return Table(("figure", "now", "can reach", "margin", "then"), rows, "<>>><")


def _six(value: float) -> str:
    return f"{value:,.0f}" if value >= 1e5 else f"{value:,.6g}"


def margin_name(margin: Margin) -> str:
    """Returns a label for the input that a margin applies to, such as a scenario field's path.

    A margin is how far an input can worsen before the plan fails. If the optimiser sized the
    quantity, the label names the vehicle and the quantity.
    """
    return margin.field or f"{margin.name}, as sized: {margin.kind.replace('-', ' ')}"


def table(message: Explanation, name: str) -> Table:
    """Returns one list field of a plan's `Explanation` message as a table of raw data.

    `name` is the field's name. The table has a row for each entry of the list, and a column for
    each field of an entry.
    """
    kind: Any = Explanation.DESCRIPTOR.fields_by_name[name].message_type
    fields = kind.fields

    def cell(entry: Any, field: Any) -> object:
        if field.has_presence and not entry.HasField(field.name):
            return None
        value = getattr(entry, field.name)
        return (
            enum_word(plan_pb2.Status, value).upper().replace("-", "_")
            if field.enum_type
            else value
        )

    rows = [[cell(entry, field) for field in fields] for entry in getattr(message, name)]
    return Table([field.name for field in fields], rows)
