"""Times the search beside the textbook formulation. It prints Markdown tables, in seconds."""

import os
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from cases import describe, mars_variation
from harness import heading, row, run_parts, timed_solve

import spacelane
from spacelane.testing import Server

BACK_ENDS = ("scip", "highs")
COLUMNS = ("first plan", "within 1%", "proven", "IMLEO kg", "peak MB")


def solve(scenario, **options):
    with Server() as server:
        return timed_solve(server, scenario, **options)


def figures(timing, best):
    mass = timing.plan.imleo_kg and f"{timing.plan.imleo_kg:,.0f}"
    first, near = timing.time_to(float("inf")), timing.time_to(1.01 * best)
    return first, near, timing.proof, mass, round(timing.peak_mb)


def side_by_side(name, scenario, overrides, limit_s, baseline_s, back_ends):
    """The baseline uses one core, so it runs on both back ends at once."""

    def baseline(solver):
        options = {"solver": solver, "formulation": "textbook", "threads": 1}
        return solve(scenario, overrides=overrides, time_limit_s=baseline_s, **options)

    ours = {
        s: solve(scenario, overrides=overrides, solver=s, time_limit_s=limit_s) for s in back_ends
    }
    with ThreadPoolExecutor() as pool:
        theirs = dict(zip(BACK_ENDS, pool.map(baseline, BACK_ENDS), strict=True))
    best = min(t.plan.objective or float("inf") for t in (*ours.values(), *theirs.values()))
    for method, timings in (("search", ours), ("textbook", theirs)):
        for solver, timing in timings.items():
            row(name, f"{method}, {solver}", *figures(timing, best))
            name = ""
    return ours["scip"]


def examples(args):
    heading("Example", "Method", *COLUMNS)
    for name in spacelane.example_files():
        baseline_s = args.headline_baseline_s if name == "mars-cargo" else args.baseline_s
        side_by_side(name, name, [], args.limit_s, baseline_s, BACK_ENDS)


def variations(args):
    heading("Variation of mars-cargo", "Method", *COLUMNS)
    timings = []
    for seed in range(args.first_seed, args.first_seed + args.seeds):
        changes = mars_variation(seed)
        timings.append(
            side_by_side(
                describe(changes), "mars-cargo", changes, args.limit_s, args.baseline_s, ["scip"]
            )
        )
    firsts = [t.improvements[0][0] for t in timings]
    nears = [t.time_to(1.01 * t.plan.objective) for t in timings]
    row(
        "median",
        "search, scip",
        *map(statistics.median, (firsts, nears, [t.total_s for t in timings])),
        None,
        None,
    )


def models(args):
    heading("mars-cargo", *COLUMNS, "bound kg")
    for name, model, cycles, options in (
        ("static", "static", 10, {}),
        ("partially periodic, 10 cycles", None, 10, {}),
        ("partially periodic, 1,000 cycles", None, 1000, {}),
        ("partially periodic, 15 cycles", None, 15, {}),
        ("time-expanded, 15 cycles, for 60 s", "time-expanded", 15, {"time_limit_s": 60}),
    ):
        _mars(name, model, cycles, options)


def expanded(args):
    heading("mars-cargo", *COLUMNS, "bound kg")
    _mars("time-expanded, 2 cycles", "time-expanded", 2, {"time_limit_s": 600})
    _mars("time-expanded, 4 cycles, to 1%", "time-expanded", 4, {"time_limit_s": 600, "gap": 0.01})


def _mars(name, model, cycles, options):
    timing = solve("mars-cargo", model=model, overrides={"calendar.cycles": cycles}, **options)
    row(name, *figures(timing, timing.plan.objective), f"{timing.plan.bound:,.0f}")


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
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in a worker
    from spacelane.v1.solver_pb2 import SolveRequest
    from spacelane_service.jobs import solve as job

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
        alone = median_ms(lambda: job.run(request, float("inf"), lambda event: None), 31)
    row("that solve with no server, in one process", alone)


if __name__ == "__main__":
    parts = {f.__name__: f for f in (overheads, examples, variations, models, expanded)}
    run_parts(
        __doc__,
        parts,
        limit_s=60.0,
        baseline_s=10.0,
        headline_baseline_s=560.0,
        first_seed=100,
        seeds=8,
    )
