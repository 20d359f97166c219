"""Campaigns with fixed hardware and prices, beside plain HiGHS and SCIP on the export."""

import math
import statistics
import tempfile
from pathlib import Path

from cases import Case
from harness import heading, row, run_parts, timed_solve
from peers import Result, solve_plainly

import spacelane
from spacelane.testing import Server

GAP = 1e-3
OWN, FIRST = Path(__file__).parent / "campaigns", Path(__file__).parents[1] / "tests/campaigns"
EXPANDED = "time-expanded"
# The search was tuned on these.
SEEN = (
    *map(Case, ("lunar-base", "clps-manifest", "geo-servicing", "apollo-17", "mars-dra5")),
    *map(Case, ("artemis", "station-resupply", OWN / "base-camp.yaml", OWN / "geo-depot.yaml")),
    Case(FIRST / "artemis.yaml", EXPANDED, (), EXPANDED),
    Case(FIRST / "station-resupply.yaml", "15 cycles, expanded", ("calendar.cycles=15",), EXPANDED),
    Case("lunar-propellant", EXPANDED, (), EXPANDED),
    Case("electric-tug", EXPANDED, (), EXPANDED),
    Case(FIRST / "station-resupply.yaml", "12 launches", ("launchers.falcon-9.max_launches=12",)),
)
UNSEEN = [Case(path) for path in sorted(OWN.glob("*.yaml")) if all(path != c.example for c in SEEN)]


def side_by_side(cases, args):
    heading("Case", "First plan", "MB", "Spacelane", "HiGHS", "SCIP", "Behind in")
    ratios = []
    with Server() as server, tempfile.TemporaryDirectory() as folder:
        for case in cases:
            given, path = {"overrides": case.overrides, "model": case.model}, Path(folder, "m.mps")
            limits = {"gap": GAP, "time_limit_s": args.limit_s, "threads": args.threads}
            timing = timed_solve(server, case.example, **limits, **given)
            plan = timing.plan
            is_proven = plan.status in ("OPTIMAL", "INFEASIBLE")
            ours = Result(is_proven, plan.objective or math.inf, plan.bound or 0, timing.total_s)
            with spacelane.Client(server.address) as client:
                client.export(case.example, path, **given)
            # A peer that has taken twice as long as a proof is behind.
            peers = solve_plainly(path, GAP, min(args.limit_s, 2 * ours.time_s + 1))
            if not any(peer.is_proven for peer in peers) and not is_proven:
                ratios.append(min(ours.gap, 1) / min(1, *(peer.gap for peer in peers)))
            first_s, behind = timing.time_to(math.inf), ", ".join(behind_in(ours, peers))
            row(case, first_s, round(timing.peak_mb), *map(shown, (ours, *peers)), behind or None)
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"\nGap over the better peer's, in {len(ratios)} open cases: {mean:.2f}")


def behind_in(ours, peers):
    if not ours.is_proven and any(peer.objective < ours.objective * (1 - GAP) for peer in peers):
        yield "plan"
    if not ours.is_proven and any(peer.bound > ours.bound * (1 + GAP) for peer in peers):
        yield "bound"
    if any(peer.is_proven and 1.25 * peer.time_s + 0.5 < ours.time_s for peer in peers):
        yield "time"


def shown(result):
    if result.objective == math.inf:
        return "infeasible" if result.is_proven else "no plan"
    if result.is_proven:
        return f"{result.objective:,.6g} in {result.time_s:.1f}"
    return f"{result.objective:,.6g}, gap {result.gap:.1%}"


if __name__ == "__main__":
    parts = {
        "unseen": lambda args: side_by_side(UNSEEN, args),
        "seen": lambda args: side_by_side(SEEN, args),
    }
    run_parts(__doc__, parts, limit_s=30.0, threads=2)
