"""Holds the results of a Pareto front and of a search for alternatives, read from their folders."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath
from spacelane._base.messages import to_data
from spacelane._plan import Plan
from spacelane._show import trades
from spacelane._show.notebook import as_html
from spacelane._show.table import Table, titled
from spacelane._study.folder import Folder
from spacelane._trades.answers import Answer
from spacelane._trades.architectures import Architectures
from spacelane._trades.pareto import Pareto
from spacelane._trades.results import alternatives_of, front_of
from spacelane.v1 import trades_pb2 as pb

if TYPE_CHECKING:
    import pandas as pd

FRONT, ALTERNATIVES = "front", "alternatives"


class Front:
    """Holds the result of `front`: plans of which none is better than another by both measures.

    `plans` lists them from the best by the first measure to the best by the second. `message` is
    the whole result as a protocol buffer message.
    """

    def __init__(self, message: pb.Front, plans: Sequence[Plan]) -> None:
        self.message, self.plans = message, list(plans)

    @classmethod
    def load(cls, folder: FilePath) -> Front:
        """Returns the front that was run with `out=folder`, with the points found so far."""
        settings, answers = _read(folder, FRONT)
        message, kept = front_of(Pareto(**settings), answers)
        return cls(message, [Plan(each.plan) for each in kept])

    @property
    def complete(self) -> bool:
        """Returns whether the search for the Pareto front has finished, with every result proven.

        It is False if a solve is still to be done, or ended without proving its plan optimal or its
        case infeasible.
        """
        return self.message.complete

    @property
    def points(self) -> pd.DataFrame:
        """Returns a table with a row for each plan on the front and a column for each measure."""
        return trades.points_table(self.message.points).frame()

    def to_json(self) -> str:
        """Returns the front as the JSON that `spacelane front --json` prints."""
        return _json(self.message)

    def __str__(self) -> str:
        return titled([self._shown()]) or self.message.reason

    def __repr__(self) -> str:
        return f"<Front of {' and '.join(self.message.of)}: {len(self.plans)} points>"

    def _repr_html_(self) -> str:
        return as_html("Front", [self.message.reason], [self._shown()])

    def _shown(self) -> tuple[str, Table]:
        plans = [plan.message for plan in self.plans]
        return trades.front_verdict(self.message), trades.front_table(self.message, plans)


class Alternatives:
    """Holds the result of `alternatives`: the best plans that differ in architecture.

    `plans` lists them, best first. `message` is the whole result as a protocol buffer message.
    """

    def __init__(self, message: pb.Alternatives, plans: Sequence[Plan]) -> None:
        self.message, self.plans = message, list(plans)

    @classmethod
    def load(cls, folder: FilePath) -> Alternatives:
        """Returns the alternatives found so far by the search that was run with `out=folder`."""
        settings, answers = _read(folder, ALTERNATIVES)
        settings["without"] = frozenset(settings["without"])
        message, kept = alternatives_of(Architectures(**settings), answers)
        return cls(message, [Plan(each.plan) for each in kept])

    @property
    def complete(self) -> bool:
        """Returns whether it is proven that no other alternative is within the range asked for."""
        return self.message.complete

    @property
    def alternatives(self) -> pd.DataFrame:
        """Returns a DataFrame that sums up the alternative plans, one to a row, best first.

        The columns give each plan's figures, such as cost and launch mass, its solver status, and
        the vehicles, launchers and processes that it uses.
        """
        return trades.points_table(self.message.alternatives).frame()

    @property
    def matrix(self) -> pd.DataFrame:
        """Returns a table of which vehicles, launchers and processes each alternative uses.

        It has a row for each of those elements, and a column of booleans for each alternative.
        """
        return trades.uses_table(self.message).frame().set_index("element")

    def to_json(self) -> str:
        """Returns the alternatives as the JSON that `spacelane alternatives --json` prints."""
        return _json(self.message)

    def __str__(self) -> str:
        return titled([self._shown()]) or self.message.reason

    def __repr__(self) -> str:
        return f"<Alternatives: {len(self.plans)}, {'' if self.complete else 'not '}complete>"

    def _repr_html_(self) -> str:
        return as_html("Alternatives", [self.message.reason], [self._shown()])

    def _shown(self) -> tuple[str, Table]:
        plans = [plan.message for plan in self.plans]
        return trades.alternatives_verdict(self.message), trades.matrix(self.message, plans)


def trade_in(folder: FilePath) -> Front | Alternatives | None:
    """Returns the front or alternatives in a study's folder, or None for another kind of study."""
    kind = Folder(folder).manifest().get("kind")
    if kind not in (FRONT, ALTERNATIVES):
        return None
    return Front.load(folder) if kind == FRONT else Alternatives.load(folder)


def _read(path: FilePath, kind: str) -> tuple[dict[str, Any], list[Answer]]:
    manifest = (folder := Folder(path)).manifest()
    if manifest.get("kind") != kind:
        raise invalid("", f"This is not the --out of `spacelane {kind}`. Give that folder.", path)
    settings = manifest.get("settings")
    fields = (Pareto if kind == FRONT else Architectures).__dataclass_fields__
    if not isinstance(settings, dict) or settings.keys() != fields.keys():
        raise invalid("", f"Its sweep.json is damaged. Run `spacelane {kind}` again.", path)
    return settings, [*folder.answers(folder.case_ids(), manifest.get("options", {})).values()]


def result_data(message: pb.Front | pb.Alternatives) -> dict[str, Any]:
    """Returns a front or alternatives as data for JSON, in which no empty list is left out."""
    data, listed = to_data(message), "points" if isinstance(message, pb.Front) else "alternatives"
    return data | {listed: [{"uses": [], **each} for each in data.get(listed, [])]}


def _json(message: pb.Front | pb.Alternatives) -> str:
    return json.dumps(result_data(message), indent=2, ensure_ascii=False)
