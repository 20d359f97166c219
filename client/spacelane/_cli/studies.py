"""Runs `spacelane compare` and `spacelane sweep`, which solve many cases of a scenario."""

import os
import re
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence

from spacelane._base.errors import invalid
from spacelane._cli import exits
from spacelane._cli.arguments import client_of, draft_of, earlier_of, options_of, say, warn
from spacelane._input.draft import Draft
from spacelane._input.options import Options
from spacelane._rpc.errors import ServerError
from spacelane._sdk.keeping import Earlier
from spacelane._study.case_file import read_cases
from spacelane._study.cases import Case, Variation
from spacelane._study.compare import comparison_cases, comparison_text, results_table
from spacelane._study.folder import Folder, varied_paths
from spacelane._study.rows import FAILED
from spacelane._study.study import Study, folder_for
from spacelane._study.theorems import check_theorems
from spacelane._study.vary import grid

_MOST_PRINTED = 60


def run_compare(args: Namespace) -> int:
    """Solves a scenario with each model, prints the comparison, and returns the exit status."""
    base = draft_of(args)
    variations, options = comparison_cases(base, args.cycles, options_of(args))
    with folder_for(args.out) as folder:
        _run(args, base, options, variations, folder)
        rows = folder.table().records()
    checks = list(check_theorems(rows))
    print(comparison_text(rows, checks))
    if not all(check.holds for check in checks):
        return exits.FAILS_CHECK
    return exits.SERVER if any(row["status"] == FAILED for row in rows) else exits.OK


def run_sweep(args: Namespace) -> int:
    """Solves each case of a sweep into a folder, prints a summary, and returns the exit status."""
    base, folder = draft_of(args), Folder(args.out)
    if args.vary:
        variations = grid(args.vary, base)
    else:
        variations = read_cases(args.cases, args.encoding, base.warnings)
    own = _run(args, base, options_of(args), variations, folder)
    if len(variations) <= _MOST_PRINTED:
        paths = varied_paths(folder.manifest()["cases"])
        table = results_table(folder.table().records(), ["case", *paths])
        print("\n".join(table.lines()))
    statuses = Counter(str((folder.row(case.id) or {}).get("status")) for case in own)
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
    say(f"{counts or 'No cases in this shard'}. The results are in {folder.results_path}.")
    return exits.SERVER if statuses[FAILED] else exits.OK


def _run(
    args: Namespace, base: Draft, options: Options, variations: Sequence[Variation], folder: Folder
) -> list[Case]:
    study = Study(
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
    with client_of(args) as client:
        try:
            return study.run(client, folder)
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
