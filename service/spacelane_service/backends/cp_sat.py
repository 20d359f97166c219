"""Solves a MILP with CP-SAT, which knows only integers and so puts the masses on a grid.

The grid's masses are only approximate, and its bound does not hold for the real program. So the
masses of each schedule are solved again exactly, and SCIP proves the bound, with the best cost as
its cutoff.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from ortools.math_opt import parameters_pb2
from scipy import sparse

from spacelane_service.backends import glop, mathopt
from spacelane_service.backends.interface import Controls, Listener, Outcome
from spacelane_service.backends.scaling import Scaled, scale, without_solving
from spacelane_service.backends.scip import solve_scip
from spacelane_service.program.milp import Floats, Milp

_STEP = 1e-3  # the grid's step, as a fraction of the mass unit or of a vehicle
_MOST_STEPS, _MOST_COUNT = 1e8, 1e4
# A row's smallest coefficient. With more digits, CP-SAT's own linear programs overflow.
_PRECISION = 1e5
_MOST_ACTIVITY = 2.0**58
_WORK = 0.05  # in CP-SAT's deterministic seconds, each of which is several real ones


def solve_cp_sat(milp: Milp, controls: Controls, listener: Listener | None = None) -> Outcome:
    """Solves a MILP by finding schedules with CP-SAT, and then proving the bound with SCIP."""
    best, cost = None, controls.cutoff
    for near in _grid_solutions(milp, controls):
        exact = glop.solve_lp(milp.fixing(milp.integer, near[milp.integer].round()))
        if exact is not None and milp.cost(exact) < cost:
            best, cost = exact, milp.cost(exact)
    if best is not None and listener:
        listener.on_values(best)
    cutoff = controls.cutoff if best is None else cost * (1 - controls.gap)
    proof = solve_scip(milp, replace(controls, cutoff=cutoff), listener)
    is_better = proof.values is not None and milp.cost(proof.values) < cost
    return proof if is_better or best is None else replace(proof, values=best)


def _grid_solutions(milp: Milp, controls: Controls) -> list[Floats]:
    """Returns the last few solutions that CP-SAT finds with the masses on a grid.

    Several are kept because the best on the grid may not be feasible with exact masses.
    """
    model = scale(milp.capping_cost(controls.cutoff) if math.isfinite(controls.cutoff) else milp)
    if without_solving(model, controls.cutoff) or not model.matrix.nnz:
        return []
    steps, found = np.where(model.integer, 1.0, _STEP), list[Floats]()
    mathopt.solve(
        mathopt.to_proto(_on_grid(model, steps)),
        parameters_pb2.SOLVER_TYPE_CP_SAT,
        _parameters(controls),
        stop=controls.stop,
        on_solution=lambda values: found.append(model.real_values(values * steps)),
    )
    return found[-5:]


def _parameters(controls: Controls) -> Any:
    params = mathopt.parameters(controls)
    params.threads = controls.threads
    sat = params.cp_sat
    sat.max_deterministic_time = _WORK
    sat.max_number_of_conflicts = 2000
    sat.mip_max_bound = 10 * _MOST_STEPS
    sat.mip_max_activity_exponent = 62
    sat.catch_sigint_signal = False
    sat.linearization_level = 2
    sat.add_lp_constraints_lazily = False
    # These are slow to settle on domains this wide.
    sat.cp_model_presolve = False
    sat.max_num_cuts = sat.cp_model_probing_level = 0
    return params


def _on_grid(model: Scaled, steps: Floats) -> Scaled:
    """Returns an all-integer copy of a model, in which each column counts steps of a grid.

    Each row is loosened by the most that rounding to the grid can move it.
    """
    tops = np.ceil(
        (model.upper / steps).clip(max=np.where(model.integer, _MOST_COUNT, _MOST_STEPS))
    )
    is_equal = np.isfinite(model.row_lower)
    matrix = sparse.csr_array(sparse.vstack([model.matrix, -model.matrix[is_equal]]) * steps)
    rhs = np.append(model.row_upper, -model.row_lower[is_equal])
    sizes = abs(matrix)
    rhs += sizes @ (~model.integer / 2)
    smallest = np.minimum.reduceat(sizes.data, sizes.indptr[:-1])
    factors = np.minimum(
        _MOST_ACTIVITY / (np.abs(rhs) + sizes @ tops.clip(1)), _PRECISION / smallest
    )
    # Rounding coefficients down loosens a row, as no variable is negative.
    matrix.data = np.floor(matrix.data * np.repeat(factors, np.diff(matrix.indptr)))
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return replace(
        model,
        matrix=matrix,
        row_lower=np.full(len(rhs), -np.inf),
        row_upper=np.ceil(rhs * factors),
        lower=np.floor(model.lower / steps),
        upper=tops,
        integer=np.ones(len(tops), bool),
        costs=model.costs * steps,
    )
