"""Builds a MILP one block of columns or rows at a time."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from spacelane_service.program.labels import Label, Name
from spacelane_service.program.linear import Linear
from spacelane_service.program.milp import Flags, Floats, Milp, Numbers
from spacelane_service.program.parameters import ALWAYS, Parameter, Term

Places = Sequence[object] | Numbers
"""What each column or row of a block is for: an arc, a vertex or a day."""

ONCE: Places = ("",)
Terms = Iterable[tuple[ArrayLike, ArrayLike]]
"""Pairs of columns and coefficients, each given for every row of a block or once for all rows."""
_Dependence = tuple[Numbers, Parameter, float, ArrayLike]


class Kind(Enum):
    """The kind of a column: a mass in kg, another continuous amount, or an integer count."""

    MASS = auto()
    SHARE = auto()
    COUNT = auto()


class Entries:
    """Gathers the coefficients of a sparse matrix, adding up any that share a row and column."""

    def __init__(self) -> None:
        self._rows, self._columns = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
        self._coefficients = [np.zeros(0)]

    def put(self, rows: ArrayLike, columns: ArrayLike, coefficients: ArrayLike) -> None:
        """Adds coefficients at some rows and columns, broadcasting the three arguments."""
        shape = np.broadcast(rows, columns, coefficients).shape
        self._rows.append(np.full(shape, rows, np.int32).ravel())
        self._columns.append(np.full(shape, columns, np.int32).ravel())
        self._coefficients.append(np.full(shape, coefficients, float).ravel())

    def add(self, rows: ArrayLike, expression: Linear, at: Numbers, factor: ArrayLike = 1) -> None:
        """Adds `factor` times a linear expression to each of some rows.

        For each row, `at` gives the position of the row's arc in the expression's group of arcs.
        """
        if expression:
            blocks, coefficients = np.array([*expression]), np.array([*expression.values()])
            self.put(rows, blocks[:, None] + at, coefficients[:, None] * factor)

    def matrix(self, height: int, width: int) -> Any:
        """Returns the gathered coefficients as a sparse matrix, stored by rows."""
        places = np.concatenate(self._rows), np.concatenate(self._columns)
        matrix = sparse.csr_array((np.concatenate(self._coefficients), places), (height, width))
        matrix.eliminate_zeros()
        return matrix

    def vector(self, width: int) -> Floats:
        """Returns the sum of the gathered coefficients in each column."""
        columns, weights = np.concatenate(self._columns), np.concatenate(self._coefficients)
        return np.bincount(columns, weights, width).astype(float)


class Builder(Entries):
    """Collects labelled blocks of columns and rows, and assembles them into a MILP."""

    def __init__(self, mass_unit_kg: float, base: Milp | None = None) -> None:
        """Starts an empty MILP or, if `base` is given, an extension of that MILP."""
        super().__init__()
        self._mass_unit_kg, self._base = mass_unit_kg, base
        self.width = base.width if base else 0
        self._height = 0
        self._column_blocks: list[tuple[Label, Places, Kind, ArrayLike]] = []
        self._row_blocks: list[tuple[Label, Places, ArrayLike, bool]] = []
        self._dependences: list[_Dependence] = []
        self._is_kept: Flags = np.zeros(0, bool)

    def columns(self, kind: Kind, label: Label, at: Places, upper: ArrayLike = math.inf) -> Numbers:
        """Adds a variable for each arc, vertex or day in `at`, and returns their indexes.

        The variables are non-negative.
        """
        self._column_blocks.append((label, at, kind, upper))
        self.width += len(at)
        return np.arange(self.width - len(at), self.width)

    def variable(self, kind: Kind, label: Label, at: Places, upper: ArrayLike = math.inf) -> Linear:
        """Adds a variable per arc, vertex or day in `at`, and returns them as an expression."""
        return Linear.of(self.columns(kind, label, at, upper))

    def rows(
        self, label: Label, at: Places, terms: Terms = (), rhs: ArrayLike = 0, equal: bool = False
    ) -> Numbers:
        """Adds `terms <= rhs` for each arc, vertex or day in `at`, and returns the row indexes.

        With `equal` the rows are equations. More terms may be put in later.
        """
        self._row_blocks.append((label, at, rhs, equal))
        self._height += len(at)
        rows = np.arange(self._height - len(at), self._height)
        for columns, coefficients in terms:
            self.put(rows, columns, coefficients)
        return rows

    def at_most(
        self, label: Label, at: Places, smaller: Linear, larger: Linear, besides: ArrayLike = 0
    ) -> Numbers:
        """Adds the row `smaller <= larger + besides` for each arc, and returns their indexes."""
        rows = self.rows(label, at, rhs=besides)
        self.add(rows, smaller.minus(larger), np.arange(len(at)))
        return rows

    def depend(
        self, rows: Numbers, parameter: Parameter, factor: float = 1, per: Linear | int = ALWAYS
    ) -> None:
        """Records that raising a scenario parameter by 1 loosens some rows by `factor`.

        If `per` gives a variable or a column, the rows are loosened by `factor` times its value.
        """
        if factor:
            columns = per.block + np.arange(len(rows)) if isinstance(per, Linear) else per
            self._dependences.append((rows, parameter, factor, columns))

    def terms(self, finished: Milp) -> Callable[[], Iterator[Term]]:
        """Returns a function that lists which scenario parameters loosen which rows.

        It lists what `depend` recorded, with the rows numbered as in the finished MILP.
        """
        return partial(_terms, self._dependences, self._is_kept, finished)

    def finish(self, objective: Floats | None = None) -> Milp:
        """Returns the assembled MILP, without the new rows that can never be violated.

        If no objective is given, the base's objective is kept and the new columns cost nothing.
        """
        base, columns, rows = self._base, self._column_blocks, self._row_blocks
        matrix = self.matrix(self._height, self.width)
        rhs = _spread([(at, rhs) for _, at, rhs, _ in rows], float)
        equal = _spread([(at, is_equal) for _, at, _, is_equal in rows], bool)
        # No variable is negative, so a row with no positive term may hold by itself.
        is_pushed = np.zeros(self._height, bool)
        is_pushed[np.repeat(np.arange(self._height), np.diff(matrix.indptr))[matrix.data > 0]] = (
            True
        )
        kept = self._is_kept = equal | (rhs < 0) | (is_pushed & np.isfinite(rhs))
        matrix, rhs, equal = matrix[kept], rhs[kept], equal[kept]
        upper = _spread([(at, most) for _, at, _, most in columns], float)
        lower, costs = np.zeros(len(upper)), np.zeros(len(upper))
        integer = _spread([(at, kind is Kind.COUNT) for _, at, kind, _ in columns], bool)
        is_mass = _spread([(at, kind is Kind.MASS) for _, at, kind, _ in columns], bool)
        if base:
            old = base.matrix
            wider = sparse.csr_array(
                (old.data, old.indices, old.indptr), (old.shape[0], self.width)
            )
            matrix = sparse.vstack([wider, matrix], "csr")
            rhs, equal = np.append(base.rhs, rhs), np.append(base.equal, equal)
            lower, upper = np.append(base.lower, lower), np.append(base.upper, upper)
            integer, is_mass = np.append(base.integer, integer), np.append(base.is_mass, is_mass)
            costs = np.append(base.objective, costs)

        def names() -> tuple[list[Name], list[Name]]:
            old_columns, old_rows = base.names() if base else ([], [])
            return old_columns + _names(columns), old_rows + chosen(_names(rows), kept)

        costs = costs if objective is None else objective
        unit_kg = self._mass_unit_kg
        return Milp(matrix, rhs, equal, lower, upper, integer, is_mass, costs, unit_kg, names)


def chosen(names: Sequence[Name], kept: Flags) -> list[Name]:
    """Returns the names whose flags in `kept` are true."""
    return [name for name, is_kept in zip(names, kept, strict=True) if is_kept]


def _terms(dependences: Iterable[_Dependence], is_kept: Flags, milp: Milp) -> Iterator[Term]:
    numbers, names = (np.cumsum(is_kept) - 1).tolist(), milp.names()[1]
    for rows, parameter, factor, columns in dependences:
        for row, column in np.broadcast(rows, columns):
            if is_kept[row]:
                yield Term(numbers[row], names[numbers[row]].place, parameter, factor, int(column))


def _spread(blocks: Sequence[tuple[Places, ArrayLike]], kind: type) -> Any:
    spread: Any = np.empty(sum(len(at) for at, _ in blocks), kind)
    start = 0
    for at, value in blocks:
        spread[start : (start := start + len(at))] = value
    return spread


def _names(blocks: Iterable[tuple[Label, Places, Any, Any]]) -> list[Name]:
    return [
        Name(word, place, role, subject, detail)
        for (word, subject, detail, role), places, _, _ in blocks
        for place in places
    ]
