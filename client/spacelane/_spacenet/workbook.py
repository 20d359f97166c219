"""Reads a SpaceNet database workbook, old or new, as a SpaceNet scenario with no missions."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from spacelane._base.errors import invalid
from spacelane._common.words import squeezed
from spacelane._input.sheets import Number, Rows, Unreadable, read_sheets
from spacelane._input.units import DAYS, FRACTION, ISP, MASS, SPEED
from spacelane._spacenet.records import Record

_SECONDS_IN_DAY = 86400
# For each column: the measure of a unit in a cell's format, and the factor from that measure's
# standard unit to the column's unit.
_MEASURES = {
    **dict.fromkeys(
        ("mass", "unitmass", "maxcargo", "maxcargomass", "maxfuel", "maxrcsfuel"), (MASS, 1)
    ),
    **dict.fromkeys(("isp", "rcsisp"), (ISP, 1)),
    **dict.fromkeys(("duration", "time"), (DAYS, 1)),
    **dict.fromkeys(("packingfactor", "activefraction", "activetimefraction"), (FRACTION, 1)),
    "deltav": (SPEED, 1000),
}
# These map the desktop program's names to the current ones.
_OLD_SHEETS = {"resourcetypes": "resources", "models": "demandmodels"}
_OLD_COLUMNS = {
    "cos": "classofsupply",
    "cargomass": "maxcargomass",
    "omsisp": "isp",
    "maxoms": "maxfuel",
    "omsid": "fuelid",
    "maxrcs": "maxrcsfuel",
}
# For each sheet, the columns that are read, and then those that bear on no mass.
_KNOWN = {
    "nodes": "body1 latitude longitude apoapsis periapsis inclination body2 lpnumber",
    "edges": "originid destinationid duration distance maxcrew maxcargo",
    "burns": "edgeid deltav time order",
    "resources": "classofsupply unitmass units unitvolume packingfactor environment",
    "elements": (
        "mass maxcrew maxcargomass isp maxfuel fuelid rcsisp maxrcsfuel rcsid maxspeed "
        "classofsupply environment accommodationmass volume cargovolume maxcargovolume "
        "cargoenvironment activefraction activetimefraction icon"
    ),
}


def read_workbook(data: bytes, file: str, notes: list[str]) -> dict[str, Any]:
    """Returns a SpaceNet database workbook in the shape of a JSON scenario with no missions.

    Remarks, such as on sheets and columns that are not read, are appended to `notes`.
    """
    sheets = _sheets(data, file, notes)
    if missing := [name for name in ("nodes", "edges") if name not in sheets]:
        advice = f"There is no sheet `{missing[0]}` with a column `id`. Give a SpaceNet database."
        raise invalid("", advice, file)
    edges = {edge.id: edge for edge in sheets["edges"]}
    burns = [(burn.find("edge_id", edges), burn) for burn in sheets.get("burns", ())]
    packed = [*sheets.get("contents", ()), *sheets.get("demands", ())]
    return {
        "name": Path(file).stem,
        "network": {
            "nodes": sheets["nodes"],
            "edges": [_edge(e, [burn for of, burn in burns if of is e]) for e in sheets["edges"]],
        },
        "resourceList": sheets.get("resources"),
        "demandModels": sheets.get("demandmodels"),
        "elementTemplates": [_element(element, packed) for element in sheets.get("elements", ())],
    }


def _edge(edge: Record, burns: list[Record]) -> Record:
    ends = {"origin": edge.get("origin_id"), "destination": edge.get("destination_id")}
    seconds = None if edge.get("duration") is None else edge.number("duration") * _SECONDS_IN_DAY
    return edge.having(**ends, duration=seconds, burns=burns)


def _element(element: Record, packed: list[Record]) -> Record:
    return element.having(
        fuel=_amount(element, "fuel_id", "max_fuel"),
        rcsfuel=_amount(element, "rcs_id", "max_rcs_fuel"),
        contents=[
            _amount(row, "resource_id", "amount")
            for row in packed
            if element.id and row.text("container_id") == element.id
        ],
    )


def _amount(row: Record, resource: str, amount: str) -> Record:
    """Returns a record of the resource and the amount in two named columns of a row.

    A resource id below 0 stands for a class of supply.
    """
    if (key := row.text(resource)).startswith("-"):
        fields = {"classOfSupply": key[1:]}
    else:
        fields = {"resource": key} if key not in ("", "0") else {}
    return Record.of({**fields, "amount": row.number(amount)}, row.path, row.file)


def _sheets(data: bytes, file: str, notes: list[str]) -> dict[str, list[Record]]:
    sheets = {}
    for title, grid, warnings in read_sheets(data, file):
        name = _OLD_SHEETS.get(squeezed(title), squeezed(title))
        if (rows := _records(grid, title, file)) is not None:
            sheets[name] = rows
            for warning in warnings:
                where = f"`{title}`, row {warning.line}: " if warning.line else ""
                notes += {where + warning.description}.difference(notes)
        if rows and name in _KNOWN:
            known = {"id", "type", "name", "description", *_KNOWN[name].split()}
            unknown = dict.fromkeys(k for row in rows for k in row.fields if k not in known)
            notes += [f"The column `{key}` of `{title}` is not read." for key in unknown]
        elif (grid if rows is None else rows) and name not in ("contents", "demands"):
            notes.append(f"The sheet `{title}` is not carried over.")
    return sheets


def _records(grid: Rows, title: str, file: str) -> list[Record] | None:
    """Returns a sheet's rows below its header as records, or None if no row has an `id` cell."""
    for at, (_, row) in enumerate(grid):
        if "id" in (header := [squeezed(cell) for cell in row]):
            columns, records = [_OLD_COLUMNS.get(key, key) for key in header], []
            for number, cells in grid[at + 1 :]:
                for column, cell in zip(columns, cells, strict=True):
                    if isinstance(cell, Unreadable) and column not in ("", "description"):
                        raise invalid(f"{title}.{number}.{column}", str(cell), file)
                records.append(Record.of(dict(_filled(columns, cells)), f"{title}.{number}", file))
            return records
    return None


def _filled(columns: list[str], cells: Sequence[str]) -> Iterator[tuple[str, object]]:
    """Returns the column name and value of each filled cell of a row, with zeros first.

    Two columns may share a name, as `max_oms` and `max_fuel` do once renamed. In a dictionary made
    from these pairs, a 0 then gives way to the other value.
    """
    pairs = ((key, _value(key, cell)) for key, cell in zip(columns, cells, strict=True) if cell)
    return iter(sorted(pairs, key=lambda pair: bool(pair[1])))


def _value(column: str, cell: str) -> object:
    """Returns a numeric cell as a number in its column's unit, and any other cell as text.

    A number whose unit does not fit the column stays text.
    """
    if not isinstance(cell, Number):
        return cell
    number, _, unit = cell.partition(" ")
    if not re.fullmatch(r"[-+.\de]+", number):
        return str(cell)
    if not unit:
        return float(number)
    measure, own = _MEASURES.get(column, (None, 1))
    factor = measure and measure.factor(unit)
    return float(Fraction(number) * factor * own) if factor else str(cell)
