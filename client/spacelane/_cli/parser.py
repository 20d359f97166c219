"""Defines the commands and their flags, with few imports so that --help is instant."""

import argparse
from typing import Any

from spacelane._cli.transfer_flags import add_transfer_flags
from spacelane._common.version import __version__

_EXITS = """exit status:
  0    success
  1    a plan fails `verify`, or a check fails in `compare`
  2    bad input
  3    infeasible: it is proven that the scenario has no plan
  4    no plan was found within the limits, though there may be one
  5    the server is unreachable, refuses or fails
  6    a temporary file fault, such as a full disk: run the command again
  130  interrupted

Start with: spacelane solve lunar-sortie"""
_MARGINS = "how far each input, such as a dry mass, can move before the plan cannot fly"
_EXPLAIN_TIME = "the most time to spend on the whole explanation (default: 60)"
_THREADS = "the most processor cores for each solve"
_MEASURES = "cost, spending, peak-spending, launch-mass, launches or start:MISSION"
_MODELS = (
    "how to model time: partially-periodic plans a setup and then one cycle that repeats "
    "(the default if the scenario has a period); time-expanded plans the whole campaign with "
    "no repeating cycle (the default otherwise); static and fully-periodic give only a "
    "lower bound, not a plan that can be flown"
)


def build_parser() -> argparse.ArgumentParser:
    """Returns the argument parser of the `spacelane` command and all its subcommands."""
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
    solve = command("solve", "find the best plan for a scenario", *solving, _earlier_plan, _upset)
    solve.add_argument("--json", action="store_true", help="print the plan as JSON")
    solve.add_argument("-o", "--output", metavar="PLAN.json", help="save the plan to this file")

    checking = (_scenario, _model, _connection)
    as_a_solve = (_scenario, _model, _search, _connection, _earlier_plan, _upset)
    validate = command("validate", "check a scenario without solving it", *as_a_solve)
    printing = validate.add_mutually_exclusive_group().add_argument
    resolved = "print the scenario as one file, with its includes and overrides applied"
    printing("--resolved", action="store_true", help=resolved)
    wire = "print the SolveRequest as strict protobuf JSON, for a client in another language"
    printing("--wire", action="store_true", help=wire)

    audit = "check that a saved or edited plan, or a hedge, breaks no rule"
    verify = command("verify", audit, _connection)
    verify.add_argument("plan", metavar="PLAN.json|DIR", help="a saved plan, or a hedge's folder")
    verify.add_argument("--json", action="store_true", help="print the findings as JSON")

    explain = command("explain", "say why a plan costs what it does", _connection, _quiet)
    explain.add_argument("plan", metavar="PLAN.json", help="a plan that `solve -o` saved")
    explain.add_argument("--margins", action="store_true", help=f"instead, say {_MARGINS}")
    explain.add_argument("--time-limit", metavar="SECONDS", help=_EXPLAIN_TIME)
    explain.add_argument("--threads", metavar="N", help=_THREADS)
    explain.add_argument("--json", action="store_true", help="print the explanation as JSON")

    hedge = command("hedge", "plan for several possible futures at once", *solving)
    futures = (
        "a CSV or .xlsx table with a row for each future: a column `probability`, and a column "
        "for each field that differs, headed by its path as in --set"
    )
    hedge.add_argument("--cases", required=True, metavar="FUTURES.csv", help=futures)
    known = "the day or date on which the true future becomes known; all plans agree until then"
    hedge.add_argument("--known-day", required=True, metavar="DAY", help=known)
    hedge.add_argument(
        "--out", required=True, metavar="DIR", help="the folder in which to save each future's plan"
    )
    hedge.add_argument("--json", action="store_true", help="print the result as JSON")

    export = command("export", "write the optimisation problem for another solver", *checking)
    export.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="MODEL.mps",
        help="the file to write, ending in .mps or .lp",
    )
    export.add_argument(
        "--format", help="the file format, mps or lp (default: by the file's ending)"
    )

    side_by_side = "solve a scenario with each model of time, and compare the results"
    compare = command("compare", side_by_side, *solving, _jobs)
    compare.epilog = (
        "Here --model takes a list of the models to compare (default: static, time-expanded and "
        "partially-periodic), and --time-limit is for each solve (default: 120)."
    )
    compare.add_argument(
        "--cycles",
        metavar="1,2,3",
        help="the numbers of cycles (repeated missions) to solve for: a list, or a range like "
        "1..15",
    )
    compare.add_argument(
        "--out", metavar="DIR", help="save the plans and results.csv in this folder"
    )

    sweep = command("sweep", "solve many variations of a scenario", *solving, _earlier_plan, _jobs)
    cases = sweep.add_mutually_exclusive_group(required=True)
    values = (
        "solve with each of these values of a field, given as a list or as a range with a step, "
        "like 2..8:0.5; PATH is as in --set, or `model` or `objective`; repeat the flag to solve "
        "every combination"
    )
    cases.add_argument("--vary", action="append", metavar="PATH=V1,V2", help=values)
    cases.add_argument(
        "--cases",
        metavar="CASES.csv",
        help="a CSV or .xlsx table with a row for each case to solve, and a column for each PATH",
    )
    cases.add_argument(
        "--tornado",
        action="append",
        metavar="PATH=20%|LOW,HIGH",
        help="solve the base case, and a low and a high case of this input, to rank the inputs by "
        "their effect; give a share by which to lower and raise it, or two values; repeat the flag "
        "for each input",
    )
    cases.add_argument(
        "--find",
        metavar="PATH=LOW..HIGH",
        help="find by bisection the value of this input at which the --where condition changes; "
        "--gap is then 0.000001 by default",
    )
    sweep.add_argument(
        "--where",
        metavar="CONDITION",
        help="for --find: feasible, uses:NAME, flies:MISSION, or a bound like 'launches<=20' or "
        "'net-present-value>=0'",
    )
    sweep.add_argument(
        "--tolerance",
        metavar="X%",
        help="for --find: the widest bracket, as a share of the range (default: 0.2%%)",
    )
    sweep.add_argument(
        "--out",
        metavar="DIR",
        help="the folder for the plans and results.csv, which --vary and --cases need; a second "
        "run solves only what is missing",
    )
    sweep.add_argument("--json", action="store_true", help="print the result as JSON")
    share = (
        "split the cases into N shares and solve only share I, counting from 0; with N alone, I "
        "comes from the variable JOB_COMPLETION_INDEX, which a Kubernetes Job sets"
    )
    sweep.add_argument("--shard", metavar="I/N", help=share)

    trade_off = "find the best trade-offs between two measures (the Pareto front)"
    front = command("front", trade_off, *solving, _trade)
    front.add_argument(
        "--of",
        required=True,
        metavar="MEASURE,MEASURE",
        help="the two measures to trade against each other, like cost,launches",
    )
    spacing = front.add_mutually_exclusive_group().add_argument
    spacing("--points", type=int, metavar="N", help="find at most this many points (default: 10)")
    spacing(
        "--step",
        metavar="X",
        help="instead of --points, find every point that is at least X below the last in the "
        "second measure",
    )

    architectures = "find the best plans that use different vehicles, launchers or plants"
    others = command("alternatives", architectures, *solving, _trade)
    others.add_argument(
        "--within",
        default="20%",
        metavar="X%",
        help="list only plans that are at most this much worse than the best (default: 20%%)",
    )
    others.add_argument(
        "--count",
        type=int,
        default=5,
        metavar="N",
        help="list at most this many plans (default: 5)",
    )

    risk = command("risk", "work out how sure a plan is if flights can fail", *solving, _jobs)
    risk.epilog = (
        "Here --time-limit is for all the solves together. Run the command again with the same "
        "--out to continue."
    )
    add = risk.add_argument
    add("--start", metavar="PLAN.json", help="the plan to analyse (default: solve for one first)")
    add("--out", metavar="DIR", help="save each recovery in this folder as it is found")
    add(
        "--unexamined",
        default="0.01",
        metavar="CHANCE",
        help="stop when at most this chance is left unexamined (default: 0.01, which is 1%%)",
    )
    add(
        "--branches",
        type=int,
        default=2000,
        metavar="N",
        help="find at most this many recoveries (default: 2000)",
    )
    add("--json", action="store_true", help="print the result as JSON")

    report = command("report", "draw a plan, hedge or study as one HTML file", _connection, _quiet)
    report.add_argument(
        "source", metavar="PLAN.json|DIR", help="a saved plan, or the folder of a hedge or a study"
    )
    report.add_argument(
        "-o", "--output", required=True, metavar="REPORT.html", help="the HTML file to write"
    )
    report.add_argument(
        "--against", metavar="OLD.json", help="instead, show what changed from this older plan"
    )
    report.add_argument(
        "--explain", action="store_true", help="also show why the plan costs what it does"
    )
    report.add_argument("--margins", action="store_true", help=f"also show {_MARGINS}")
    valuing = "; or on finding what each optional mission adds to a plan with income (default: 30)"
    report.add_argument("--time-limit", metavar="SECONDS", help=_EXPLAIN_TIME + valuing)
    report.add_argument(
        "--threads", metavar="N", help="the most processor cores for each solve of the explanation"
    )
    tables = "also save the tables, as one workbook or as CSV files in a folder"
    report.add_argument("--tables", metavar="FILE.xlsx|DIR", help=tables)

    command("transfers", "find launch windows between two planets", add_transfer_flags)

    command("serve", "run a server that solves scenarios for other machines or programs")
    gateway = command("gateway", "run a gateway through which programs can solve over HTTP")
    add = gateway.add_argument
    add(
        "--listen",
        default="127.0.0.1:8080",
        metavar="HOST:PORT",
        help="the address on which to take HTTP requests (default: %(default)s)",
    )
    add(
        "--allow-unauthenticated",
        action="store_true",
        help="with no --server, allow a --listen address that other machines can reach, so that "
        "anyone on the network can solve here",
    )
    add(
        "--grace-s",
        type=float,
        default=25,
        metavar="S",
        help="the seconds that running calls get to finish when the gateway is told to stop by "
        "SIGTERM (default: 25)",
    )
    _connection(gateway, has_identity=False)
    command("info", "show a server's version, solvers and limits", _connection)
    examples = command("examples", "list the bundled scenarios, or print one")
    examples.add_argument(
        "name",
        nargs="?",
        metavar="NAME",
        help="the example or part to print (default: list them all)",
    )
    command("schema", "print the JSON Schema with which a text editor can check a scenario")

    imports = command("import", "convert a SpaceNet scenario or database", _connection)
    imports.add_argument("file", metavar="FILE", help="the SpaceNet file to convert")
    imports.add_argument(
        "-o",
        "--output",
        metavar="SCENARIO.yaml",
        help="save the scenario to this file (default: print it)",
    )
    return parser


def _scenario(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenario",
        metavar="SCENARIO",
        help="a scenario file, the name of a bundled example, or - for standard input",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="PATH=VALUE",
        help="change a field of the scenario for this run, like processes.isru.rate=8 or "
        "'demands.0.amount=30 t'; may be repeated",
    )
    parser.add_argument(
        "--encoding", help="the text encoding of input files that are not Unicode, like cp1251"
    )


def _model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", help=_MODELS)
    add = parser.add_argument_group("aims", f"A measure is {_MEASURES}.").add_argument
    add(
        "--objective",
        metavar="MEASURE[,...]",
        help="the measure to minimise (default: cost); with several, each breaks the ties of "
        "those before it",
    )
    add(
        "--limit",
        action="append",
        metavar="'MEASURE<=X'",
        help="the most that a measure may be, like 'launches<=20'; may be repeated",
    )
    add(
        "--without",
        metavar="NAME[,...]",
        help="vehicle types, launchers or processes that the plan may not use",
    )


def _search(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("search").add_argument
    add(
        "--gap",
        help="stop once it is proven that no plan is better by more than this fraction; 0.01 "
        "means 1%% (default: 0.001)",
    )
    add(
        "--time-limit",
        metavar="SECONDS",
        help="stop after this long, and take the best plan found so far",
    )
    add("--threads", metavar="N", help=_THREADS)
    add(
        "--solver",
        help="the optimisation engine: auto (the default, which suits most uses), scip, highs or "
        "cp-sat",
    )
    add(
        "--formulation",
        help="how vehicle sizing is put to the solver: auto (the default), or textbook, the much "
        "slower method of Chen, Lee and Ho's paper, for comparison",
    )
    shortfalls = (
        "let demands with a shortfall_cost go unmet, whatever is minimised (default: only if "
        "cost is the first objective)"
    )
    add("--allow-shortfalls", action="store_const", const=True, help=shortfalls)
    cures = (
        "say why, and find changes to the scenario that would give it a plan; `solve` does this "
        "by default, but a study only says why"
    )
    why = parser.add_argument_group("if there is no plan").add_mutually_exclusive_group()
    for flag, value, text in (
        ("--no-diagnosis", False, "say only that there is no plan, without working out why"),
        ("--diagnose", True, cures),
    ):
        why.add_argument(flag, dest="diagnose", action="store_const", const=value, help=text)


def _earlier_plan(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("replanning").add_argument
    add(
        "--start",
        metavar="PLAN.json",
        help="an earlier plan to try first, which may speed up the search",
    )
    add("--keep-designs", action="store_true", help="keep the vehicle designs of the --start plan")
    add(
        "--keep-until",
        metavar="DAY",
        help="keep the --start plan's designs, and all that it does before this day or date",
    )


def _upset(parser: argparse.ArgumentParser) -> None:
    text = "These find the best way on from the --start plan after something goes wrong."
    add = parser.add_argument_group("recovering", text).add_argument
    add(
        "--lose",
        metavar="FLIGHT",
        help="recover from the loss of this flight: its number in the plan, from 0, or a launcher "
        "or route with a day or date, like heavy@2030-05-01",
    )
    add(
        "--recover-from",
        metavar="DAY",
        help="recover from news on this day or date; give the news itself with --set",
    )


def _connection(parser: argparse.ArgumentParser, has_identity: bool = True) -> None:
    text = (
        "These are only for using a separate server. Each can also be set by an environment "
        "variable: --ca-file is SPACELANE_CA_FILE."
    )
    add = parser.add_argument_group("server", text).add_argument
    add(
        "--server",
        metavar="HOST:PORT[,...]",
        help="the server or servers to use (default: start a private one on this machine)",
    )
    add(
        "--tls",
        action="store_true",
        help="encrypt the connection with TLS; any certificate flag also turns this on",
    )
    add(
        "--ca-file",
        metavar="FILE",
        help="trust the certificate authorities in this file when checking the server",
    )
    add(
        "--tls-server-name",
        metavar="NAME",
        help="the name to expect in the server's certificate, if it is not the host's name",
    )
    if has_identity:
        add(
            "--token-file",
            metavar="FILE",
            help="a file with the access token to send to the server",
        )
        add("--client-cert", metavar="FILE", help="your certificate, if the server asks for one")
        add("--client-key", metavar="FILE", help="the private key that goes with --client-cert")


def _quiet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-q", "--quiet", action="store_true", help="do not show progress while working"
    )


def _trade(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Here --time-limit is for all the solves together, and --gap is 0.000001 by default, so "
        "a large campaign needs one of the two. Run the command again with the same --out to "
        "continue."
    )
    parser.add_argument("--out", metavar="DIR", help="save each plan in this folder as it is found")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    _jobs(parser)


def _jobs(parser: argparse.ArgumentParser) -> None:
    text = "how many solves to run at once (default: as many as the servers can take)"
    parser.add_argument("--jobs", type=int, metavar="N", help=text)
