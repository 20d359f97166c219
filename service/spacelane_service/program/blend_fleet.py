"""Makes vehicle count times size linear, by treating a design as a blend of a few corner sizes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from spacelane_service.campaign.items import Design
from spacelane_service.physics.sizing import Size, blend
from spacelane_service.program.build import Program
from spacelane_service.program.builder import ONCE, Kind
from spacelane_service.program.fleet import Sized, joined
from spacelane_service.program.formulation import Formulation, Formulator
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Flags, Floats, Milp, Numbers


class Blend(NamedTuple):
    """A few vehicle sizes (corners), whose weighted mean the solver chooses as a type's design.

    Each vehicle count is split among the corners, and each corner's share is conserved separately.
    That alone is a relaxation, as vehicles that meet can swap shares. `exact` forbids such swaps,
    at the price of more binary variables.
    """

    propulsion: str
    corners: tuple[Size, ...]
    exact: bool = False

    @classmethod
    def of(cls, design: Design) -> "Blend":
        """Returns a Blend (a range of vehicle sizes) that allows only the given design."""
        return cls(design.propulsion, (design.size,))


def blended(
    program: Program,
    blends: Mapping[str, Blend],
    base: Milp | None = None,
    ordered: Sequence[tuple[str, str]] = (),
) -> Formulation:
    """Returns a solvable MILP in which each vehicle design is a weighted mean of given sizes.

    `base` is the program's MILP, perhaps with cuts added or counts fixed. The product of a fixed
    count and a size is exact. In each pair of types in `ordered`, the first has the smaller tanks.
    """
    base = base or program.milp
    formulator, replaced = Formulator(base), np.zeros(len(base.rhs), bool)
    weights = {}
    for name, sized in program.sized.items():
        corners = range(len(blends[name].corners))
        if len(corners) == 1:
            _define_products(formulator, sized, blends[name], [joined(sized.aboard)])
            continue
        weights[name] = formulator.columns(Kind.SHARE, Label("weight", name), corners, 1)
        formulator.rows(Label("blend", name), ONCE, [(weights[name], 1)], 1, equal=True)
        counts = np.sort(joined(sized.counts))
        parts = _add_parts(formulator, base, counts, weights[name], blends[name].exact)
        aboard = np.searchsorted(counts, joined(sized.aboard))
        _define_products(formulator, sized, blends[name], [part[aboard] for part in parts])
        replaced |= _conserve_parts(formulator, base, counts, parts, weights[name])
    for pair in ordered:
        tanks_kg = [np.array([c.propellant_kg for c in blends[name].corners]) for name in pair]
        signed = list(zip(pair, (tanks_kg[0], -tanks_kg[1]), strict=True))
        terms = [(weights[name], kg) for name, kg in signed if name in weights]
        limit = -sum(kg[0] for name, kg in signed if name not in weights)
        formulator.rows(Label("ordered", *pair), ONCE, terms, limit)

    def designs(values: Floats) -> dict[str, Design]:
        shares = {name: values[columns].tolist() for name, columns in weights.items()}
        return {
            name: Design(
                blends[name].propulsion, blend(blends[name].corners, shares.get(name, [1]))
            )
            for name in program.sized
        }

    return formulator.formulate(program, designs, replaced)


def with_designs(
    program: Program, designs: Mapping[str, Design], base: Milp | None = None
) -> Formulation:
    """Returns a formulation of the program in which each vehicle type has a given design."""
    return blended(program, {name: Blend.of(design) for name, design in designs.items()}, base)


def _define_products(
    formulator: Formulator, sized: Sized, of: Blend, parts: Sequence[Numbers]
) -> None:
    for (field, system), blocks in sized.products.items():
        figures = [getattr(corner, field, 1.0) for corner in of.corners]
        terms = zip(parts, figures, strict=True) if system in ("", of.propulsion) else ()
        formulator.define(joined(blocks), terms)


def _add_parts(
    formulator: Formulator, base: Milp, counts: Numbers, weights: Numbers, exact: bool
) -> list[Numbers]:
    """Splits each vehicle count into a share for each candidate size, and returns their columns.

    The design is a weighted mean of the candidate sizes, and `weights` has the weights' columns.
    """
    most, is_whole = base.upper[counts], base.integer[counts]
    parts = [
        formulator.columns(Kind.SHARE, Label("part", j), counts, most) for j in range(len(weights))
    ]
    is_fixed = is_whole & (base.lower[counts] == most)
    in_binary = is_whole & ~is_fixed & np.isfinite(most) & exact
    is_split = is_whole & ~is_fixed & ~in_binary
    formulator.define(counts[~is_whole], [(part[~is_whole], 1) for part in parts])
    for part, weight in zip(parts, weights, strict=True):
        formulator.define(part[is_fixed], [(weight, most[is_fixed])])
    terms = [(counts[is_split], -1), *((part[is_split], 1) for part in parts)]
    formulator.rows(Label("blend"), counts[is_split], terms, equal=True)
    if in_binary.any():
        chosen = [part[in_binary] for part in parts]
        _add_digits(formulator, counts[in_binary], most[in_binary], chosen, weights)
    return parts


def _add_digits(
    formulator: Formulator,
    counts: Numbers,
    most: Floats,
    parts: Sequence[Numbers],
    weights: Numbers,
) -> None:
    """Adds rows that make each size's share of a vehicle count equal the count times its weight.

    The design is a weighted mean of some sizes, and `parts` has the columns of their shares. The
    products are made linear by writing each count in binary digits.
    """
    sums = formulator.rows(Label("digits"), counts, [(counts, -1)], equal=True)
    for place in range(int(most.max()).bit_length()):
        has = most >= 2**place
        digits = formulator.columns(Kind.COUNT, Label("digit", place), counts[has], 1)
        formulator.put(sums[has], digits, 2**place)
        rows = formulator.rows(Label("blend", place), digits, [(digits, -1)], equal=True)
        for j, (part, weight) in enumerate(zip(parts, weights, strict=True)):
            shares = formulator.columns(Kind.SHARE, Label("part", place, j), digits, 1)
            formulator.put(rows, shares, 1)
            formulator.rows(Label("same_design", place, j), digits, [(shares, 1), (weight, -1)])
            formulator.define(part[has], [(shares, 2**place)])


def _conserve_parts(
    formulator: Formulator, base: Milp, counts: Numbers, parts: Sequence[Numbers], weights: Numbers
) -> Flags:
    """Repeats the rows on one vehicle type's counts for each candidate size's share of them.

    `parts` has the columns of the shares. Only rows with no other variable are copied. The result
    flags those rows, which the copies imply and which can be dropped.
    """
    is_other = np.ones(base.width)
    is_other[counts] = 0
    is_own: Flags = (abs(base.matrix) @ is_other == 0) & (np.diff(base.matrix.indptr) > 0)
    for equal in (False, True):
        if len(own := np.flatnonzero(is_own & (base.equal == equal))):
            entries = base.matrix[own].tocoo()
            at = np.searchsorted(counts, entries.col)
            for j, (part, weight) in enumerate(zip(parts, weights, strict=True)):
                rows = formulator.rows(
                    Label("of_part", j), own, [(weight, -base.rhs[own])], 0, equal
                )
                formulator.put(rows[entries.row], part[at], entries.data)
    return is_own
