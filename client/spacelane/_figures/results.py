"""Reads from a study's table of results which inputs vary, and in which units the costs are."""

import math

import pandas as pd

CYCLES = "calendar.cycles"
NET_PRESENT_VALUE = "net_present_value"
MOST_LINES = 12
_OPTIONS = ("model", "minimises")


def varied(results: pd.DataFrame) -> list[str]:
    """Returns the names of the input columns whose values differ between a study's cases.

    Those with the most values come first, except that `model` and `minimises` come last.
    """
    names = list(map(str, results.columns))
    paths = names[names.index("case") + 1 : names.index("status")]
    paths += [name for name in _OPTIONS if name in names and name not in paths]
    counts = {path: results[path].nunique(dropna=path in _OPTIONS) for path in paths}
    return sorted((p for p in paths if counts[p] > 1), key=lambda p: (p in _OPTIONS, -counts[p]))


def is_grid(results: pd.DataFrame) -> bool:
    """Returns whether a study has every combination of its inputs' values, and so suits lines.

    A grid that would need more lines than a chart can show does not count.
    """
    paths = varied(results)
    counts = [results[path].nunique(dropna=False) for path in paths]
    is_full = not paths or len(results.drop_duplicates(paths)) == math.prod(counts)
    return is_full and math.prod(counts) <= MOST_LINES * min(counts, default=1)


def with_costs(results: pd.DataFrame) -> pd.DataFrame:
    """Returns a study's results with a `cost` column, copied from the objective if there is none.

    A table from release 0.1 has no such column, and its objective is the cost.
    """
    return results if "cost" in results else results.assign(cost=results.objective)


def is_mass(results: pd.DataFrame, column: str) -> "pd.Series[bool]":
    """Returns a boolean for each case of a study: whether `column` equals its launch mass."""
    values, masses_kg = (results[name].astype(float) for name in (column, "imleo_kg"))
    return (values - masses_kg).abs() <= 1e-9 * masses_kg


def is_priced(results: pd.DataFrame) -> bool:
    """Returns whether a study's costs are money, rather than launch mass."""
    solved = with_costs(results).dropna(subset="cost")
    return bool(currency_of(results)) or not is_mass(solved, "cost").all()


def currency_of(results: pd.DataFrame) -> str:
    """Returns the currencies of a study's cases joined by "or", or "" if none is named."""
    labels = results.currency.dropna() if "currency" in results else ()
    return " or ".join(sorted({str(label) for label in labels if label}))
