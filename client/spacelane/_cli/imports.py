"""Runs `spacelane import`, which converts a SpaceNet file into a scenario."""

import os
from argparse import Namespace

from spacelane._base.errors import InvalidInputError
from spacelane._cli import exits
from spacelane._cli.arguments import client_of, say
from spacelane._rpc.child import can_serve
from spacelane._rpc.errors import ServerError
from spacelane._spacenet.account import account_lines
from spacelane._spacenet.convert import import_spacenet
from spacelane.v1.scenario_pb2 import Scenario

_TIME_LIMIT_S = 30


def run_import(args: Namespace) -> int:
    """Converts a SpaceNet file, prints or saves the scenario, and returns the exit status."""
    imported = import_spacenet(args.file)
    if args.output:
        imported.save(args.output)
        say(f"Wrote {args.output}, with the notes below as comments at its top.")
    else:
        print(imported.to_yaml(), end="", flush=True)
    for line in (
        *(f"note: {note}" for note in imported.notes),
        "",
        *account_lines(imported.account),
    ):
        say(line)
    if (own_kg := imported.own_imleo_kg) is not None:
        say("")
        say(f"The file's own missions launch {own_kg:,.0f} kg.")
        say(_optimum(args, imported.scenario, own_kg))
    return exits.OK


def _optimum(args: Namespace, scenario: Scenario, own_kg: float) -> str:
    """Solves an imported scenario, and returns a sentence on its best launch mass.

    The sentence compares it with `own_kg`, which the SpaceNet file's own missions launch. A failed
    solve is reported in the sentence and not raised, as the import has succeeded anyway.
    """
    if not (args.server or os.environ.get("SPACELANE_SERVER") or can_serve()):
        return "For the optimum, give the scenario to `spacelane solve` with a server."
    try:
        with client_of(args) as client:
            plan = client.solve(scenario, time_limit_s=_TIME_LIMIT_S)
    except (InvalidInputError, ServerError) as error:
        return f"The optimum is not known, as the solve failed: {error}"
    if plan.imleo_kg is None:
        if plan.status == "INFEASIBLE":
            return f"No plan meets its demands. {plan.diagnosis.summary if plan.diagnosis else ''}"
        return f"No plan was found in {_TIME_LIMIT_S} s. Give the scenario to `spacelane solve`."
    found = "The optimum" if plan.status == "OPTIMAL" else f"The best plan in {_TIME_LIMIT_S} s"
    change = plan.imleo_kg / own_kg - 1 if own_kg else 0
    beside = (
        f", {abs(change):.1%} {'more' if change > 0 else 'less'}" if abs(change) >= 5e-4 else ""
    )
    return f"{found} launches {plan.imleo_kg:,.0f} kg{beside}."
