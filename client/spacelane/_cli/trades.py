"""Runs `spacelane front` and `spacelane alternatives`, which explore a scenario's trade space."""

from argparse import Namespace
from collections.abc import Callable

from spacelane._base.files import FilePath
from spacelane._cli import exits
from spacelane._cli.arguments import client_of, draft_of, options_of, say, warn
from spacelane._rpc.errors import ServerError
from spacelane._study.exploration import Exploration
from spacelane._study.study import folder_for
from spacelane._study.trade_results import Alternatives, Front
from spacelane._study.trades import alternatives_study, front_study


def run_front(args: Namespace) -> int:
    """Finds and prints the Pareto front of two measures, and returns the exit status."""
    study = front_study(draft_of(args), args.of, args.points, args.step, options_of(args))
    return _run(args, study, Front.load)


def run_alternatives(args: Namespace) -> int:
    """Finds and prints the best plans that differ in architecture, and returns the exit status."""
    study = alternatives_study(draft_of(args), args.within, args.count, options_of(args))
    return _run(args, study, Alternatives.load)


def _run(
    args: Namespace, study: Exploration, load: Callable[[FilePath], Front | Alternatives]
) -> int:
    study.jobs, study.shows_progress = args.jobs, not args.quiet
    study.on_warning = lambda warning: warn([warning])

    def hand_over(result: Front | Alternatives) -> None:
        print(result.to_json() if args.json else result, flush=True)

    with client_of(args) as client, folder_for(args.out) as folder:
        try:
            study.run(client, folder)
        except (KeyboardInterrupt, ServerError):
            if study.has_begun:
                hand_over(load(folder.path))
                if args.out:
                    say(f"What is done is kept in {args.out}. Run the command again for the rest.")
            raise
        hand_over(result := load(folder.path))
    if study.failure:
        say(f"error: {study.failure}")
        if args.out:
            say(f"What is done is kept in {args.out}. Run the command again for the rest.")
        return exits.SERVER
    if not result.plans:
        return exits.INFEASIBLE if result.complete else exits.NO_PLAN
    if args.out:
        say(f"The plans are in {args.out}. `spacelane report {args.out} -o FILE.html` draws them.")
    return exits.OK
