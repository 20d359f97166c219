"""Runs `spacelane compare` and `spacelane sweep`, which solve many cases of a scenario."""

import json
import os
import re
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from spacelane._base.errors import invalid
from spacelane._cli import exits
from spacelane._cli.arguments import client_of, draft_of, earlier_of, options_of, say, warn
from spacelane._input.draft import Draft
from spacelane._input.options import Options
from spacelane._rpc.errors import ServerError
from spacelane._sdk.client import Client
from spacelane._sdk.keeping import Earlier
from spacelane._show.table import titled
from spacelane._study.case_file import read_cases
from spacelane._study.cases import Variation
from spacelane._study.compare import comparison_cases, comparison_text, results_table
from spacelane._study.conditions import Verdict
from spacelane._study.folder import Folder, varied_paths
from spacelane._study.rows import FAILED
from spacelane._study.study import Study, folder_for
from spacelane._study.sweep import variations_of
from spacelane._study.theorems import check_theorems
from spacelane._study.threshold import find_threshold
from spacelane._study.threshold_result import Threshold
from spacelane._study.tornado import tornado_of
from spacelane._study.tornado_text import tornado_table, tornado_text

_MOST_PRINTED = 60


def run_compare(args: Namespace) -> int:
    """Solves a scenario with each model, prints the comparison, and returns the exit status."""
    base = draft_of(args)
    variations, options = comparison_cases(base, args.cycles, options_of(args))
    study = _study(args, base, options, variations)
    with folder_for(args.out) as folder, _serving(args, folder) as client:
        study.run(client, folder)
        rows = folder.table().records()
    checks = list(check_theorems(rows))
    print(comparison_text(rows, checks))
    if not all(check.holds for check in checks):
        return exits.FAILS_CHECK
    return exits.SERVER if any(row["status"] == FAILED for row in rows) else exits.OK


def run_sweep(args: Namespace) -> int:
    """Solves the cases of a sweep, prints a summary, and returns the exit status."""
    if not args.out and (args.vary or args.cases or args.shard):
        raise invalid("", "This is missing. Give a folder for the results.", "--out")
    for flag, value in (("--where", args.where), ("--tolerance", args.tolerance)):
        if value is not None and args.find is None:
            raise invalid("", "This is only for --find. Leave it out.", flag)
    base = draft_of(args)
    if args.cases is None:
        variations = variations_of(base, args.vary, args.tornado)
    else:
        variations = read_cases(args.cases, args.encoding, base.warnings)
    study = _study(args, base, options_of(args), variations)
    with folder_for(args.out) as folder:
        with _serving(args, folder) as client:
            if args.find is not None:
                return _find(args, study, client, folder)
            own = study.run(client, folder)
        _print_cases(args, folder, len(variations))
        statuses = Counter(str((folder.row(case.id) or {}).get("status")) for case in own)
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
    where = f" The results are in {folder.results_path}." if args.out else ""
    say(f"{counts or 'No cases in this shard'}.{where}")
    return exits.SERVER if statuses[FAILED] else exits.OK


def _print_cases(args: Namespace, folder: Folder, count: int) -> None:
    if count > _MOST_PRINTED and not (args.json or args.tornado):
        return
    rows = folder.table().records()
    tornado = tornado_of(rows)
    if args.json:
        bars = {"tornado": tornado_table(tornado).records()} if tornado else {}
        print(json.dumps({**bars, "cases": rows}, indent=2, ensure_ascii=False))
    elif tornado and tornado.bars:
        print(titled([tornado_text(tornado, rows)]))
    else:
        paths = varied_paths(folder.manifest()["cases"])
        print("\n".join(results_table(rows, ["case", *paths]).lines()))


def _find(args: Namespace, study: Study, client: Client, folder: Folder) -> int:
    """Searches for a threshold and prints its bracket, even if the search is cut short."""
    words, steps = {True: "it holds", False: "it does not hold", None: "it is undecided"}, []

    def on_step(value: float, verdict: Verdict) -> None:
        steps.append(value)
        if not args.quiet:
            say(f"At {value:,.10g} {words[verdict.holds]}.")

    try:
        find_threshold(study, args.find, args.where, args.tolerance, client, folder, on_step)
    finally:
        if steps:
            found = Threshold.load(folder.path)
            print(found.to_json() if args.json else found, flush=True)
    has_failed = any(row["status"] == FAILED for row in folder.table().records())
    return exits.SERVER if has_failed else exits.OK


def _study(
    args: Namespace, base: Draft, options: Options, variations: Sequence[Variation]
) -> Study:
    return Study(
        kind=args.command,
        base=base,
        options=options,
        variations=variations,
        earlier=earlier_of(args) if "start" in args else Earlier(),
        shard=_shard(getattr(args, "shard", None)),
        jobs=args.jobs,
        shows_progress=not args.quiet,
        on_warning=lambda warning: warn([warning]),
    )


@contextmanager
def _serving(args: Namespace, folder: Folder) -> Iterator[Client]:
    """Gives a `with` block the command's client, and says what is kept if it is cut short."""
    with client_of(args) as client:
        try:
            yield client
        except (KeyboardInterrupt, ServerError):
            if args.out and folder.results_path.exists():
                say(f"What is done is kept in {args.out}. Run the command again for the rest.")
            raise


def _shard(text: str | None) -> tuple[int, int]:
    if text is None:
        return 0, 1
    if "/" not in text:
        text = f"{os.environ.get('JOB_COMPLETION_INDEX', '')}/{text}"
    if not (match := re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", text.strip())):
        raise invalid(
            "", "Write it as I/N, like 0/3, or as N with JOB_COMPLETION_INDEX set.", "--shard"
        )
    return int(match[1]), int(match[2])
