"""Converts a SpaceNet file to a scenario, with an account of all that was changed or left out."""

import textwrap
from dataclasses import dataclass

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath, name_of, read_bytes, write_text
from spacelane._show.table import printable
from spacelane._show.yaml_text import scenario_yaml
from spacelane._spacenet.account import Account, Entry, account_lines
from spacelane._spacenet.builder import Builder
from spacelane._spacenet.burns import G0_M_S2, SPACENET_G0_M_S2
from spacelane._spacenet.campaign import add_campaign
from spacelane._spacenet.catalogue import Catalogue
from spacelane._spacenet.database import add_database
from spacelane._spacenet.formats import read_document
from spacelane._spacenet.replay import replay, start_date
from spacelane.v1.scenario_pb2 import Scenario

_MAX_FILE_MIB = 32
_ALWAYS = (
    "Propellants and other resources are unlimited at each launch site.",
    "Volumes, environments, packaging, parts lists, repairs and coordinates are not carried over.",
)


@dataclass(frozen=True, kw_only=True)
class ImportedScenario:
    """A scenario converted from a SpaceNet file, with a record of what the import changed.

    `import_spacenet` returns it. Solve its `scenario`, or `save` it as YAML to edit.
    """

    scenario: Scenario
    """The Spacelane scenario that was made from the file."""
    notes: tuple[str, ...]
    """The assumptions that the import made, and any flaws found in the file's own missions."""
    account: tuple[Entry, ...] = ()
    """An entry for each element, edge and demand model, saying what the import did with it.

    Each entry has a `kind`, a `name`, a `fate` ("carried over", "simplified" or "left out") and a
    `reason`.
    """
    own_imleo_kg: float | None = None
    """The launch mass of the file's own missions, or None if the file has no mission that flies."""

    def to_yaml(self) -> str:
        """Returns the scenario as YAML, headed by the import's notes and account as comments."""
        wrapper = textwrap.TextWrapper(100, initial_indent="# - ", subsequent_indent="#   ")
        lines = [
            "# Imported from SpaceNet.",
            *(wrapper.fill(printable(note)) for note in self.notes),
            "#",
            *(f"# {line}" for line in account_lines(self.account)),
        ]
        if self.own_imleo_kg is not None:
            lines += ["#", f"# The file's own missions launch {self.own_imleo_kg:,.0f} kg."]
        return "\n".join([*lines, "", scenario_yaml(self.scenario)])

    def save(self, path: FilePath) -> None:
        """Writes the scenario to a YAML file, with the import's notes and account as comments."""
        write_text(path, self.to_yaml())


def import_spacenet(path: FilePath) -> ImportedScenario:
    """Converts a SpaceNet scenario or database file to a Spacelane scenario.

    It needs no server. `path` is a scenario (JSON or XML) or a database (xlsx or xls), of up to 32
    MiB. The format is told from the contents.

    The file's missions are replayed, and the scenario demands each element and resource where the
    missions take it. A file with no mission that flies gives only its network and hardware, and you
    add the demands. The result holds the `scenario`, with `notes` and an `account` of what was
    assumed, simplified or left out.

    Raises InvalidInputError if the file cannot be read or converted.
    """
    data, file = read_bytes(path, _MAX_FILE_MIB), name_of(path)
    try:
        return _convert(data, file)
    except RecursionError:
        advice = "Its elements are nested too deep. Check that none is inside itself."
        raise invalid("", advice, file) from None


def _convert(data: bytes, file: str) -> ImportedScenario:
    account = Account([])
    catalogue = Catalogue(read_document(data, file, account.notes))
    if not catalogue.nodes:
        advice = "There are none. Give a SpaceNet scenario or database."
        raise invalid("network.nodes", advice, file)
    history, isp_scale = replay(catalogue, G0_M_S2), 1.0
    if history.falls_short and not (second := replay(catalogue, SPACENET_G0_M_S2)).falls_short:
        history, isp_scale = second, SPACENET_G0_M_S2 / G0_M_S2
        account.notes.append(
            f"The tanks suffice only with SpaceNet's g0 of {SPACENET_G0_M_S2} m/s2, and Spacelane "
            f"has {G0_M_S2}, so each Isp is raised by their ratio."
        )
    builder, own_kg = Builder(catalogue, account), None
    if history.flights:
        add_campaign(builder, history)
        own_kg = sum(flight.launched_kg for flight in history.flights if flight.trip.is_launch)
    else:
        account.notes += history.notes
        add_database(builder)
    if not any(route.launch for route in builder.scenario.routes):
        account.notes.append(
            "Nothing leaves a surface node whose body is Earth, so no mass counts as launched. "
            "Set `launch: true` on the routes that should count."
        )
    for system in builder.scenario.propulsion:
        system.isp_s = round(system.isp_s * isp_scale, 11)
    if start := start_date(catalogue):
        builder.scenario.calendar.start = start.isoformat()
    return ImportedScenario(
        scenario=builder.scenario,
        notes=tuple(dict.fromkeys([*account.notes, *_ALWAYS])),
        account=account.entries(),
        own_imleo_kg=own_kg,
    )
