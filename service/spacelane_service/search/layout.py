"""Records, as arrays, where in the network each column and row of a program lies."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from spacelane_service.network.graph import Arc, Vertex
from spacelane_service.program.build import Program
from spacelane_service.program.labels import Name
from spacelane_service.program.milp import Flags, Numbers

NOWHERE = -1
"""The index that means "none", such as for a row's vertex or a column's flight."""


class Kind(NamedTuple):
    """A key that groups the rows of one constraint, which differ only in their time or launch."""

    rule: str
    subject: object
    detail: object
    place: Hashable  # for a row of a vertex, the name of its node


class Rows(NamedTuple):
    """Arrays that give each constraint row's network vertex, its group, and flags for its type."""

    vertex: Numbers  # the row's own vertex, or the one that its arc leaves
    kind: Numbers  # as an index in the layout's kinds
    is_of_hold: Flags
    is_balance: Flags
    is_stay: Flags
    is_start: Flags


class Layout:
    """Maps a program's rows and columns to the arcs and vertices of its network.

    It numbers the vertices node by node, and in order of time. If the program plans several
    campaigns or futures at once, they share one numbering.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.vertices = sorted({v for part in program.parts for v in part.network.vertices})
        self.numbers = {vertex: number for number, vertex in enumerate(self.vertices)}
        self.days = np.array([vertex.day for vertex in self.vertices], np.int64)
        columns, rows = program.milp.names()
        self.rows, self.kinds = self._rows(rows)
        self.arcs = [name.place if isinstance(name.place, Arc) else None for name in columns]
        tails = (self.numbers[arc.tail] if arc else NOWHERE for arc in self.arcs)
        self.column_vertices = np.fromiter(tails, np.int64)  # the tail of each column's arc
        self.is_crossing = np.array([bool(arc and arc.crossings) for arc in self.arcs], bool)

    def numbered(self, vertices: Iterable[Vertex]) -> Numbers:
        """Returns an array of the numbers that this layout gives to some vertices."""
        return np.array([self.numbers[vertex] for vertex in vertices], np.int64)

    def _rows(self, names: Iterable[Name]) -> tuple[Rows, list[Kind]]:
        """Returns arrays that locate and classify each constraint row, and the list of row kinds.

        A row that belongs to no arc or vertex, such as a cap on the cost, has the vertex NOWHERE.
        """
        milp, kinds = self.program.milp, dict[Kind, int]()
        table = np.zeros((len(milp.rhs), len(Rows._fields)), np.int64)
        table[:, :2] = NOWHERE
        parts = {arc: n for n, part in enumerate(self.program.parts) for arc in part.network.arcs}
        for row, (word, place, role, subject, detail) in enumerate(names):
            if isinstance(place, Arc):
                at = place.route or place.origin, role[:2], parts[place]
                kind = kinds.setdefault(Kind(word, subject, detail, at), len(kinds))
                table[row, :5] = self.numbers[place.tail], kind, not place.route, 0, word == "stay"
            elif isinstance(place, Vertex):
                kind = kinds.setdefault(Kind(word, subject, detail, place.node), len(kinds))
                table[row, :4] = self.numbers.get(place, NOWHERE), kind, 0, word == "balance"
            else:
                table[row, 5] = word == "start"
        return Rows(table[:, 0].copy(), table[:, 1].copy(), *table.T[2:].astype(bool)), list(kinds)
