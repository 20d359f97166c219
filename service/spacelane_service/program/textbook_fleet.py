"""Models vehicles as Chen, Lee and Ho do, with piecewise linear sizing and big-M products."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spacelane_service.campaign.items import Design, Vehicle
from spacelane_service.physics.sizing import Cell, Size, Sizing, SizingTable
from spacelane_service.program.build import Program
from spacelane_service.program.builder import ONCE, Kind, Places, Terms
from spacelane_service.program.fleet import Product, Sized, joined
from spacelane_service.program.formulation import Formulation, Formulator
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Floats, Milp, Numbers

PIECES = 10


class _Quantity(NamedTuple):
    """One figure of a vehicle's design, such as its dry mass, as a column and an upper bound.

    If every design has the same figure, there is no column and `most` is the figure.
    """

    column: int | None
    most: float

    def at(self, values: Floats) -> float:
        return self.most if self.column is None else float(values[self.column])


def textbook(program: Program) -> Formulation:
    """Returns a solvable MILP that chooses vehicle sizes by Chen, Lee and Ho's method.

    Dry mass is a piecewise linear function of the capacities, and big-M constraints make each
    product of a vehicle count and a size linear.
    """
    whole = program.milp.integer.copy()
    whole[program.vehicle_counts] = True
    base = replace(program.milp, integer=whole)
    formulator, names = Formulator(base), base.names()[0] if program.sized else []
    terms = {}
    for name, sized in program.sized.items():
        terms[name] = _add_design(formulator, program.vehicles[name], program.mass_can_help)
        places = [names[column][1:] for column in joined(sized.aboard).tolist()]
        _define_products(formulator, base, sized, places, terms[name])

    def designs(values: Floats) -> dict[str, Design]:
        found = {}
        for name, of in terms.items():
            systems = program.vehicles[name].sizings
            system = max(systems, key=lambda s: of[Product("with", s)].at(values))
            fields = (
                Product("propellant_kg", system),
                Product("payload_kg"),
                Product("dry_mass_kg"),
            )
            found[name] = Design(system, Size(*(of[field].at(values) for field in fields)))
        return found

    return formulator.formulate(program, designs)


def _add_design(
    formulator: Formulator, vehicle: Vehicle, mass_can_help: bool
) -> dict[Product, _Quantity]:
    name = vehicle.name
    points: list[tuple[str, Size]] = []
    pieces, weights = [], []
    for system, sizing in vehicle.sizings.items():
        cells = _cells(sizing, mass_can_help)
        corners = {c: at for at, c in enumerate(dict.fromkeys(c for cell in cells for c in cell))}
        numbered = [(name, system, index) for index in range(max(len(cells), len(corners)))]
        pieces.append(formulator.columns(Kind.COUNT, Label("piece"), numbered[: len(cells)], 1))
        weights.append(formulator.columns(Kind.SHARE, Label("weight"), numbered[: len(corners)], 1))
        rows = formulator.rows(Label("sizing_piece"), numbered[: len(corners)], [(weights[-1], 1)])
        for piece, cell in zip(pieces[-1], cells, strict=True):
            formulator.put(rows[[corners[corner] for corner in cell]], piece, -1)
        points += [(system, corner) for corner in corners]
    formulator.rows(Label("sizing_one_piece", name), ONCE, [(joined(pieces), 1)], 1, equal=True)
    formulator.rows(Label("sizing_weights", name), ONCE, [(joined(weights), 1)], 1, equal=True)

    def quantity(field: str, system: str) -> _Quantity:
        figures = [getattr(size, field, 1.0) if system in ("", of) else 0 for of, size in points]
        if len(set(figures)) == 1:
            return _Quantity(None, figures[0])
        kind = Kind.MASS if field.endswith("_kg") else Kind.SHARE
        (column,) = formulator.columns(kind, Label(field, name, system), ONCE, max(figures))
        terms: Terms = [(column, -1), (joined(weights), figures)]
        formulator.rows(Label("sizing", (field, name), system), ONCE, terms, equal=True)
        return _Quantity(int(column), max(figures))

    products = [Product("dry_mass_kg"), Product("payload_kg")]
    products += [Product(field, s) for s in vehicle.sizings for field in ("propellant_kg", "with")]
    return {product: quantity(*product) for product in products}


def _define_products(
    formulator: Formulator, base: Milp, sized: Sized, places: Places, of: dict[Product, _Quantity]
) -> None:
    counts = joined(sized.aboard)
    most = base.upper[counts]
    sums = formulator.rows(Label("digits"), places, [(counts, -1)], equal=True)
    digits: list[tuple[Numbers, Places, Numbers]] = []
    for place in range(int(most.max(initial=0)).bit_length()):
        has = np.flatnonzero(most >= 2**place)
        at: Places = [places[index] for index in has.tolist()]
        digits.append((has, at, formulator.columns(Kind.COUNT, Label("digit", place), at, 1)))
        formulator.put(sums[has], digits[-1][2], 2**place)
    for product, blocks in sized.products.items():
        (column, big_m), columns = of[product], joined(blocks)
        formulator.define(columns, [(counts, big_m)] if column is None else [])
        for place, (has, at, digit) in enumerate(digits):
            if column is None:
                break
            kind = Kind.MASS if base.is_mass[columns[0]] else Kind.SHARE
            term = formulator.columns(kind, Label(product.field, product.system, place), at, big_m)
            formulator.rows(Label("big_m_off", product, place), at, [(term, 1), (digit, -big_m)])
            formulator.rows(Label("big_m_below", product, place), at, [(term, 1), (column, -1)])
            formulator.rows(
                Label("big_m_on", product, place),
                at,
                [(column, 1), (digit, big_m), (term, -1)],
                big_m,
            )
            formulator.define(columns[has], [(term, 2**place)])


def _cells(sizing: Sizing, mass_can_help: bool) -> Sequence[Cell]:
    if isinstance(sizing, SizingTable):
        return sizing.cells
    breaks = [sizing.propellant_cap_kg * piece / PIECES for piece in range(PIECES + 1)]
    payloads = (0.0, sizing.max_payload_kg)
    return [sizing.hull(ends, payloads, mass_can_help) for ends in pairwise(breaks)]
