"""Writes a program as MPS or LP text. OR-Tools' own writers round to six digits."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from spacelane_service.network.graph import PHASE_END, TIMELESS, Arc, Vertex
from spacelane_service.program.milp import Milp, Name

_LONGEST_NAME = 200


def mps_lines(milp: Milp, notes: Sequence[str]) -> Iterator[str]:
    columns, rows = _all_names(milp)
    entries: list[list[tuple[str, float]]] = [
        [("cost", milp.objective.get(j, 0.0))] for j in range(len(columns))
    ]
    for name, row in zip(rows, milp.rows, strict=True):
        for j, coefficient in row.terms.items():
            if coefficient:
                entries[j].append((name, coefficient))
    yield from (f"* {note}" for note in notes)
    yield from ("NAME spacelane", "ROWS", " N cost")
    yield from (
        f" {'E' if r.equal else 'L'} {name}" for name, r in zip(rows, milp.rows, strict=True)
    )
    yield "COLUMNS"
    for integer in (False, True):
        if integer:
            yield " MARKER 'MARKER' 'INTORG'"
        for name, column, terms in zip(columns, milp.columns, entries, strict=True):
            if column.integer == integer:
                yield from (f" {name} {row_name} {value!r}" for row_name, value in terms)
    yield from (" MARKER 'MARKER' 'INTEND'", "RHS")
    yield from (
        f" RHS {name} {r.limit!r}" for name, r in zip(rows, milp.rows, strict=True) if r.limit
    )
    yield "BOUNDS"
    for name, column in zip(columns, milp.columns, strict=True):
        # Some readers take an integer with no bound for a binary.
        yield (
            f" UP BND {name} {column.upper!r}" if math.isfinite(column.upper) else f" PL BND {name}"
        )
    yield "ENDATA"


def lp_lines(milp: Milp, notes: Sequence[str]) -> Iterator[str]:
    columns, rows = _all_names(milp)

    def terms(coefficients: Mapping[int, float]) -> list[str]:
        lines = [f"  {c:+} {columns[j]}" for j, c in coefficients.items() if c]
        return lines or [f"  0 {columns[0] if columns else 'nothing'}"]

    yield from (f"\\ {note}" for note in notes)
    yield from ("Minimize", " cost:", *terms(milp.objective), "Subject To")
    for name, row in zip(rows, milp.rows, strict=True):
        yield from (
            f" {name}:",
            *terms(row.terms),
            f"  {'=' if row.equal else '<='} {row.limit + 0.0!r}",
        )
    named = list(zip(columns, milp.columns, strict=True))
    yield "Bounds"
    yield from (f" 0 <= {name} <= {c.upper!r}" for name, c in named if math.isfinite(c.upper))
    yield "General"
    yield from (f" {name}" for name, column in named if column.integer)
    yield "End"


def _all_names(milp: Milp) -> tuple[list[str], list[str]]:
    return _unique(c.name for c in milp.columns), _unique(row.name for row in milp.rows)


def _unique(names: Iterable[Name]) -> list[str]:
    seen: Counter[str] = Counter()
    texts = []
    for name in names:
        text = ".".join(_part(part) for part in name if part != "")[:_LONGEST_NAME]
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
    return re.sub(
        r"[^A-Za-z0-9]", lambda m: "_" if m[0].isascii() else f"u{ord(m[0]):x}", str(part)
    )


def _moment(vertex: Vertex) -> str:
    if vertex.day == TIMELESS:
        return ""
    return f".d{vertex.day}." + ("boundary" if vertex.slot == PHASE_END else f"s{vertex.slot}")
