"""Reruns the study of Chen, Lee and Ho on mars-cargo. It prints tables and redraws docs/figures.

The plans are kept in build/study, so a second run solves only what is missing.
"""

from pathlib import Path

from harness import heading, row, run_parts

import spacelane
from spacelane import figures

ROOT = Path(__file__).parents[1]
KEPT, FIGURES = ROOT / "build/study", ROOT / "docs/figures"
RATE, CYCLES, SWEEPS = "processes.isru.rate", "calendar.cycles", "clusters.cislunar.sweeps"
MISSIONS = [1, 2, 3, 4, 6, 8, 10, 15]


def save(figure, name):
    FIGURES.mkdir(exist_ok=True)
    figure.savefig(FIGURES / f"{name}.png", dpi=100)


def tonnes(result):
    gap = "" if result.status == "OPTIMAL" else f" (gap {result.gap:.1%})"
    return f"{result.per_mission_kg / 1000:.1f}{gap}"


def table(results, down, across):
    heading(down, *map(str, results[across].unique()))
    for value, group in results.groupby(down, sort=False):
        row(f"{value:g}", *(tonnes(result) for result in group.itertuples()))


def sweep(name, vary, time_limit_s):
    return spacelane.sweep(
        "mars-cargo", vary=vary, out=KEPT / name, time_limit_s=time_limit_s, progress=True
    )


def models(args):
    comparison = spacelane.compare(
        "mars-cargo", cycles=MISSIONS, out=KEPT / "models", time_limit_s=args.limit_s, progress=True
    )
    table(comparison.table, "cycles", "model")
    holds = [check.holds for check in comparison.checks]
    print(f"\n{sum(holds)} of {len(holds)} theorem checks hold.")
    save(figures.mass_against_missions(comparison), "mass-by-missions")
    save(figures.time_against_missions(comparison), "time-by-missions")
    ten = comparison.table.query("cycles == 10 and model == 'partially-periodic'").plan.item()
    save(figures.campaign(KEPT / "models" / ten), "campaign")


def productivity(args):
    results = sweep("productivity", {CYCLES: [1, 5, 15], RATE: "2..8"}, args.limit_s)
    table(results, RATE, CYCLES)
    save(figures.cost_against(results, RATE, y="per_mission_kg"), "mass-by-productivity")


def distance(args):
    models = ["static", "partially-periodic"]
    results = sweep("missions", {CYCLES: [10, 30, 100, 1000], "model": models}, args.limit_s)
    table(results, "cycles", "model")
    save(figures.mass_against_missions(results), "mass-by-many-missions")
    results = sweep("sweeps", {SWEEPS: [2, 4], "model": models}, args.limit_s)
    table(results, SWEEPS, "model")


if __name__ == "__main__":
    run_parts(__doc__, {f.__name__: f for f in (models, productivity, distance)}, limit_s=40.0)
