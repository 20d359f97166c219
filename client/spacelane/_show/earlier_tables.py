"""Tells the tables that any release of Spacelane saved in a folder from the user's own CSV files.

A table is known by its name, by the columns that it has always had, and by being exactly as the CSV
writer leaves a file. So a folder needs no listing of the files that were saved in it.
"""

import csv
import io
import re
from pathlib import Path

_SAVINGS = "kind name field step saving description"
_POINTS = "objective launch-mass shortfall_kg status gap uses plan"
_COLUMNS = {
    "summary": "name value",
    "designs": "vehicle propulsion dry_mass_kg propellant_kg payload_kg",
    "manifest": "phase day repeats route launcher launches mass_kg spare_kg",
    "launches": "phase day repeats route item amount mass_kg campaign_kg",
    "flights": "phase day slot arrival_day repeats route origin destination burn_kg",
    "stocks": "phase day slot days opens_cycle repeats node item amount_at_end",
    "itineraries": "unit item event day end_day node destination route refuelled_kg",
    "abandoned": "node item amount mass_kg first_day last_day",
    "costs": "kind cost currency",
    "costs_by_year": "year launches purchases development routes undiscounted_cost",
    "purchases": "supply node item day date repeats amount cost",
    "shortfalls": "demand node item day date repeats amount short_by",
    "charges": "kind name day date repeats amount",
    "deliveries": "demand node item day date repeats amount",
    "missions": "mission repeat flown day delay_days repeats earliest_day latest_day",
    "budgets": "day date end_day amount spending carried_in",
    "cash_flow": "year income spending net cumulative",
    "demands": "demand node item marginal_cost headroom_kg description",
    "limits": _SAVINGS,
    "sensitivities": _SAVINGS,
    "worth": "kind name status objective_without bound description",
    "missions_why": "mission repeat status extra_cost obstacle description",
    "budgets_why": "day date step saving status description",
    "margins": "kind name field value limit fraction exact breaks",
    "mission_values": "mission added_value net_present_value_without description",
    "futures": "future probability objective alone after_mean_plan",
    "cases": "case model status objective bound gap imleo_kg elapsed_s termination",
    "tornado": "input low high at_low at_high swing within_gaps",
    "changed_inputs": "input old new",
    "changed_figures": "figure old old_unit new new_unit change",
    "changed_spending": "kind old old_unit new new_unit change",
    "changed_schedule": "mission old new days_later",
    "changed_flights": "day date change flight detail",
    "points": _POINTS,
    "alternatives": _POINTS,
    "matrix": "element",
}
_NAME = re.compile(r"(?:\d+-)?(\w+)\.csv")  # A future's tables start with its number.


def earlier_tables(folder: Path) -> set[str]:
    """Returns the names of the files in a folder that are tables which Spacelane saved."""
    return {file.name for file in folder.glob("*.csv") if _is_table(file)}


def _is_table(file: Path) -> bool:
    named = _NAME.fullmatch(file.name)
    if not (named and named[1] in _COLUMNS and file.is_file()):
        return False
    try:
        text = file.read_bytes().decode("utf-8-sig")
        heading, *rows = csv.reader(io.StringIO(text, newline=""))
    except (ValueError, csv.Error):
        return False
    csv.writer(rewritten := io.StringIO()).writerows([heading, *rows])
    return (
        {*_COLUMNS[named[1]].split()} <= {*heading}
        and all(len(row) == len(heading) for row in rows)
        and rewritten.getvalue() == text
        and (named[1] != "summary" or [row[0] for row in rows[:2]] == ["scenario", "status"])
        and (named[1] != "matrix" or all(map(str.isdigit, heading[1:])))
    )
