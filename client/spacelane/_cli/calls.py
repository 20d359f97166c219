"""Runs the commands that make one short call to a server: validate, verify, export and info."""

import json
import os
from argparse import Namespace

from spacelane._base.errors import InvalidInputError, invalid
from spacelane._base.messages import to_data
from spacelane._cli import exits
from spacelane._cli.arguments import aims_of, client_of, draft_of, earlier_of, options_of, say, warn
from spacelane._common.formats import marked
from spacelane._common.words import figure
from spacelane._input.risks import risk_faults
from spacelane._plan import Plan
from spacelane._plan.hedge import Hedge, is_hedge_folder
from spacelane._sdk.keeping import options_keeping
from spacelane._show import listings, phrases
from spacelane._show.table import printable
from spacelane._show.yaml_text import scenario_yaml
from spacelane.v1.solver_pb2 import VerifyPlanResponse


def run_validate(args: Namespace) -> int:
    """Checks a scenario without solving it, prints its warnings, and returns the exit status."""
    draft, earlier = draft_of(args), earlier_of(args)
    if args.resolved and not draft.all_faults:
        print(scenario_yaml(draft.scenario), end="")
    options = options_keeping(options_of(args), keep := earlier.kept_in(draft))
    with client_of(args) as client:
        validation = client.validate(draft, **options)
        if faults := list(risk_faults(draft)):
            raise InvalidInputError(faults)
        if args.wire:
            _, request = client._solve_request(draft, options, earlier.plan, keep)
            request.options.CopyFrom(marked(request.scenario, request.options, request.keep))
            print(json.dumps(to_data(request), indent=2, ensure_ascii=False))
    warn(validation.warnings)
    name, tell = printable(draft.scenario.name), say if args.resolved or args.wire else print
    tell(f"{name or 'The scenario'} is valid for the {validation.model} model.")
    return exits.OK


def run_verify(args: Namespace) -> int:
    """Audits a saved plan or hedge, prints the findings, and returns the exit status."""
    if os.path.isdir(args.plan) and not is_hedge_folder(args.plan):
        raise invalid(
            "", "This is not a hedge's folder. For a study, give a file in plans/.", args.plan
        )
    plan = Hedge.load(args.plan) if is_hedge_folder(args.plan) else Plan.load(args.plan)
    with client_of(args) as client:
        violations = client.verify(plan)
    if args.json:
        print(json.dumps({"violations": [], **to_data(VerifyPlanResponse(violations=violations))}))
    elif violations:
        print(f"The {'hedge' if isinstance(plan, Hedge) else 'plan'} fails the audit.")
        print("\n".join(listings.violations(violations).lines()))
    elif isinstance(plan, Hedge):
        print(f"Each plan passes the audit, and they agree before day {plan.message.known_day}.")
    else:
        mass = figure(plan.message.imleo_kg)
        is_priced = phrases.is_priced(plan.message)
        money = printable(phrases.money(plan.message, plan.cost or 0))
        cost = f", and costs {money}" if is_priced else ""
        caveat = phrases.caveat(plan.message)
        print(f"The plan passes the audit. It launches {mass} kg{cost}. {caveat}".strip())
    return exits.FAILS_CHECK if violations else exits.OK


def run_export(args: Namespace) -> int:
    """Writes a scenario's MILP to a file for another solver, and returns the exit status."""
    draft = draft_of(args)
    with client_of(args) as client:
        warn(client.validate(draft, **aims_of(args)).warnings)
        client.export(draft, args.output, format=args.format, **aims_of(args))
    say(f"Wrote {args.output}.")
    if any(vehicle.HasField("taylor") for vehicle in draft.scenario.vehicles):
        say("Taylor sizing is linearised in it, so its optimum is a lower bound on the true one.")
    return exits.OK


def run_info(args: Namespace) -> int:
    """Prints a server's version, solver back ends and limits, and returns the exit status."""
    with client_of(args) as client:
        print(json.dumps(to_data(client.server_info()), indent=2))
    return exits.OK
