"""Runs `spacelane solve`, which finds the best plan for a scenario."""

import os
import sys
from argparse import Namespace
from pathlib import Path

from spacelane._base.errors import InvalidInputError
from spacelane._base.files import check_writable, copy_file, unused_name
from spacelane._base.inputs import updating
from spacelane._cli import exits
from spacelane._cli.arguments import client_of, draft_of, earlier_of, options_of, say, warn
from spacelane._cli.progress import ProgressTable
from spacelane._cli.signals import ignore_signals
from spacelane._plan import Plan, Status
from spacelane._rpc.errors import ServerError
from spacelane._sdk.keeping import options_keeping
from spacelane._sdk.run import Run
from spacelane._show.changes import changes_table, cost_change
from spacelane._show.table import titled

_EXITS = {Status.INFEASIBLE: exits.INFEASIBLE, Status.NO_PLAN_FOUND: exits.NO_PLAN}


def run_solve(args: Namespace) -> int:
    """Solves a scenario, prints and perhaps saves its plan, and returns the exit status."""
    draft, options = draft_of(args), options_of(args)
    with updating():  # The new plan may take the place of the one that it starts from.
        start = (earlier := earlier_of(args)).plan
    keep = earlier.kept_in(draft)
    options = options_keeping(options, keep)
    with client_of(args) as client:
        if args.output:
            check_writable(args.output)
        warn(known := client.validate(draft, **options).warnings)
        with client._submit(draft, options, start, keep) as run:
            try:
                _follow(run, args.quiet)
            except KeyboardInterrupt:
                ignore_signals()
                _hand_over(run.stop(), args)
                return exits.INTERRUPTED
            except ServerError as error:
                if error.best_plan:
                    _hand_over(error.best_plan, args)
                raise
    _hand_over(plan := run.result(), args)
    told = {(warning.field, warning.description) for warning in known}
    warn(new for new in plan.warnings if (new.field, new.description) not in told)
    if start and plan.message.HasField("keep") and plan.objective is not None and not args.json:
        title = "Changes from the earlier plan"
        if not plan.message.HasField("recovery"):  # That has said what it costs.
            title += f": {cost_change(start.message, plan.message)}"
        print(f"\n{titled([(title, changes_table(start.message, plan.message))])}")
    return exit_status(plan.status)


def exit_status(status: Status) -> int:
    """Returns the command's exit status for the status of a solve."""
    return _EXITS.get(status, exits.OK)


def _follow(run: Run, quiet: bool) -> None:
    table = ProgressTable(sys.stderr)
    try:
        for progress in run:
            if not quiet:
                table.show(progress)
    finally:
        table.close()


def _hand_over(plan: Plan, args: Namespace) -> None:
    """Prints a plan and saves it to any --output file, doing each even if the other fails."""
    try:
        print(plan.to_json() if args.json else plan, flush=True)
    finally:
        if args.output and _would_lose_a_plan(plan, args):
            say(f"There is no new plan, so {args.output} is left as it was.")
        elif args.output:
            if plan.objective is None and _holds_a_plan(args.output):
                copy_file(args.output, aside := unused_name(Path(args.output)))
                say(f"The earlier plan is kept as {aside}.")
            plan.save(args.output)
            say(f"Saved to {args.output}.")


def _would_lose_a_plan(plan: Plan, args: Namespace) -> bool:
    """Returns whether the existing --output file must be kept because this solve found no plan.

    A result with no plan usually overwrites the file, so that old contents are not taken for the
    answer. The file is kept if it is also the --start file, or if the solve was interrupted.
    """
    if plan.objective is not None or not os.path.isfile(args.output):
        return False
    is_start = bool(args.start) and os.path.realpath(args.start) == os.path.realpath(args.output)
    return is_start or plan.termination == "interrupted"


@updating()
def _holds_a_plan(path: str) -> bool:
    """Returns whether a file holds a plan that is worth keeping.

    A file that cannot be read counts as a plan, as a later release may have saved it.
    """
    try:
        return os.path.isfile(path) and Plan.load(path).objective is not None
    except InvalidInputError:
        return True
