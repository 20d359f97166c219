"""Runs `spacelane examples` and `spacelane schema`, which print what is bundled."""

import json
from argparse import Namespace
from pathlib import Path

from spacelane._base.errors import invalid
from spacelane._cli import exits
from spacelane._common.paths import quoted, suggestion
from spacelane._input.examples import example_files, part_files
from spacelane._show.table import Table


def run_examples(args: Namespace) -> int:
    """Lists the bundled examples and include files, or prints one, and returns the exit status."""
    examples = example_files() | part_files()
    if args.name is None:
        from spacelane._input.load import load_scenario

        rows = [
            (name, load_scenario(path).description or _first_comment(path))
            for name, path in examples.items()
        ]
        print("\n".join(Table((), rows, "<<").lines()))
    elif args.name in examples:
        print(examples[args.name].read_text(encoding="utf-8"), end="")
    else:
        raise invalid(
            "", f"There is no example {quoted(args.name)}. {suggestion(args.name, examples)}"
        )
    return exits.OK


def _first_comment(path: Path) -> str:
    """Returns the comment on a file's first line, which describes a bundled include file.

    Such a file has no `description` field, as a scenario that includes it would inherit the field.
    """
    return path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")


def run_schema(args: Namespace) -> int:
    """Prints the JSON Schema of a scenario, and returns the exit status."""
    from spacelane._input.schema import json_schema

    print(json.dumps(json_schema(), indent=2))
    return exits.OK
