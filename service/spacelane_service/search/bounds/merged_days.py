"""Builds a small MILP relaxation, by merging each span of consecutive days into one period.

The rows of one constraint in a span are added up. Columns that then have the same coefficients are
replaced by their sum, which stays integer. The sum takes the least of their costs, and of their
coefficients in rows that have no day. No column is negative, so every plan gives a solution that
costs no more.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from spacelane_service.program.milp import Milp, Numbers
from spacelane_service.search.bounds.stock_limits import stock_limits
from spacelane_service.search.layout import NOWHERE, Layout

_ROUNDING = 1e-12  # A coefficient below this fraction of its terms is rounding error.


def merged_days(layout: Layout, spans: int, only_whole: Numbers | None = None) -> Milp:
    """Returns a small relaxation of a program, with its days merged into `spans` periods.

    The periods have about equal numbers of event days. If `only_whole` lists some columns, all the
    others may be fractions.
    """
    milp, rows = layout.program.milp, layout.rows
    if only_whole is not None:
        is_whole = milp.integer & np.isin(np.arange(milp.width), only_whole)
        milp = replace(milp, integer=is_whole).as_relaxation_of(milp)
    days = np.unique(layout.days)
    firsts = [span[0] for span in np.array_split(days, spans) if len(span)]
    span_of = np.searchsorted(firsts, layout.days, "right") - 1  # the span of each vertex
    dated = np.flatnonzero(rows.vertex != NOWHERE)
    groups = rows.kind[dated] * spans + span_of[rows.vertex[dated]]
    adding = _adding(np.unique(groups, return_inverse=True)[1], dated, len(milp.rhs))
    summed = adding @ milp.matrix
    summed = summed.multiply(abs(summed) > _ROUNDING * (adding @ abs(milp.matrix))).tocsr()
    classes = _classes(milp, summed, np.append(span_of, NOWHERE)[layout.column_vertices])
    undated = np.flatnonzero(rows.vertex == NOWHERE)
    equal = undated[milp.equal[undated]]
    limits, most = stock_limits(layout, span_of)
    matrix = sparse.vstack([summed, milp.matrix[undated], -milp.matrix[equal], limits], "csr")
    rhs = np.concatenate([adding @ milp.rhs, milp.rhs[undated], -milp.rhs[equal], most])
    firsts_of = np.unique(classes, return_index=True)[1]
    return replace(
        milp,
        matrix=_least(matrix, classes),
        rhs=rhs,
        equal=np.zeros(len(rhs), bool),
        lower=np.bincount(classes, milp.lower).astype(float),
        upper=np.bincount(classes, milp.upper).astype(float),
        integer=milp.integer[firsts_of],
        is_mass=milp.is_mass[firsts_of],
        objective=_least(sparse.csr_array(milp.objective[None]), classes).toarray()[0],
    ).as_relaxation_of(milp)


def _adding(groups: Numbers, members: Numbers, width: int) -> Any:
    """Returns a sparse matrix with a row for each group, which adds up that group's members."""
    shape = groups.max(initial=-1) + 1, width
    return sparse.csr_array((np.ones(len(members)), (groups, members)), shape)


def _classes(milp: Milp, summed: Any, spans: Numbers) -> Numbers:
    """Returns a class number for each column, such that columns of one class can be merged.

    A column that belongs to no arc of the network has a class to itself.
    """
    marks = np.random.default_rng(0).random(summed.shape[0])
    by_column = summed.T.tocsr()
    by_column.data = np.sign(by_column.data) * np.log(2 + np.abs(by_column.data))
    alone = np.where(spans == NOWHERE, np.arange(milp.width), 0)
    keys = np.column_stack([(by_column @ marks).round(9), spans, alone, milp.integer, milp.is_mass])
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


def _least(matrix: Any, classes: Numbers) -> Any:
    """Returns a matrix with each class of columns merged into one, by the minimum in each row.

    An absent entry counts as 0.
    """
    entries, sizes = matrix.tocoo(), np.bincount(classes)
    places = entries.row.astype(np.int64) * len(sizes) + classes[entries.col]
    order = np.lexsort((entries.data, places))
    places, firsts, counts = np.unique(places[order], return_index=True, return_counts=True)
    rows, columns = np.divmod(places, len(sizes))
    least = entries.data[order][firsts]
    least = np.where(counts < sizes[columns], least.clip(max=0), least)
    merged = sparse.csr_array((least, (rows, columns)), (matrix.shape[0], len(sizes)))
    merged.eliminate_zeros()
    merged.sort_indices()
    return merged
