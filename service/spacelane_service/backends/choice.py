"""The back end that each value of the `solver` option stands for."""

from spacelane.v1 import options_pb2
from spacelane_service.backends.cp_sat import solve_cp_sat
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Backend
from spacelane_service.backends.scip import solve_scip

BACKENDS: dict[options_pb2.Solver.ValueType, Backend] = {
    options_pb2.SOLVER_SCIP: Backend(solve_scip, races=True),
    options_pb2.SOLVER_HIGHS: Backend(solve_highs, races=False),
    options_pb2.SOLVER_CP_SAT: Backend(solve_cp_sat, races=False),
}
