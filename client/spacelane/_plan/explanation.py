"""The result of `explain`, which says why a plan costs what it does."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

from spacelane._base.messages import to_data
from spacelane._common.words import enum_word
from spacelane._show import explanation
from spacelane._show.notebook import as_html
from spacelane._show.table import titled
from spacelane.v1 import explanation_pb2, plan_pb2

if TYPE_CHECKING:
    import pandas as pd


class Explanation:
    """The result of `explain`: tables that say why a plan costs what it does.

    Print it for a summary. Its costs and savings are for the whole campaign, in `unit`. `message`
    is the protobuf message that holds all of it, as explanation.proto describes.
    """

    def __init__(self, message: explanation_pb2.Explanation) -> None:
        self.message = message

    def to_json(self) -> str:
        """Returns the explanation as JSON text, with the fields of explanation.proto."""
        data = to_data(self.message)
        lists = {name: data.get(name, []) for name in explanation.LISTS}
        return json.dumps(data | lists, indent=2, ensure_ascii=False)

    @property
    def unit(self) -> str:
        """Returns the unit of the costs and savings: kg, the scenario's currency, or empty."""
        return self.message.unit

    @property
    def termination(self) -> str:
        """Returns `proven` if all was worked out, or `time-limit` if a solve was cut short.

        It is `unspecified` while the explanation is still being worked out.
        """
        return enum_word(plan_pb2.Termination, self.message.termination)

    @property
    def demands(self) -> pd.DataFrame:
        """Returns a table of what more of each demand would cost.

        `marginal_cost` is the cost of one more kg or unit each time that the demand falls due.
        `headroom_kg` is how much more fits before the schedule must change.
        """
        return explanation.table(self.message, "demands").frame()

    @property
    def limits(self) -> pd.DataFrame:
        """Returns a table of the limits that hold the plan back, such as a tank's capacity.

        Each row has the `saving` from easing the scenario's `field` by `step`.
        """
        return explanation.table(self.message, "limits").frame()

    @property
    def sensitivities(self) -> pd.DataFrame:
        """Returns a table of how the cost depends on each delta-v, specific impulse and dry mass.

        Each row has the `saving` from changing the scenario's `field` by `step`.
        """
        return explanation.table(self.message, "sensitivities").frame()

    @property
    def worth(self) -> pd.DataFrame:
        """Returns a table of what each process, vehicle, launcher and depot in use is worth.

        `objective_without` is the best objective found when the campaign is solved without it.
        """
        return explanation.table(self.message, "worth").frame()

    @property
    def missions(self) -> pd.DataFrame:
        """Returns a table that says why each late or skipped repeat of a mission is so.

        Each row has the `extra_cost` of flying the repeat on time, or at all if it is skipped, or
        else the `obstacle` that makes this impossible.
        """
        return explanation.table(self.message, "missions").frame()

    @property
    def budgets(self) -> pd.DataFrame:
        """Returns a table of the budget periods that hold the plan back.

        Each row has the `saving` from adding `step` more money to that period.
        """
        return explanation.table(self.message, "budgets").frame()

    @property
    def margins(self) -> pd.DataFrame:
        """Returns a table of how far each input figure can move before the plan cannot fly.

        Each row has the figure's present `value`, and the `limit` that it can reach. The table is
        empty unless `explain` was called with `margins=True`.
        """
        return explanation.table(self.message, "margins").frame()

    @property
    def mission_values(self) -> pd.DataFrame:
        """Returns a table of what each optional mission adds to the plan's net present value.

        `added_value` is found by solving without the mission. The table is empty with no income.
        """
        return explanation.table(self.message, "mission_values").frame()

    def __str__(self) -> str:
        return titled(explanation.sections(self.message))

    def _repr_html_(self) -> str:
        return as_html("Explanation", (), explanation.sections(self.message))
