"""Runs `spacelane explain`, which says why a plan costs what it does."""

from argparse import Namespace

from spacelane._cli import exits
from spacelane._cli.arguments import client_of, say
from spacelane._plan import Plan
from spacelane._plan.explanation import Explanation
from spacelane.v1.plan_pb2 import STATUS_INFEASIBLE, TERMINATION_INTERRUPTED

_QUIET_S = 5


def run_explain(args: Namespace) -> int:
    """Prints the explanation of a saved plan, and returns the exit status."""
    plan, heard, told_s = Plan.load(args.plan), list[Explanation](), 0.0

    def note(so_far: Explanation) -> None:
        nonlocal told_s
        heard[:] = [so_far]
        if not args.quiet and so_far.message.elapsed_s >= told_s + _QUIET_S:
            told_s = so_far.message.elapsed_s
            say(f"{told_s:.0f} s: {_doing(so_far)}")

    status = exits.OK
    with client_of(args) as client:
        try:
            result = client.explain(
                plan,
                time_limit_s=args.time_limit,
                threads=args.threads,
                margins=args.margins,
                on_progress=note,
            )
        except KeyboardInterrupt:
            if not heard:
                raise
            result, status = heard[0], exits.INTERRUPTED
            result.message.termination = TERMINATION_INTERRUPTED
    print(result.to_json() if args.json else result)
    return status


def _doing(so_far: Explanation) -> str:
    if margins := so_far.message.margins:
        return f"{sum(each.exact for each in margins)} of {len(margins)} margins are done"
    worth = so_far.message.worth
    solved = sum(each.HasField("bound") or each.status == STATUS_INFEASIBLE for each in worth)
    if solved < len(worth):
        return f"{solved} of {len(worth)} solves of what things are worth are done"
    return "still refining"
