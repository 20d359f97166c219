"""Runs `spacelane hedge`, which plans for several possible futures at once."""

import sys
from argparse import Namespace

from spacelane._cli.arguments import client_of, draft_of, options_of, say, warn
from spacelane._cli.progress import ProgressTable
from spacelane._cli.signals import ignore_signals
from spacelane._cli.solve import exit_status
from spacelane._common.claims import conclude
from spacelane._plan.hedge import Hedge, claiming_for_hedge
from spacelane._rpc.errors import ServerError
from spacelane._study.case_file import read_cases
from spacelane._study.hedge import HedgeProgress, solve_hedge
from spacelane.v1.plan_pb2 import TERMINATION_INTERRUPTED


def run_hedge(args: Namespace) -> int:
    """Plans for several futures, prints and saves the result, and returns the exit status."""
    base, table, best = draft_of(args), ProgressTable(sys.stderr), list[Hedge]()
    cases = read_cases(args.cases, args.encoding, base.warnings)

    def note(progress: HedgeProgress) -> None:
        best[:] = filter(None, [progress.best_hedge])
        if not args.quiet:
            table.show(progress)

    with claiming_for_hedge(args.out), client_of(args) as client:
        try:
            options = options_of(args)
            hedge = solve_hedge(
                client, base, cases, args.known_day, options, lambda w: warn([w]), note
            )
        except (KeyboardInterrupt, ServerError):
            ignore_signals()
            for so_far in best:
                conclude(so_far.message, TERMINATION_INTERRUPTED)
                _hand_over(so_far, args)
            raise
        finally:
            table.close()
        _hand_over(hedge, args)
    return exit_status(hedge.status)


def _hand_over(hedge: Hedge, args: Namespace) -> None:
    """Prints the result of `spacelane hedge`, and saves it in the --out folder.

    Each is done even if the other fails.
    """
    try:
        print(hedge.to_json() if args.json else hedge, flush=True)
    finally:
        if aside := hedge._save(args.out):
            say(f"The earlier hedge is kept in {aside}.")
        say(f"Saved to {args.out}.")
