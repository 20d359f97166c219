"""Campaigns as a designer first writes them, beside plain HiGHS on the export."""

import math
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import PeakMemory, heading, row, run_parts, timed_solve
from longer import lengthened
from peers import solve_plainly

import spacelane
from spacelane.testing import Server

GAP = 1e-3
DRAFTS = Path(__file__).parent / "drafts"
SEEN, UNSEEN = sorted(DRAFTS.glob("*.yaml")), sorted(DRAFTS.glob("unseen/*.yaml"))
SCHEDULE = Path(__file__).parents[1] / "tests/campaigns/j301_1.yaml"
# These are the best plans that long runs have found. None is proven.
BEST_KNOWN = {
    "artemis-manifest": 279_296,
    "commercial-station": 4_843,
    "dual-launch-base": 10_081,
    "science-outpost": 17_399,
    "south-pole": 29_645,
    "tug-business": 3_023,
}


def side_by_side(drafts, args):
    """Plans are given as how far they are above the best known, and bounds as a share of it."""
    with Server() as server, tempfile.TemporaryDirectory() as folder:
        options = {"gap": GAP, "time_limit_s": args.limit_s, "threads": args.threads}
        timings = [timed_solve(server, draft, **options) for draft in drafts]
        paths = [Path(folder, f"{draft.stem}.mps") for draft in drafts]
        with spacelane.Client(server.address) as client:
            for draft, path in zip(drafts, paths, strict=True):
                client.export(draft, path)
        with ThreadPoolExecutor(2) as pool:
            peers = list(pool.map(lambda p: solve_plainly(p, GAP, args.limit_s, ["highs"]), paths))
    plans = "First plan", "At 10 s", "At 30 s", "At the end"
    heading("Draft", "Variables", "Best known", *plans, "Bound", "MB", "HiGHS", "Its bound")
    for draft, timing, [highs] in zip(drafts, timings, peers, strict=True):
        plan, last = timing.plan, timing.plan.objective or math.inf
        best = BEST_KNOWN.get(draft.stem) or min(last, highs.objective)
        row(
            f"`{draft.stem}`",
            f"{plan.message.model_size.variables:,}",
            f"{best:,.0f}",
            timing.time_to(math.inf),
            *(above(cost, best) for cost in (timing.cost_at(10), timing.cost_at(30), last)),
            f"{(plan.bound or 0) / best:.1%}",
            round(timing.peak_mb),
            above(highs.objective, best),
            f"{highs.bound / best:.1%}",
        )


def above(cost, best):
    return f"{cost / best - 1:+.1%}" if cost < math.inf else "no plan"


def schedule(args):
    with Server() as server:
        timing = timed_solve(server, SCHEDULE, objective="start:end", time_limit_s=args.limit_s)
    print(f"\n`j301_1`: day {timing.plan.objective}, proven in {timing.proof}")


def longer(args):
    """Times the first plan of each draft, and of ten times its missions and horizon."""
    heading("Draft", "First plan", "Variables, tenfold", "First plan", "MB")
    with Server() as server, spacelane.Client(server.address) as client:

        def first_plan(scenario):
            with PeakMemory(server.pid) as memory:
                started = time.monotonic()
                with client.submit(scenario, time_limit_s=3 * args.limit_s, threads=2) as run:
                    found = next((now for now in run if now.best_plan), None)
                    time_s, size = time.monotonic() - started, run.stop().message.model_size
            return f"{size.variables:,}", time_s if found else "no plan", round(memory.mb)

        client.solve("lunar-sortie")
        for draft in SEEN:
            scenario = spacelane.load_scenario(draft)
            row(f"`{draft.stem}`", first_plan(scenario)[1], *first_plan(lengthened(scenario, 10)))


if __name__ == "__main__":
    parts = {
        "seen": lambda args: side_by_side(SEEN, args),
        "unseen": lambda args: side_by_side(UNSEEN, args),
        "ruled": lambda args: side_by_side(sorted(DRAFTS.glob("ruled/*.yaml")), args),
        "schedule": schedule,
        "longer": longer,
    }
    run_parts(__doc__, parts, limit_s=60.0, threads=2)
