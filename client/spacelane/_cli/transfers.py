"""Runs `spacelane transfers`, which finds launch windows between planets with no server."""

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from spacelane._base.errors import InvalidInputError, invalid
from spacelane._base.files import check_writable, writing
from spacelane._cli import exits
from spacelane._show.table import printable
from spacelane._transfers.arguments import read_leg
from spacelane._transfers.transfer import Transfer, transfer_between
from spacelane._transfers.windows import find_transfers

_ORBITS = ("parking_orbit_km", "capture_orbit_km", "entry")
_CHOICES = ("minimise", "max_flight_days", "way")
_RENAMED = {"start": "--from", "end": "--to", "origin": "ORIGIN", "destination": "DESTINATION"}
_FORMS = (
    "Give --from and --to for the windows of a span, or --depart and --arrive for one transfer."
)
_PLOT_FORMATS = ("png", "svg", "pdf")


def run_transfers(args: Namespace) -> int:
    """Prints one transfer or the best of each launch window, and returns the exit status."""
    try:
        transfers = _one(args) if _given(args, "depart", "arrive") else _each_window(args)
    except InvalidInputError as error:
        raise InvalidInputError(replace(f, field=_flag(f.field)) for f in error.faults) from None
    if args.json:
        print(json.dumps([transfer.to_dict() for transfer in transfers], indent=2))
    for transfer in transfers:
        if transfer.warning:
            print(f"warning: {transfer.depart}: {transfer.warning}", file=sys.stderr)
    return exits.OK


def _one(args: Namespace) -> Sequence[Transfer]:
    for name in _given(args, "start", "end", *_CHOICES, "plot", "yaml", "c3"):
        raise invalid(name, f"This is for a span, and not for one transfer. {_FORMS}")
    _require(args, "depart", "arrive")
    planets = args.origin, args.destination
    transfer = transfer_between(*planets, args.depart, args.arrive, **_given(args, *_ORBITS))
    if not args.json:
        leg = read_leg(*planets, args.parking_orbit_km, args.capture_orbit_km, args.entry)
        print(f"{leg}.\n\n{transfer}")
    return [transfer]


def _each_window(args: Namespace) -> Sequence[Transfer]:
    _require(args, "start", "end")
    plot_format = None if args.plot is None else _plot_format(args.plot)
    transfers = find_transfers(
        args.origin, args.destination, args.start, args.end, **_given(args, *_CHOICES, *_ORBITS)
    )
    text = transfers.to_yaml(c3=args.c3) if args.yaml or args.c3 else f"{transfers}\n"
    if plot_format:
        from spacelane._figures.porkchop import draw_porkchop

        figure = draw_porkchop(transfers)
        with writing(args.plot) as file:
            figure.savefig(file, format=plot_format, dpi=120)
        print(f"Wrote {printable(args.plot)}.", file=sys.stderr)
    if not args.json:
        print(text, end="")
    elif not transfers:
        print(f"note: {transfers}", file=sys.stderr)
    return transfers


def _plot_format(path: str) -> str:
    if (ending := Path(path).suffix[1:].lower()) not in _PLOT_FORMATS:
        raise invalid("plot", "The ending sets the format. Give a .png, .svg or .pdf file.")
    check_writable(path)
    return ending


def _given(args: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) not in (None, False)}


def _require(args: Namespace, *names: str) -> None:
    for name in names:
        if getattr(args, name) is None:
            raise invalid(name, f"This is missing. {_FORMS}")


def _flag(field: str) -> str:
    """Returns the command-line spelling of a Python argument's name, such as --from for `start`."""
    return field and _RENAMED.get(field, f"--{field.replace('_', '-')}")
