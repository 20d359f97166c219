"""Defines Hedge, a result with a plan for each possible future, and saves and loads its folder.

The folder contains hedge.json, and a file for each plan in plans/.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from google.protobuf import json_format

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath, check_writable, unused_name
from spacelane._base.folders import replace_result, whole_version
from spacelane._base.locks import STUDY, claiming
from spacelane._base.messages import restore_lists, to_data
from spacelane._common.formats import NEWEST_FORMAT
from spacelane._input.json_text import read_json
from spacelane._plan.plan import Plan, Status
from spacelane._show import hedge as shown
from spacelane._show.hedge import expected_value, knowing_range
from spacelane._show.notebook import as_html
from spacelane._show.table import Table, printable
from spacelane.v1 import hedge_pb2, plan_pb2

if TYPE_CHECKING:
    import pandas as pd

_INDEX = "hedge.json"
_PLAN_FILE = re.compile(r"plans/[\w-]+\.json")
_MAX_FILE_MIB = 16


class Hedge:
    """The result of planning under uncertainty with `hedge`: one plan for each possible future.

    The plans are alike until the known day, on which the true future becomes known. Print the hedge
    for a summary. `message` is the protobuf message that holds all of it, as hedge.proto describes.
    """

    def __init__(self, message: hedge_pb2.Hedge) -> None:
        self.message = message

    @classmethod
    def load(cls, folder: FilePath) -> Hedge:
        """Reads a hedge and its plans from a folder that `save` or `spacelane hedge` wrote."""
        index = Path(folder := whole_version(folder), _INDEX)
        data = read_json(index, _MAX_FILE_MIB)
        if isinstance(version := data.get("format_version"), int) and version > NEWEST_FORMAT:
            raise invalid("format_version", "A later release saved this. Upgrade Spacelane.", index)
        restore_lists(data, hedge_pb2.Hedge.DESCRIPTOR)
        try:
            files = [future.pop("plan", None) for future in data.get("futures", ())]
            message = json_format.ParseDict(data, hedge_pb2.Hedge())
            plans = [Plan.load(Path(folder, file)) if file else None for file in files]
        except (json_format.ParseError, AttributeError, TypeError, OverflowError):
            raise invalid("", "This is damaged. Run the hedge again.", index) from None
        for future, plan in zip(message.futures, plans, strict=True):
            if plan:
                future.plan.CopyFrom(plan.message)
        return cls(message)

    def save(self, folder: FilePath) -> None:
        """Writes the hedge to a folder, as hedge.json and a file in plans/ for each future.

        It replaces an earlier hedge there, whose plans would otherwise be taken for this hedge's.
        If this hedge has no plans, the earlier hedge is kept in the subfolder `hedge.previous`.
        """
        with claiming_for_hedge(folder):
            self._save(folder)

    def _save(self, folder: FilePath) -> Path | None:
        """Saves this result in an already locked folder, and returns the path of any backup made.

        An earlier result in the folder is backed up only if it has plans and this result has none.
        """
        old, aside = _own_files(folder), None
        if len(old) > 1 and self.objective is None:
            aside, earlier = unused_name(Path(folder, "hedge")), whole_version(folder)
            replace_result(aside, {name: (earlier / name).read_bytes() for name in old}, ())
        listed = zip(self.message.futures, self._data()["futures"], strict=True)
        texts = {
            own["plan"]: Plan(each.plan)._saved_text() for each, own in listed if "plan" in own
        }
        texts[_INDEX] = self.to_json() + "\n"
        replace_result(folder, {name: text.encode() for name, text in texts.items()}, old)
        return aside

    def to_json(self) -> str:
        """Returns the hedge as JSON text, with each plan replaced by its file's name."""
        return json.dumps(self._data(), indent=2, ensure_ascii=False)

    @property
    def status(self) -> Status:
        """Returns the outcome of minimising the expected cost, as a `Status` such as OPTIMAL."""
        return Plan(plan_pb2.Plan(status=self.message.status)).status

    @property
    def objective(self) -> float | None:
        """Returns the expected cost over all the futures, or None if there are no plans."""
        return self.message.objective if self.message.HasField("objective") else None

    @property
    def net_present_value(self) -> float | None:
        """Returns the expected net present value over all the futures, or None with no income."""
        return expected_value(self.message)

    @property
    def bound(self) -> float | None:
        """Returns the proven lower bound on any hedge's expected cost, or None if infeasible."""
        return self.message.bound if self.message.HasField("bound") else None

    @property
    def gap(self) -> float | None:
        """Returns the fraction (objective - bound) / objective, or None if there are no plans."""
        return self.message.gap if self.message.HasField("gap") else None

    @property
    def value_of_knowing(self) -> float | None:
        """Returns the expected saving if the true future were known today, or None without plans.

        It is worked out from the best plans that were found.
        """
        return self.message.value_of_knowing if self.message.HasField("value_of_knowing") else None

    @property
    def value_of_knowing_range(self) -> tuple[float, float] | None:
        """Returns the least and the most that `value_of_knowing` can truly be.

        The two are equal once every solve is proven. The result is None if there are no plans.
        """
        return None if self.value_of_knowing is None else knowing_range(self.message)

    @property
    def plans(self) -> dict[str, Plan]:
        """Returns the plan for each future, by the future's name."""
        return {
            each.name: Plan(each.plan) for each in self.message.futures if each.HasField("plan")
        }

    @property
    def futures(self) -> pd.DataFrame:
        """Returns a table of each possible future's cost under three ways of planning.

        The first is this hedge. The second plans for that future alone, as if it were known today.
        The third follows a plan made for the mean inputs, and replans on the day that the true
        future becomes known.
        """
        return shown.table(self.message).frame()

    def __str__(self) -> str:
        return shown.summary(self.message)

    def __repr__(self) -> str:
        return printable(
            f"<Hedge: {', '.join(words for _, words in shown.headline(self.message)[:2])}>"
        )

    def _repr_html_(self) -> str:
        figures = "Figures", Table((), shown.headline(self.message), "<<")
        return as_html("Hedge", (), [figures, *shown.sections(self.message)])

    def _data(self) -> dict[str, Any]:
        bare = hedge_pb2.Hedge()
        bare.CopyFrom(self.message)
        for future in bare.futures:
            future.ClearField("plan")
        data = {"futures": [], **to_data(bare)}
        for number, (future, listed) in enumerate(
            zip(self.message.futures, data["futures"], strict=True), 1
        ):
            if future.HasField("plan"):
                name = re.sub(r"[^A-Za-z0-9]+", "-", future.name).strip("-")[:40]
                stem = "-".join(dict.fromkeys(filter(None, (str(number), name))))
                listed["plan"] = f"plans/{stem}.json"
        return {key: data[key] for key in sorted(data, key=lambda key: key == "futures")}


def is_hedge_folder(path: FilePath) -> bool:
    """Returns whether a path is a folder that holds a saved hedge's hedge.json."""
    return (whole_version(path) / _INDEX).is_file()


@contextmanager
def claiming_for_hedge(folder: FilePath) -> Iterator[None]:
    """Locks a folder for a `with` block, so that the result of `hedge` can be saved there.

    Raises InvalidInputError if the folder is not writable, is in use, or contains a sweep or a
    hedge.json that Spacelane did not write.
    """
    check_writable(Path(folder, _INDEX))
    with claiming(folder, STUDY):
        if Path(folder, "sweep.json").exists():
            raise invalid("", "This holds a sweep. Give another folder.", folder)
        if is_hedge_folder(folder) and not _own_files(folder):
            text = "This is not a hedge that Spacelane wrote. Move it, or give another folder."
            raise invalid("", text, Path(folder, _INDEX))
        yield


def _own_files(folder: FilePath) -> set[str]:
    """Returns the relative paths of a folder's hedge.json and of the plan files that it lists.

    Only files that exist are returned. This works even if hedge.json is damaged.
    """
    index = whole_version(folder) / _INDEX
    text = index.read_text(errors="replace") if index.is_file() else ""
    named = {_INDEX, *_PLAN_FILE.findall(text)} if '"format_version"' in text else set()
    return {name for name in named if (index.parent / name).is_file()}
