"""Times Spacelane beside plain HiGHS and SCIP. It prints Markdown tables, in seconds."""

import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from cases import LARGE, Case, variation
from harness import heading, row, run_parts, timed_solve
from peers import Result, solve_plainly

import spacelane
from spacelane.testing import Server
from spacelane.v1.solver_pb2 import SolveRequest
from spacelane_service.deadline import Deadline
from spacelane_service.jobs import solve as job
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.run import search
from spacelane_service.solving.instance import Instance

GAP = 1e-3
NOISE = 1.25  # between two runs of one solve
START_UP_S = 0.25  # for the call, the worker, the build and the audit, which the peers are spared


def side_by_side(cases, limit_s):
    heading("Case", "First plan", "At 10 s", "Spacelane", "MB", "HiGHS", "SCIP", "Behind")
    with Server() as server, tempfile.TemporaryDirectory() as folder:
        for case in cases:
            given, path = {"overrides": case.overrides, "model": case.model}, Path(folder, "m.mps")
            timing = timed_solve(server, case.example, gap=GAP, time_limit_s=limit_s, **given)
            plan = timing.plan
            is_proven = plan.status in ("OPTIMAL", "INFEASIBLE")
            time_s = verdict_s(plan) if plan.status == "INFEASIBLE" else timing.total_s
            ours = Result(is_proven, plan.objective or math.inf, plan.bound or 0, time_s)
            with spacelane.Client(server.address) as client:
                client.export(case.example, path, **given)
            # A peer that has taken three times as long as a proof is behind.
            peers = solve_plainly(path, GAP, min(limit_s, 3 * ours.time_s + 2))
            is_linearised = any(vehicle.HasField("taylor") for vehicle in plan.scenario.vehicles)
            early = timing.cost_at(10)
            row(
                case,
                timing.time_to(math.inf),
                f"{early:,.0f}" if early < math.inf and timing.total_s > 10 else None,
                shown(ours),
                round(timing.peak_mb),
                *map(shown, peers),
                "yes" if any(is_ahead(peer, ours, is_linearised) for peer in peers) else "no",
            )


def verdict_s(plan):
    """A server answers INFEASIBLE only with its diagnosis, which the peers do not give."""
    program = Instance.of(plan.message).program
    with _no_stderr():
        started = time.monotonic()
        search(program, plan.message.options, Incumbent(GAP))
    return time.monotonic() - started


def shown(result):
    if result.objective == math.inf:
        return f"{'infeasible' if result.is_proven else 'no plan'} in {result.time_s:.1f}"
    gap = "" if result.is_proven else f", gap {result.gap:.1%}"
    return f"{result.objective:,.0f} in {result.time_s:.1f}{gap}"


def is_ahead(peer, ours, is_linearised):
    """The export of a Taylor curve lies below it, so there only gaps and times compare."""
    if peer.is_proven:
        return not ours.is_proven or NOISE * peer.time_s + START_UP_S < ours.time_s
    if is_linearised:
        return not ours.is_proven and NOISE * peer.gap < ours.gap
    return peer.objective < ours.objective * (1 - 2 * GAP)


def examples(args):
    side_by_side(map(Case, spacelane.example_files()), args.limit_s)


def large(args):
    side_by_side(LARGE, args.limit_s)


def variations(args):
    seeds = range(args.first_seed, args.first_seed + args.seeds)
    names = spacelane.example_files()
    side_by_side((variation(name, seed) for name in names for seed in seeds), args.limit_s)


def models(args):
    heading("mars-cargo", "First plan", "Proven", "IMLEO kg")
    with Server() as server:
        for name, cycles, options in (
            ("Static", 10, {"model": "static"}),
            ("Partially periodic, 1,000 cycles", 1000, {}),
            ("Time-expanded, 2 cycles", 2, {"model": "time-expanded"}),
            ("On HiGHS", 10, {"solver": "highs"}),
            ("The textbook formulation", 10, {"formulation": "textbook"}),
        ):
            options |= {"overrides": {"calendar.cycles": cycles}, "time_limit_s": args.limit_s}
            timing = timed_solve(server, "mars-cargo", **options)
            row(name, timing.time_to(math.inf), timing.proof, f"{timing.plan.imleo_kg:,.0f}")


def hedges(args):
    heading("Hedge", "Expected cost", "Gap", "Time")
    rates, mining = {1: 0.5, 8: 0.5}, "processes.mining.rate"
    with Server() as server:
        for name, path, chances, known_day, gap in (
            ("mars-cargo-fixed", "processes.isru.rate", rates, 780, 1e-5),
            ("lunar-propellant", mining, {40: 0.3, 163: 0.7}, 60, 1e-5),
            ("mars-cargo", "processes.isru.rate", rates, 780, 0.02),
            ("lunar-propellant", mining, dict.fromkeys(range(30, 180, 15), 0.1), 60, GAP),
        ):
            futures = [{path: value, "probability": p} for value, p in chances.items()]
            options = {"gap": gap, "time_limit_s": 2 * args.limit_s, "server": server.address}
            started = time.monotonic()
            hedge = spacelane.hedge(name, cases=futures, known_day=known_day, **options)
            label = f"`{name}`, {len(futures)} futures, to {gap:.3%}"
            row(label, f"{hedge.objective:,.3f}", f"{hedge.gap:.3%}", time.monotonic() - started)


@contextmanager
def _no_stderr():
    """SCIP prints harmless errors from C, which a worker discards too."""
    with os.fdopen(os.dup(2), "w") as kept, open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept.fileno(), 2)


def overheads(args):
    def median_ms(action, runs):
        def once():
            started = time.monotonic()
            action()
            return time.monotonic() - started

        return round(1000 * statistics.median(once() for _ in range(runs)))

    heading("What", "median ms")
    for words in (["--help"], ["solve", "lunar-sortie"]):
        command = [sys.executable, "-m", "spacelane", *words]
        whole = median_ms(lambda c=command: subprocess.run(c, check=True, capture_output=True), 9)
        row(f"`spacelane {' '.join(words)}`, as a whole process", whole)
    scenario = spacelane.load_scenario("lunar-sortie")
    with Server() as server, spacelane.Client(server.address) as client:
        request = SolveRequest(scenario=scenario, options=client.solve(scenario).message.options)
        row("that solve on a warm server", median_ms(lambda: client.solve(scenario), 31))
    with _no_stderr():
        alone = median_ms(lambda: job.run(request, Deadline(), lambda event: None), 31)
    row("that solve with no server, in one process", alone)


if __name__ == "__main__":
    parts = {f.__name__: f for f in (overheads, examples, large, variations, models, hedges)}
    run_parts(__doc__, parts, limit_s=60.0, first_seed=100, seeds=2)
