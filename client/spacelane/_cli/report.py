"""Runs `spacelane report`, which draws a plan, a hedge or a study as an HTML file."""

import os
import warnings
from argparse import Namespace
from contextlib import nullcontext

from spacelane._base.errors import invalid
from spacelane._cli import exits
from spacelane._cli.arguments import client_of, say
from spacelane._plan import Plan
from spacelane._report.business import has_mission_values
from spacelane._report.write import write_report
from spacelane._rpc.child import can_serve


def run_report(args: Namespace) -> int:
    """Writes the HTML report that the flags ask for, and returns the exit status."""
    for flag, value in (("--time-limit", args.time_limit), ("--threads", args.threads)):
        if value is not None and not (args.explain or args.margins or _has_solves(args.source)):
            raise invalid(flag, "This is only for an explanation. Add --explain, or leave it out.")
    has_server = args.server or os.environ.get("SPACELANE_SERVER") or can_serve()
    with (
        client_of(args) if has_server else nullcontext() as client,
        warnings.catch_warnings(record=True) as raised,
    ):
        write_report(
            args.source,
            args.output,
            against=args.against,
            explain=args.explain,
            margins=args.margins,
            time_limit_s=args.time_limit,
            threads=args.threads,
            tables=args.tables,
            progress=not args.quiet,
            server=client,
        )
    for warning in raised:
        say(f"warning: {warning.message}")
    say(f"Wrote {args.output}{f' and {args.tables}' if args.tables else ''}.")
    return exits.OK


def _has_solves(source: str) -> bool:
    return os.path.isfile(source) and has_mission_values(Plan.load(source).message)
