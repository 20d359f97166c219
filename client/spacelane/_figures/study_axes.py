"""Lays out and labels the axes of a study's charts, on which an input may be a number or a word."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from spacelane._figures import canvas
from spacelane._figures.canvas import label
from spacelane._figures.results import CYCLES, NET_PRESENT_VALUE
from spacelane._input.patterns import SCALES, split_operator
from spacelane._input.units import unit_of

_MOST_LEVEL_CHARACTERS = 100


def positions(values: "pd.Series[Any]") -> tuple["pd.Series[Any]", list[str]]:
    """Returns where each value of an input lies on an axis, with tick labels if it is words."""
    is_numeric = pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)
    if is_numeric and values.notna().all():
        return values, []
    ticks = list(dict.fromkeys(map(word, values)))
    return pd.Series([ticks.index(word(each)) for each in values], values.index), ticks


def input_axis(axes: Axes, path: str, ticks: Sequence[str], values: Any, across: int = 1) -> None:
    """Sets up the x axis for an input, in one of `across` panels that share a figure's width."""
    lines = textwrap.wrap(label(heading(path), 90), 96 // across)
    axes.set_xlabel("\n".join(lines))
    if ticks:
        names = [label(tick, 20) for tick in ticks]
        is_level = across * len(names) * (max(map(len, names)) + 2) <= _MOST_LEVEL_CHARACTERS
        every = 1 + across * len(names) // 50
        axes.set_xticks(range(0, len(names), every), names[::every], rotation=0 if is_level else 90)
        axes.set_xlim(-0.5, len(names) - 0.5)
    elif (
        values.min() > 0 and values.max() > 50 * values.min() and values.median() < values.max() / 4
    ):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    elif (is_whole := bool((values % 1 == 0).all())) or across > 1:
        most: Any = "auto" if across == 1 else 4
        axes.xaxis.set_major_locator(MaxNLocator(most, integer=is_whole, min_n_ticks=1))


def heading(path: str) -> str:
    """Returns the name of an input for an axis or a legend, with its unit if it has one."""
    if path in ("cycles", CYCLES):
        return "missions"
    plain, operator = split_operator(path)
    is_money = any(f".{sums}." in plain for sums in ("income", "payments", "budgets"))
    unit = "factor" if operator in SCALES else "" if is_money else unit_of(plain.rpartition(".")[2])
    return f"{path} ({unit})" if unit else path


def result_label(column: str, unit: str, currency: str) -> str:
    """Returns the label of an axis for a column of results, where `unit` is that of any mass."""
    names = {
        "elapsed_s": "solve time (s)",
        "per_mission_kg": f"average launch mass a mission ({unit})",
        "imleo_kg": f"launch mass ({unit})",
        "objective": f"launch mass ({unit})",
        "cost": f"launch mass ({unit})" if unit else canvas.cost_label(currency),
        "shortfall_kg": f"not delivered ({unit})",
        NET_PRESENT_VALUE: f"net present value ({label(currency)})".removesuffix(" ()"),
    }
    return names.get(column) or label(f"{column} ({unit})" if unit else column, 45)


def word(value: object) -> str:
    """Returns the value of an input as text, or "as given" if the case does not set it."""
    if isinstance(value, float):
        return "as given" if math.isnan(value) else f"{value:,.10g}"
    return "as given" if value is None else str(value)
