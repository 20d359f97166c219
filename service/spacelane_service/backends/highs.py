"""Solves MILPs with HiGHS, the strongest of the back ends on general programs.

HiGHS comes from its makers' own package, `highspy`.
"""

import math
from typing import Any

import highspy
import numpy as np
import structlog

from spacelane_service.backends.interface import Controls, Ending, Listener, Outcome
from spacelane_service.backends.scaling import Scaled, scale, without_solving
from spacelane_service.program.milp import Milp

_log = structlog.get_logger()

_STATUS = highspy.HighsModelStatus
# No cost is negative, so no program is unbounded.
_NO_SOLUTION = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible)
_STOPPED = (_STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kInterrupt, _STATUS.kIterationLimit)
_SUB_MIP_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
# In a small program with a solution in hand, plain branching gains more than any of these.
_FROM_A_PLAN: dict[str, object] = {
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_find_analytic_centre": False,
    "mip_pool_soft_limit": 1,
}
# An interior-point method solves a large program's first LP in about half the time.
_FOR_A_BOUND: dict[str, object] = {"mip_lp_solver": "ipx", "mip_find_analytic_centre": False}


def solve_highs(milp: Milp, controls: Controls, listener: Listener | None = None) -> Outcome:
    """Solves a MILP with HiGHS, and returns how it ended, its bound and its best values.

    HiGHS ignores a cutoff in an integer program, so the cutoff is given to it as a row.
    """
    has_cutoff = math.isfinite(controls.cutoff)
    model = scale(milp.capping_cost(controls.cutoff) if has_cutoff else milp, controls.unit_factor)
    if known := without_solving(model, controls.cutoff):
        return known
    solver, failures = loaded(model, _options(model, controls)), list[Exception]()
    if controls.start is not None:
        solver.setSolution(len(model.lower), _every(model), model.scaled_values(controls.start))
    _listen(solver, model, controls, listener, failures)
    solver.run()
    if failures:
        raise failures[0]
    status, info = solver.getModelStatus(), solver.getInfo()
    if status in _NO_SOLUTION:
        return Outcome(Ending.SOLVED, controls.cutoff)
    if has_failed(solver, status):
        return Outcome(Ending.FAILED, 0.0)
    is_solved, values = status == _STATUS.kOptimal, None
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        values = model.real_values(np.array(solver.getSolution().col_value))
    linear_bound = info.objective_function_value if is_solved else 0.0
    bound = info.mip_dual_bound if model.integer.any() else linear_bound
    bound = min(max(bound * model.cost_unit, 0.0), controls.cutoff)
    return Outcome(Ending.SOLVED if is_solved else Ending.STOPPED, bound, values)


def has_failed(solver: Any, status: Any) -> bool:
    """Returns whether a HiGHS solve ended in a failure, and logs a warning if it did."""
    if status in (_STATUS.kOptimal, _STATUS.kModelEmpty, *_STOPPED, *_NO_SOLUTION):
        return False
    _log.warning("a solver failed", solver="HiGHS", reason=solver.modelStatusToString(status))
    return True


def loaded(model: Scaled, options: dict[str, object]) -> Any:
    """Returns a HiGHS solver that has been given a model and options, ready to run."""
    solver, matrix = highspy.Highs(), model.matrix
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        solver.setOptionValue(name, value)
    solver.passModel(
        *(len(model.lower), len(model.row_upper), matrix.nnz),
        *(highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize, model.offset),
        *(model.costs, model.lower, model.upper, model.row_lower, model.row_upper),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        model.integer.astype(np.int32),
    )
    return solver


def _options(model: Scaled, controls: Controls) -> dict[str, object]:
    options: dict[str, object] = {
        "mip_rel_gap": controls.gap,
        "mip_abs_gap": 0.0,
        "time_limit": max(controls.deadline.left_s, 1e-3),
        "random_seed": controls.variant,
    }
    if controls.nodes:
        options["mip_max_nodes"] = controls.nodes
    if controls.careful:
        options["mip_feasibility_tolerance"] = 1e-9
    if controls.is_brief:
        options |= {"mip_allow_restart": False, "mip_pscost_minreliable": 1}
    has_plan = math.isfinite(controls.cutoff) or controls.start is not None
    if controls.is_brief and has_plan and not controls.careful:
        options |= _FROM_A_PLAN
    if not controls.seeks_plans:
        options |= _FOR_A_BOUND
    if (controls.is_brief and has_plan) or not controls.seeks_plans:
        options |= {f"mip_heuristic_run_{name}": False for name in _SUB_MIP_HEURISTICS}
    return options


def _listen(
    solver: Any,
    model: Scaled,
    controls: Controls,
    listener: Listener | None,
    failures: list[Exception],
) -> None:
    def guarded(react: Any) -> Any:
        def callback(event: Any) -> None:
            # An exception that reached the solver would abort the process.
            try:
                react(event)
            except Exception as error:
                failures.append(error)

        return callback

    def on_pause(event: Any) -> None:
        if listener and math.isfinite(bound := event.data_out.mip_dual_bound):
            listener.on_bound(min(bound * model.cost_unit, controls.cutoff))
        if failures or (controls.stop and controls.stop.is_requested):
            event.interrupt()

    def on_solution(event: Any) -> None:
        if listener:
            listener.on_values(model.real_values(np.array(event.data_out.mip_solution)))

    def on_chance_to_hint(event: Any) -> None:
        if listener and (values := listener.hint()) is not None:
            event.data_in.setSolution(model.scaled_values(values))

    if listener or controls.stop:
        solver.cbMipInterrupt.subscribe(guarded(on_pause))
    if listener:
        solver.cbMipImprovingSolution.subscribe(guarded(on_solution))
        solver.cbMipUserSolution.subscribe(guarded(on_chance_to_hint))


def _every(model: Scaled) -> Any:
    return np.arange(len(model.lower), dtype=np.int32)
