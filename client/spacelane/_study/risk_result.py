"""Holds the result of a risk analysis, and gives it as figures, tables, text and JSON."""

from __future__ import annotations

import json
import math
from collections import defaultdict
from collections.abc import Callable
from numbers import Real
from typing import TYPE_CHECKING, Any, Self

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath
from spacelane._common.dates import date_of
from spacelane._input.days import Day, read_day
from spacelane._plan import Plan
from spacelane._show.notebook import as_html
from spacelane._show.table import Table, printable, titled
from spacelane._study import risk_text
from spacelane._study.confidence import Confidence
from spacelane._study.event_tree import EventSequence, EventTree
from spacelane._study.folder import Folder, plan_file
from spacelane._study.risk_text import Findings

if TYPE_CHECKING:
    import pandas as pd

RISK = "risk"
_CHANCES = ("no_upset", "all_delivered", "crew_lost", "crew_overdue", "impossible", "unexamined")
_PERCENTS = (5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99)


class RiskAnalysis:
    """The result of a risk analysis: the chances of delivery, of dates and of spending.

    Each chance is summed over the event sequences that were examined. So the true chance is at
    least that, and at most `unexamined` more. Print the result for a summary.
    """

    def __init__(self, found: Findings) -> None:
        self._found, self._sequences = found, found.tree.sequences

    @classmethod
    def load(cls, folder: FilePath) -> Self:
        """Reads the analysis that `risk` saved in a folder, whether or not it has finished."""
        manifest = (own := Folder(folder)).manifest()
        if manifest.get("kind") != RISK:
            raise invalid(
                "", "This is not the --out of `spacelane risk`. Give that folder.", folder
            )
        plan, settings = own.plan(str(manifest.get("id"))), manifest.get("settings")
        if plan is None or not isinstance(settings, dict):
            raise invalid("", "This has no plan yet. Run `spacelane risk` again.", folder)
        if plan.objective is None:
            why = plan.diagnosis.summary if plan.diagnosis else "Allow more time, or give --start."
            raise invalid("", f"There is no plan to analyse. {why}")
        tree = EventTree(own, manifest["id"], plan.message)
        singles = {x.id: own.plan(x.id) for x in tree.sequences if len(x.upsets) == 1}
        rows = ((", then ".join(each.upsets), own.row(each.id)) for each in tree.left)
        return cls(
            Findings(
                tree,
                Confidence(tree.sequences, plan.scenario.price_ranges),
                {name: each.message for name, each in singles.items() if each},
                float(settings.get("unexamined", 0)),
                int(settings.get("branches", 0)),
                [f"{upsets}: {row.get('reason')}" for upsets, row in rows if row],
            )
        )

    @property
    def plan(self) -> Plan:
        """Returns the plan that was analysed, with any cycles written out."""
        return Plan(self._found.tree.plan)

    @property
    def unexamined(self) -> float:
        """Returns the chance of all the event sequences that were not examined."""
        return self._found.tree.unexamined

    @property
    def no_upset(self) -> float:
        """Returns the chance that no flight is lost and no risk comes true."""
        return self._chance(lambda each: not each.upsets)

    @property
    def all_delivered(self) -> float:
        """Returns the chance that nothing is given up. Read it beside `crew_lost`."""
        return self._chance(lambda each: each.is_delivered)

    @property
    def crew_lost(self) -> float:
        """Returns the chance that a flight is lost with crew aboard."""
        return self._chance(lambda each: each.crew_lost)

    @property
    def crew_overdue(self) -> float:
        """Returns the chance that some crew are away for longer than planned."""
        return self._chance(lambda each: each.crew_overdue)

    @property
    def impossible(self) -> float:
        """Returns the chance that a risk comes true which contradicts what has already happened."""
        return self._chance(lambda each: not each.has_outcome)

    @property
    def mean_spending(self) -> float | None:
        """Returns the mean undiscounted spending of the examined sequences that have an outcome."""
        return self._found.confidence.mean

    @property
    def spending(self) -> pd.DataFrame:
        """Returns a table of the percentiles of the undiscounted spending."""
        return self._tables()["spending"].frame()

    @property
    def missions(self) -> pd.DataFrame:
        """Returns a table of each day on which a mission's repeat may start, with its chance."""
        return self._tables()["missions"].frame()

    @property
    def failures(self) -> pd.DataFrame:
        """Returns a table of the single failures, ranked by their chance times their harm."""
        return self._tables()["failures"].frame()

    @property
    def sequences(self) -> pd.DataFrame:
        """Returns a table of the examined event sequences, the likeliest first."""
        return self._tables()["sequences"].frame()

    def joint_confidence(self, day: Day, spending: float) -> float:
        """Returns the chance that all is delivered by a day and within a sum, with no crew lost.

        `day` is a day or a date, and `spending` is undiscounted.
        """
        if not isinstance(spending, Real):
            raise invalid("spending", "Give a number, in the unit of the scenario's prices.")
        return self._found.confidence.joint(read_day(day, self.plan.scenario, "day"), spending)

    def to_json(self) -> str:
        """Returns the chances, the missions' starts and the spending as JSON."""
        found, starts = self._found, defaultdict[tuple[str, int], list[Any]](list)
        for row in self._starts().records():
            listed = {"day": row["day"], "probability": row["probability"]}
            starts[row["mission"], row["repeat"]].append(listed)
        percentiles = {str(percent): found.confidence.percentile(percent) for percent in _PERCENTS}
        whole = {
            **{name: getattr(self, name) for name in _CHANCES},
            "missions": [
                {"mission": x.mission, "repeat": x.repeat, "starts": starts[x.mission, x.repeat]}
                for x in found.tree.plan.missions
            ],
            "spending": {"mean": self.mean_spending, "percentiles": percentiles},
            "sequences": len(self._sequences),
            "unproven": self._chance(lambda each: not each.is_proven),
            "stopped": risk_text.why_it_stopped(found)[0],
        }
        return json.dumps(whole, indent=2, ensure_ascii=False)

    def __repr__(self) -> str:
        title, notes, tables = self._shown()
        return "\n".join(map(printable, [title, *notes, ""])) + "\n" + titled(tables)

    def _repr_html_(self) -> str:
        return as_html(*self._shown())

    def _shown(self) -> tuple[str, list[str], list[tuple[str, Table]]]:
        found = self._found
        tables = [
            ("Chances", Table((), risk_text.chances(found), "<>")),
            ("Confidence", Table((), risk_text.confidence_figures(found), "<<")),
            ("The worst single failures", risk_text.failures(found, most=10)),
            ("Missions", risk_text.missions(found)),
        ]
        return f"{self.plan.scenario.name or 'The plan'}: risk", risk_text.notes(found), tables

    def _chance(self, test: Callable[[EventSequence], bool]) -> float:
        return self._found.chance(test)

    def _starts(self) -> Table:
        chances = defaultdict[tuple[str, int, int], list[float]](list)
        for each in (each for each in self._sequences if each.chance):
            for (mission, repeat), day in each.starts.items():
                chances[mission, repeat, day].append(each.chance)
        calendar, order = (
            self.plan.scenario.calendar,
            [x.mission for x in self._found.tree.plan.missions],
        )
        keys = sorted(
            chances, key=lambda key: (order.index(key[0]) if key[0] in order else len(order), key)
        )
        rows = [(*key, date_of(calendar, key[2]), math.fsum(chances[key])) for key in keys]
        return Table(("mission", "repeat", "day", "date", "probability"), rows)

    def _tables(self) -> dict[str, Table]:
        found = self._found
        figures = ("crew_lost", "overdue", "lost", "overrun", "cost", "proven", "plan")

        def of(each: EventSequence) -> tuple[object, ...]:
            known = (*each.harms, each.cost) if each.has_outcome else [None] * 4
            return each.crew_lost, *known, each.is_proven, plan_file(each.id)

        return {
            "chances": Table(("name", "value"), [(name, getattr(self, name)) for name in _CHANCES]),
            "spending": Table(
                ("percentile", "spending"), [(x, found.confidence.percentile(x)) for x in _PERCENTS]
            ),
            "missions": self._starts(),
            "failures": Table(
                ("upset", "flight", "probability", *figures),
                [
                    (x.upsets[0], x.branch.draw.flight, x.branch.chance, *of(x))
                    for x in found.ranked
                    if x.branch
                ],
            ),
            "sequences": Table(
                ("upsets", "probability", "all_delivered", "finish_day", "spending", *figures),
                [
                    (
                        *(", then ".join(each.upsets), each.chance, each.is_delivered),
                        *(
                            (each.finish_day, sum(each.spending.values()))
                            if each.has_outcome
                            else (None, None)
                        ),
                        *of(each),
                    )
                    for each in sorted(self._sequences, key=lambda each: -each.chance)
                ],
            ),
        }
