"""Plain HiGHS and SCIP, from their makers' packages and with their defaults, on an exported file.

Each runs in a process of its own, as they clash with the copies inside OR-Tools.
"""

import json
import math
import subprocess
import sys
import time
from typing import NamedTuple


class Result(NamedTuple):
    is_proven: bool
    objective: float  # infinite with no plan
    bound: float
    time_s: float

    @property
    def gap(self):
        return 1 - self.bound / self.objective if 0 < self.objective < math.inf else math.inf


def highs(path, gap, limit_s):
    import highspy

    solver, statuses = highspy.Highs(), highspy.HighsModelStatus
    for option, value in (("output_flag", False), ("mip_rel_gap", gap), ("time_limit", limit_s)):
        solver.setOptionValue(option, value)
    solver.readModel(path)
    started = time.monotonic()
    solver.run()
    info, is_proven = solver.getInfo(), solver.getModelStatus() != statuses.kTimeLimit
    objective = info.objective_function_value if info.primal_solution_status == 2 else math.inf
    return Result(is_proven, objective, info.mip_dual_bound, time.monotonic() - started)


def scip(path, gap, limit_s):
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(path)
    solver.setParams({"limits/gap": gap, "limits/time": limit_s})
    started = time.monotonic()
    solver.optimize()
    objective = solver.getPrimalbound() if solver.getNSols() else math.inf
    is_proven = solver.getStatus() != "timelimit"
    return Result(is_proven, objective, solver.getDualbound(), time.monotonic() - started)


PEERS = {"highs": highs, "scip": scip}


def solve_plainly(path, gap, limit_s, peers=PEERS):
    """Runs the peers at once, as each keeps about one core busy, and returns their results."""
    runs = [
        subprocess.Popen(
            [sys.executable, __file__, peer, path, str(gap), str(limit_s)], stdout=subprocess.PIPE
        )
        for peer in peers
    ]
    return [Result(*json.loads(run.communicate()[0].splitlines()[-1])) for run in runs]


if __name__ == "__main__":
    peer, path, *figures = sys.argv[1:]
    print(json.dumps(PEERS[peer](path, *map(float, figures))))
