"""The commands and their flags. It imports little, so that --help is instant."""

import argparse
from typing import Any

from spacelane._cli.transfer_flags import add_transfer_flags
from spacelane._common.version import __version__

_EXITS = """exit status:
  0 a plan   1 a plan that fails verify   2 bad input   3 infeasible
  4 no plan within the limits   5 server unreachable or refusing
  6 a file fault that may pass   130 interrupted

Start with: spacelane solve lunar-sortie"""
_MARGINS = "how far each figure can move before the plan cannot fly"
_EXPLAIN_TIME = "for all the solves of the explanation (default: 60)"
_MEASURES = "cost, spending, peak-spending, launch-mass, launches or start:MISSION"
_MODELS = "partially-periodic (the default with a period), time-expanded, static or fully-periodic"


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="spacelane",
        description="Plans space logistics campaigns for the least cost or launch mass.",
        epilog=_EXITS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"spacelane {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")

    def command(name: str, text: str, *groups: Any) -> argparse.ArgumentParser:
        sentence = f"{text[0].upper()}{text[1:]}."
        added = commands.add_parser(name, help=text, description=sentence, allow_abbrev=False)
        for add_flags in groups:
            add_flags(added)
        return added

    solving = (_scenario, _model, _search, _connection, _quiet)
    solve = command("solve", "find the best plan", *solving, _earlier_plan)
    solve.add_argument("--json", action="store_true", help="print the plan as JSON")
    solve.add_argument("-o", "--output", metavar="PLAN.json", help="save the plan")

    checking = (_scenario, _model, _connection)
    validate = command("validate", "check a scenario without solving it", *checking)
    resolved = "print it as one file, with its includes and overrides"
    validate.add_argument("--resolved", action="store_true", help=resolved)

    verify = command("verify", "audit a saved or edited plan, or a hedge's folder", _connection)
    verify.add_argument("plan", metavar="PLAN.json|DIR")
    verify.add_argument("--json", action="store_true", help="print the findings as JSON")

    explain = command("explain", "say why a plan costs what it does", _connection, _quiet)
    explain.add_argument("plan", metavar="PLAN.json")
    explain.add_argument("--margins", action="store_true", help=f"instead, say {_MARGINS}")
    explain.add_argument("--time-limit", metavar="SECONDS", help=_EXPLAIN_TIME)
    explain.add_argument("--threads", metavar="N", help="cores for each solve")
    explain.add_argument("--json", action="store_true", help="print the explanation as JSON")

    hedge = command("hedge", "plan for several futures at once", *solving)
    futures = "a sweep's table of cases, with a column `probability`"
    hedge.add_argument("--cases", required=True, metavar="FUTURES.csv", help=futures)
    known = "the day or date on which the true future becomes known"
    hedge.add_argument("--known-day", required=True, metavar="DAY", help=known)
    hedge.add_argument("--out", required=True, metavar="DIR", help="for the plan of each future")
    hedge.add_argument("--json", action="store_true", help="print the result as JSON")

    export = command("export", "write the MILP for another solver", *checking)
    export.add_argument("-o", "--output", required=True, metavar="MODEL.mps", help="or MODEL.lp")
    export.add_argument("--format", help="mps or lp (default: by the file's ending)")

    compare = command("compare", "set the models side by side", *solving, _jobs)
    compare.add_argument("--cycles", metavar="1,2,3", help="mission counts, or a range like 1..15")
    compare.add_argument("--out", metavar="DIR", help="keep the plans and results.csv here")

    sweep = command("sweep", "solve many variations of a scenario", *solving, _earlier_plan, _jobs)
    cases = sweep.add_mutually_exclusive_group(required=True)
    values = (
        "values, or a range like 2..8:0.5; repeat it for a grid; PATH may be `model` or `objective`"
    )
    cases.add_argument("--vary", action="append", metavar="PATH=V1,V2", help=values)
    cases.add_argument("--cases", metavar="CASES.csv", help="or .xlsx; a column for each PATH")
    sweep.add_argument("--out", required=True, metavar="DIR", help="for the plans and results.csv")
    share = "do only share I of N, counting from 0; with N alone, I is JOB_COMPLETION_INDEX"
    sweep.add_argument("--shard", metavar="I/N", help=share)

    front = command("front", "find the Pareto front of two measures", *solving, _trade)
    front.add_argument("--of", required=True, metavar="MEASURE,MEASURE", help="like cost,launches")
    spacing = front.add_mutually_exclusive_group().add_argument
    spacing("--points", type=int, metavar="N", help="at most so many (default: 10)")
    spacing("--step", metavar="X", help="every point at least this far apart in the second")

    others = command("alternatives", "find the best plans that differ in kind", *solving, _trade)
    others.add_argument("--within", default="20%", metavar="X%", help="of the best (default: 20%%)")
    others.add_argument("--count", type=int, default=5, metavar="N", help="at most (default: 5)")

    report = command("report", "draw a plan, hedge or study as one HTML file", _connection, _quiet)
    report.add_argument("source", metavar="PLAN.json|DIR")
    report.add_argument("-o", "--output", required=True, metavar="REPORT.html")
    report.add_argument("--explain", action="store_true", help="explain a plan in it too")
    report.add_argument("--margins", action="store_true", help=f"also show {_MARGINS}")
    report.add_argument("--time-limit", metavar="SECONDS", help=_EXPLAIN_TIME)
    report.add_argument("--threads", metavar="N", help="cores for each solve of the explanation")
    tables = "also save the tables, as one workbook or as CSV files in a folder"
    report.add_argument("--tables", metavar="FILE.xlsx|DIR", help=tables)

    command("transfers", "find launch windows between two planets", add_transfer_flags)

    command("serve", "run a server")
    gateway = command("gateway", "run an HTTP front to the service")
    add = gateway.add_argument
    add("--listen", default="127.0.0.1:8080", metavar="HOST:PORT", help="default: %(default)s")
    add("--allow-unauthenticated", action="store_true", help="open a private server to the network")
    add(
        "--grace-s",
        type=float,
        default=25,
        metavar="S",
        help="for calls after SIGTERM (default: 25)",
    )
    _connection(gateway, has_identity=False)
    command("info", "show a server's version, back ends and limits", _connection)
    examples = command("examples", "list the bundled scenarios, or print one")
    examples.add_argument("name", nargs="?", metavar="NAME")
    command("schema", "print the JSON Schema of a scenario, for editors")

    imports = command("import", "convert a SpaceNet scenario or database", _connection)
    imports.add_argument("file", metavar="FILE")
    imports.add_argument("-o", "--output", metavar="SCENARIO.yaml", help="default: print it")
    return parser


def _scenario(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help="a file, -, or an example's name")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="PATH=VALUE",
        help="change a field, like processes.isru.rate=8 or 'demands.0.amount=30 t'",
    )
    parser.add_argument("--encoding", help="of files that are not Unicode, like cp1251")


def _model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", help=_MODELS)
    add = parser.add_argument_group("aims", f"A measure is {_MEASURES}.").add_argument
    add("--objective", metavar="MEASURE[,...]", help="default: cost; several are ranked")
    add("--limit", action="append", metavar="'MEASURE<=X'", help="like 'launches<=20'")
    add("--without", metavar="NAME[,...]", help="vehicle types, launchers or processes not to use")


def _search(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("search").add_argument
    add("--gap", help="stop once proven this near the best (default: 0.001)")
    add("--time-limit", metavar="SECONDS", help="then take the best plan so far")
    add("--threads", metavar="N", help="cores for each solve")
    add("--solver", help="auto, scip, highs or cp-sat")
    add("--formulation", help="auto, or textbook for the paper's slow baseline")
    shortfalls = "let demands with a shortfall_cost go unmet, whatever is minimised"
    add("--allow-shortfalls", action="store_const", const=True, help=shortfalls)
    why = parser.add_argument_group("if there is no plan").add_mutually_exclusive_group()
    for flag, value, text in (
        ("--no-diagnosis", False, "say only that"),
        ("--diagnose", True, "say why, and find cures; a study otherwise only says why"),
    ):
        why.add_argument(flag, dest="diagnose", action="store_const", const=value, help=text)


def _earlier_plan(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("replanning").add_argument
    add("--start", metavar="PLAN.json", help="try this earlier plan first")
    add("--keep-designs", action="store_true", help="keep its hardware")
    add("--keep-until", metavar="DAY", help="keep that, and all it does before this day or date")


def _connection(parser: argparse.ArgumentParser, has_identity: bool = True) -> None:
    text = "Each can also be a variable: --ca-file is SPACELANE_CA_FILE."
    add = parser.add_argument_group("server", text).add_argument
    add("--server", metavar="HOST:PORT[,...]", help="default: a private one")
    add("--tls", action="store_true", help="use TLS; any flag of a certificate implies it")
    add("--ca-file", metavar="FILE", help="trust these certificates")
    add("--tls-server-name", metavar="NAME", help="the name in the server's certificate")
    if has_identity:
        add("--token-file", metavar="FILE", help="holds a bearer token")
        add("--client-cert", metavar="FILE", help="for mutual TLS")
        add("--client-key", metavar="FILE", help="for mutual TLS")


def _quiet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")


def _trade(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "--time-limit is for the whole. Run it again with the same --out to go on."
    parser.add_argument("--out", metavar="DIR", help="keep the plans here, each as it is found")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    _jobs(parser)


def _jobs(parser: argparse.ArgumentParser) -> None:
    text = "solves at once (default: as many as the servers run)"
    parser.add_argument("--jobs", type=int, metavar="N", help=text)
