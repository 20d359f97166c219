"""Writes a MILP as text in the MPS (Mathematical Programming System) or LP file format.

OR-Tools' own writers are not used, as they round to six digits.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from spacelane_service.network.graph import PHASE_END, TIMELESS, Arc, Vertex
from spacelane_service.program.labels import POOLED, Name, Role
from spacelane_service.program.milp import Milp

_LONGEST_NAME = 100  # CBC crashes on longer ones.
_LONGEST_WORD = 30
_ROOM_FOR_NUMBER = 9


def mps_lines(milp: Milp, notes: Sequence[str]) -> Iterator[str]:
    """Yields the lines of a MILP's MPS file, with the notes as comments at the top."""
    columns, rows = map(_unique, milp.names())
    by_column, costs = milp.matrix.tocsc(), milp.objective.tolist()
    yield from (f"* {note}" for note in notes)
    yield from ("NAME spacelane", "ROWS", " N cost")
    yield from (f" {'E' if e else 'L'} {name}" for name, e in zip(rows, milp.equal, strict=True))
    yield "COLUMNS"
    for integer in (False, True):
        if integer:
            yield " MARKER 'MARKER' 'INTORG'"
        for j in np.flatnonzero(milp.integer == integer).tolist():
            yield f" {columns[j]} cost {costs[j]!r}"
            yield from (f" {columns[j]} {rows[i]} {value!r}" for i, value in _line(by_column, j))
    yield from (" MARKER 'MARKER' 'INTEND'", "RHS")
    rhs = zip(rows, milp.rhs.tolist(), strict=True)
    yield from (f" RHS {name} {limit!r}" for name, limit in rhs if limit)
    yield "BOUNDS"
    for name, upper in zip(columns, milp.upper.tolist(), strict=True):
        # Some readers take an integer with no bound for a binary.
        yield f" UP BND {name} {upper!r}" if math.isfinite(upper) else f" PL BND {name}"
    yield "ENDATA"


def lp_lines(milp: Milp, notes: Sequence[str]) -> Iterator[str]:
    """Yields the lines of a MILP's LP file, with the notes as comments at the top."""
    columns, rows = map(_unique, milp.names())

    def terms(coefficients: Iterable[tuple[int, float]]) -> list[str]:
        lines = [f"  {c:+} {columns[j]}" for j, c in coefficients if c]
        return lines or [f"  0 {columns[0] if columns else 'nothing'}"]

    yield from (f"\\ {note}" for note in notes)
    yield from ("Minimize", " cost:", *terms(enumerate(milp.objective.tolist())), "Subject To")
    for i, limit in enumerate(milp.rhs.tolist()):
        yield from (f" {rows[i]}:", *terms(_line(milp.matrix, i)))
        yield f"  {'=' if milp.equal[i] else '<='} {limit + 0.0!r}"
    yield "Bounds"
    uppers = zip(columns, milp.upper.tolist(), strict=True)
    yield from (f" 0 <= {name} <= {upper!r}" for name, upper in uppers if math.isfinite(upper))
    yield "General"
    yield from (f" {columns[j]}" for j in np.flatnonzero(milp.integer))
    yield "End"


def _line(matrix: Any, index: int) -> Iterator[tuple[int, float]]:
    """Returns the (index, value) pairs in one row or column of a sparse matrix.

    It reads a row if the matrix is stored by rows, and a column if it is stored by columns.
    """
    span = slice(matrix.indptr[index], matrix.indptr[index + 1])
    return zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)


def _unique(names: Iterable[Name]) -> list[str]:
    seen: Counter[str] = Counter()
    texts = []
    for name in names:
        text = _part(name)[: _LONGEST_NAME - _ROOM_FOR_NUMBER]
        seen[text] += 1
        texts.append(text if seen[text] == 1 else f"{text}#{seen[text]}")
    return texts


def _part(part: object) -> str:
    if isinstance(part, Arc):
        what = _part(part.route.name) if part.route else f"hold_{_part(part.origin.name)}"
        length = f".{part.days:g}days" if part.tail.day == TIMELESS and not part.route else ""
        return what + _moment(part.tail) + length
    if isinstance(part, Vertex):
        return _part(part.node) + _moment(part)
    if isinstance(part, Role):
        part = part.system, part.launcher, "" if part.ordinal == POOLED else part.ordinal + 1
    if isinstance(part, tuple):
        return ".".join(filter(None, map(_part, part)))
    plain = re.sub(
        r"[^A-Za-z0-9]", lambda m: "_" if m[0].isascii() else f"u{ord(m[0]):x}", str(part)
    )
    return plain[:_LONGEST_WORD]


def _moment(vertex: Vertex) -> str:
    if vertex.day == TIMELESS:
        return ""
    return f".d{vertex.day}." + ("boundary" if vertex.slot == PHASE_END else f"s{vertex.slot}")
