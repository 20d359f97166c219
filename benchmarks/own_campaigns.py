"""Campaigns with fixed hardware and prices, beside plain HiGHS and SCIP on the export."""

import math
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from cases import Case
from harness import PeakMemory, heading, row, run_parts, timed_solve
from peers import Result, solve_plainly

import spacelane
from spacelane.testing import Server

GAP = 1e-3
OWN, FIRST = Path(__file__).parent / "campaigns", Path(__file__).parents[1] / "tests/campaigns"
EXPANDED = "time-expanded"
EXAMPLES = (
    *map(Case, ("lunar-base", "clps-manifest", "geo-servicing", "apollo-17", "mars-dra5")),
    *map(Case, ("artemis", "station-resupply", OWN / "base-camp.yaml", OWN / "geo-depot.yaml")),
    Case(FIRST / "artemis.yaml", EXPANDED, (), EXPANDED),
    Case(FIRST / "station-resupply.yaml", "15 cycles, expanded", ("calendar.cycles=15",), EXPANDED),
    Case("lunar-propellant", EXPANDED, (), EXPANDED),
    Case("electric-tug", EXPANDED, (), EXPANDED),
    Case(FIRST / "station-resupply.yaml", "12 launches", ("launchers.falcon-9.max_launches=12",)),
)
OTHERS = [
    Case(path) for path in sorted(OWN.glob("*.yaml")) if all(path != c.example for c in EXAMPLES)
]

BEST_KNOWN_LUNAR_BASE = 52_264.8  # of a separate implementation, in 600 s
OUTCOMES, MARKS = {}, {}  # of the parts that have run: by case, and what misses each mark


class Outcome(NamedTuple):
    first_s: float
    peak_mb: float
    ours: Result
    peers: list[Result]


def solved(server, case, limit_s, threads):
    given = {"overrides": case.overrides, "model": case.model, "gap": GAP, "threads": threads}
    timing = timed_solve(server, case.example, time_limit_s=limit_s, **given)
    plan, first_s = timing.plan, timing.time_to(math.inf) or math.inf
    is_proven = plan.status in ("OPTIMAL", "INFEASIBLE")
    ours = Result(is_proven, plan.objective or math.inf, plan.bound or 0, timing.total_s)
    return Outcome(first_s, timing.peak_mb, ours, [])


def side_by_side(cases, args):
    heading("Case", "First plan", "MB", "Spacelane", "HiGHS", "SCIP", "Behind in")
    with Server() as server, tempfile.TemporaryDirectory() as folder:
        for case in cases:
            own, path = solved(server, case, args.limit_s, threads=2), Path(folder, "m.mps")
            with spacelane.Client(server.address) as client:
                client.export(case.example, path, overrides=case.overrides, model=case.model)
            # A peer that has taken twice as long as a proof is behind.
            own.peers.extend(solve_plainly(path, GAP, min(args.limit_s, 2 * own.ours.time_s + 1)))
            OUTCOMES[case], behind = own, ", ".join(behind_in(own.ours, own.peers, GAP))
            results = map(shown, (own.ours, *own.peers))
            row(case, own.first_s, round(own.peak_mb), *results, behind or None)


def behind_in(ours, peers, share):
    """What is proven within the gap is behind in neither."""
    plan = ours.objective / min(peer.objective for peer in peers) - 1
    bound = 1 - ours.bound / max(1e-9, *(peer.bound for peer in peers))
    for name, by in (("plan", plan), ("bound", bound)):
        if by > share and not ours.is_proven:
            yield f"{name} by {by:.1%}" if math.isfinite(by) else name
    if share == GAP and any(p.is_proven and 1.25 * p.time_s + 0.5 < ours.time_s for p in peers):
        yield "time"


def one_thread(args):
    """Of the cases that have been run, two at once, as the peers were."""

    def alone(case):
        with Server() as server:
            return solved(server, case, args.limit_s, threads=1).ours

    heading("Case", "One thread", "HiGHS", "Behind in")
    late = []
    with ThreadPoolExecutor(2) as pool:
        for case, ours in zip(OUTCOMES, pool.map(alone, OUTCOMES), strict=True):
            highs = OUTCOMES[case].peers[0]
            behind = ", ".join(behind_in(ours, [highs], 0.01))
            row(case, shown(ours), shown(highs), behind or None)
            if behind:
                late.append(f"{case}: {behind}")
    MARKS["One thread: within 1% of HiGHS"] = late


def longer(args):
    """With ten times the cycles, or with no period, ten times the days."""
    heading("Case, at ten times the horizon", "Variables", "First plan", "MB")
    late = []
    with Server() as server, spacelane.Client(server.address) as client:
        for case in (*OTHERS, *EXAMPLES):
            scenario = spacelane.load_scenario(case.example, overrides=case.overrides)
            if (calendar := scenario.calendar).period_days:
                calendar.cycles = 10 * (calendar.cycles or 1)
            else:
                calendar.setup_days *= 10
            with PeakMemory(server.pid) as memory:
                started = time.monotonic()
                with client.submit(scenario, model=case.model, time_limit_s=30, threads=2) as run:
                    next((now for now in run if now.best_plan or now.reason), None)
                    time_s, plan = time.monotonic() - started, run.stop()
            has_answer = plan.objective is not None or time_s < 25
            words = time_s if plan.objective is not None else "infeasible" if has_answer else None
            row(case, f"{plan.message.model_size.variables:,}", words, round(memory.mb))
            if not has_answer:
                late.append(str(case))
    MARKS["A first plan in 30 s, at ten times the horizon"] = late


def lunar_base(args):
    with Server() as server:
        soon, later = (solved(server, Case("lunar-base"), s, threads=2).ours for s in (20, 60))
    print(f"\n`lunar-base`: {shown(soon)} with 20 s; {shown(later)} with 60 s")
    over = soon.objective / BEST_KNOWN_LUNAR_BASE - 1
    MARKS["`lunar-base` within 0.5% of 52,264.8 M$ in 20 s"] = (
        [f"{over:.1%} over"] if over > 0.005 else []
    )
    MARKS["`lunar-base` to a gap of 2% in 60 s"] = [f"{later.gap:.1%}"] if later.gap > 0.02 else []


def marks(args):
    behind = {c: list(behind_in(each.ours, each.peers, GAP)) for c, each in OUTCOMES.items()}
    ratios = [
        max(min(each.ours.gap, 1), GAP) / min(1, *(peer.gap for peer in each.peers))
        for each in OUTCOMES.values()
        if not any(peer.is_proven for peer in each.peers) and each.ours.time_s > args.limit_s / 2
    ]
    ratio = statistics.geometric_mean(ratios or [1])
    quick = {
        c: x.ours for c, x in OUTCOMES.items() if c.example in ("clps-manifest", "geo-servicing")
    }
    found = {
        "A first plan in 5 s": [
            f"{c}: {x.first_s:.1f}" for c, x in OUTCOMES.items() if x.first_s > 5
        ],
        "A plan and a bound no worse than either peer's": [
            f"{c}: {words}" for c, own in behind.items() for words in own if words != "time"
        ],
        f"Half of the better peer's gap: it is {ratio:.2f}, in {len(ratios)} cases": (
            [f"{ratio:.2f}"] if ratio > 0.5 else []
        ),
        "No slower than a peer's proof": [str(c) for c, own in behind.items() if "time" in own],
        "`clps-manifest` and `geo-servicing` proven in 3 s": [
            f"{c}: {shown(x)}" for c, x in quick.items() if not x.is_proven or x.time_s > 3
        ],
        "Under 500 MB": [f"{c}: {x.peak_mb:.0f}" for c, x in OUTCOMES.items() if x.peak_mb >= 500],
    }
    heading("Mark", "Missed by")
    for mark, misses in ((found if OUTCOMES else {}) | MARKS).items():
        row(mark, "; ".join(misses) or None)


def shown(result):
    if result.objective == math.inf:
        return "infeasible" if result.is_proven else "no plan"
    if result.is_proven:
        return f"{result.objective:,.6g} in {result.time_s:.1f}"
    return f"{result.objective:,.6g}, gap {result.gap:.1%}"


if __name__ == "__main__":
    parts = {
        "others": lambda args: side_by_side(OTHERS, args),
        "examples": lambda args: side_by_side(EXAMPLES, args),
        "one-thread": one_thread,
        "longer": longer,
        "lunar-base": lunar_base,
        "marks": marks,
    }
    run_parts(__doc__, parts, limit_s=30.0)
