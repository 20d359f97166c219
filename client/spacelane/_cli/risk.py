"""Runs `spacelane risk`, which works out how sure a plan is if flights can fail."""

from argparse import Namespace

from spacelane._cli import exits
from spacelane._cli.arguments import client_of, draft_of, options_of, say, warn
from spacelane._cli.solve import exit_status
from spacelane._plan import Plan
from spacelane._rpc.errors import ServerError
from spacelane._study import rows
from spacelane._study.risk import RiskStudy, read_chance
from spacelane._study.risk_result import RiskAnalysis
from spacelane._study.study import folder_for


def run_risk(args: Namespace) -> int:
    """Walks a plan's event tree, prints the chances, and returns the exit status."""
    study = RiskStudy(
        base=draft_of(args),
        options=options_of(args),
        start=Plan.load(args.start) if args.start else None,
        unexamined=read_chance(args.unexamined),
        branches=args.branches,
        jobs=args.jobs,
        shows_progress=not args.quiet,
        on_warning=lambda warning: warn([warning]),
    )

    def hand_over(result: RiskAnalysis) -> None:
        print(result.to_json() if args.json else result, flush=True)

    with client_of(args) as client, folder_for(args.out) as folder:
        try:
            plan = study.run(client, folder)
        except (KeyboardInterrupt, ServerError):
            if study.has_begun:
                hand_over(RiskAnalysis.load(folder.path))
                if args.out:
                    say(f"What is done is kept in {args.out}. Run the command again for the rest.")
            raise
        if plan.objective is None:
            print(plan.to_json() if args.json else plan)
            return exit_status(plan.status)
        hand_over(RiskAnalysis.load(folder.path))
        has_failed = any(row["status"] == rows.FAILED for row in folder.table().records())
    if args.out:
        say(f"The plans are in {args.out}. `spacelane report {args.out} -o FILE.html` draws them.")
    return exits.SERVER if has_failed else exits.OK
