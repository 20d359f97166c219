"""Reads the flags that several commands share, and prints their messages and warnings."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from spacelane._base.errors import Fault
from spacelane._input.draft import Draft
from spacelane._input.load import read_draft
from spacelane._input.options import Options
from spacelane._plan import Plan
from spacelane._rpc.settings import Credentials
from spacelane._sdk.client import Client
from spacelane._sdk.keeping import Earlier
from spacelane._show.table import printable


def client_of(args: Namespace) -> Client:
    """Returns a client for the server and credentials that a command's flags give."""
    credentials = Credentials(
        token_file=args.token_file,
        tls=args.tls,
        ca_file=args.ca_file,
        client_cert=args.client_cert,
        client_key=args.client_key,
        tls_server_name=args.tls_server_name,
    )
    return Client(args.server, credentials=credentials)


def draft_of(args: Namespace) -> Draft:
    """Reads a command's scenario and its --set overrides into a draft, which lists any faults."""
    return read_draft(args.scenario, args.set, args.encoding)


def options_of(args: Namespace) -> Options:
    """Returns the solve options that a command's flags give."""
    return Options(
        model=args.model,
        gap=args.gap,
        time_limit_s=args.time_limit,
        threads=args.threads,
        solver=args.solver,
        formulation=args.formulation,
        objective=args.objective,
        limits=args.limit,
        without=args.without,
        allow_shortfalls=args.allow_shortfalls,
        diagnose=args.diagnose,
    )


def aims_of(args: Namespace) -> dict[str, Any]:
    """Returns the options of a command that builds a model but does not solve it.

    They are the model, the objective, the limits and what may not be used.
    """
    return {
        "model": args.model,
        "objective": args.objective,
        "limits": args.limit,
        "without": args.without,
    }


def say(text: str) -> None:
    """Prints a line for the user on standard error, with unprintable characters made safe."""
    print(printable(text), file=sys.stderr, flush=True)


def warn(warnings: Iterable[Fault]) -> None:
    """Prints each warning on standard error, after `warning:`."""
    for warning in warnings:
        say(f"warning: {warning}")


def earlier_of(args: Namespace) -> Earlier:
    """Returns the earlier plan that --start names, with how much of it the flags say to keep."""
    plan = Plan.load(args.start) if args.start else None
    upset = getattr(args, "lose", None), getattr(args, "recover_from", None)
    return Earlier(plan, args.keep_designs, args.keep_until, *upset)
