"""Holds a scenario as it was read, with its faults and where each of its fields was written."""

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, replace

from spacelane._base.errors import Fault, InvalidInputError
from spacelane._common.overrides import PathError
from spacelane._common.paths import join, quoted
from spacelane._input.bundled_launchers import without_idle_figures
from spacelane._input.currencies import convert_prices, has_other_currency
from spacelane._input.dates import settle_dates
from spacelane._input.sources import Sources, is_within, moved, values_in
from spacelane._input.spans import SPAN_FIELDS, span_days
from spacelane._input.tree import Place
from spacelane.v1.scenario_pb2 import Scenario

_MOST_FAULTS = 200

# The arguments that fill some fields of a request, by which a caller knows those fields.
_ARGUMENTS = {"keep.upset.flight": "lose", "keep.upset.day": "recover_from"}


@dataclass
class Draft:
    """A scenario that is being read, with its faults, its warnings and the source of each field.

    Dates and prices are kept as they were written, because a later override may change the
    calendar's start or the currency.
    """

    written: Scenario = field(default_factory=Scenario)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    sources: Sources = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)  # paths that a fault has left empty
    has_dates: bool = False

    @property
    def scenario(self) -> Scenario:
        """Returns the scenario, with days for its dates and all its prices in its currency."""
        return self._settled()[0]

    @property
    def all_faults(self) -> list[Fault]:
        """Returns every input error found in the scenario so far.

        Errors in dates, prices and mismatched units are worked out anew on each call, as a later
        override may mend or cause them.
        """
        late = [*self._settled()[1], *self._mismatches()]
        return [*self.faults, *(self.locate(path, text) for path, text in late[:_MOST_FAULTS])]

    def copy(self) -> "Draft":
        """Returns a copy of the draft that can be changed without affecting the original."""
        return Draft(**{name: copy(value) for name, value in vars(self).items()})

    def add_fault(self, place: Place, path: str, description: str) -> None:
        """Records an input error in the field at a path, and notes that it could not be read.

        Raises InvalidInputError once there are too many faults to go on.
        """
        self.faults.append(place.fault(path, description))
        self.unread.add(path)
        if len(self.faults) == _MOST_FAULTS:
            self.faults.append(Fault("", f"Stopped after {_MOST_FAULTS} faults. Mend these first."))
            self.raise_faults()

    def add_path_fault(self, place: Place, path: str, error: PathError) -> None:
        """Records an input error for a dotted path that matches no field of the scenario.

        The field that was probably meant, if any, is noted as one that could not be read.
        """
        self.add_fault(place, error.path or path, str(error))
        if error.meant:
            self.unread.add(error.meant)

    def forget(self, path: str, has_parts: bool) -> None:
        """Drops the recorded file position, warnings and errors of a field about to be replaced.

        With `has_parts`, the positions and warnings of the fields inside it are dropped too.
        """
        for at in [each for each in self.sources if is_within(each, path)] if has_parts else [path]:
            if (source := self.sources.pop(at, None)) and source.doubt in self.warnings:
                self.warnings.remove(source.doubt)
        if any(is_within(fault.field, path) for fault in self.faults):
            self.faults = [fault for fault in self.faults if not is_within(fault.field, path)]
            self.unread = {each for each in self.unread if not is_within(each, path)}

    def move(self, of_list: str, steps: Mapping[str, str]) -> None:
        """Updates the recorded paths of a list's entries, after they are renamed or renumbered.

        `steps` maps each entry's old step in a path, which is its name or index, to its new one.
        """
        if any(old != new for old, new in steps.items()):
            self.sources = {moved(at, of_list, steps): each for at, each in self.sources.items()}
            self.faults = [replace(f, field=moved(f.field, of_list, steps)) for f in self.faults]
            self.unread = {moved(at, of_list, steps) for at in self.unread}

    def raise_faults(self) -> None:
        """Raises InvalidInputError with all the draft's faults, if it has any."""
        if faults := self.all_faults:
            raise InvalidInputError(faults)

    def locate(self, path: str, description: str) -> Fault:
        """Returns a Fault for a field's path, with the file and line where the field was written.

        If the field was not written, the place is that of the nearest entry around it that was.
        """
        around = (self.sources[at].place for at in _enclosing(path) if at in self.sources)
        place = Place() if path.startswith(("options", "start", "keep")) else next(around, Place())
        return place.fault(path, description)

    def with_server_faults(self, found: Iterable[Fault]) -> InvalidInputError:
        """Returns one error that has both the draft's faults and those that the server found.

        A fault that the server finds only because a field could not be read is left out.
        """
        faults = self.all_faults
        unread = self.unread | {fault.field for fault in faults[len(self.faults) :]}
        is_calendar_unread = any(path.startswith("calendar") for path in unread)
        fresh = [
            self.locate(_ARGUMENTS.get(fault.field, fault.field), fault.description)
            for fault in found
            if unread.isdisjoint(_enclosing(fault.field))
            and not (is_calendar_unread and "calendar" in f"{fault.field} {fault.description}")
        ]
        return InvalidInputError(
            sorted([*faults, *fresh], key=lambda f: ((f.file or "") if f.line else "", f.line or 0))
        )

    def _settled(self) -> tuple[Scenario, list[tuple[str, str]]]:
        converts = has_other_currency(self.sources, self.written.economics.currency)
        if not (self.has_dates or converts):
            return without_idle_figures(self.written, self.sources), []
        scenario = copy(self.written)
        of_dates = list(settle_dates(scenario)) if self.has_dates else []
        of_prices = list(convert_prices(scenario, self.sources)) if converts else []
        faults = of_prices if "calendar.start" in self.unread else of_dates + of_prices
        return without_idle_figures(scenario, self.sources), faults

    def _mismatches(self) -> Iterator[tuple[str, str]]:
        """Yields a field path and an error message for each unit that conflicts with the scenario.

        An example is a mass in kg given for crew, who are counted and not weighed.
        """
        if not any(each.is_weighed or each.span_days for each in self.sources.values()):
            return
        counted = {each.name for each in self.written.commodities if each.integer}
        counted.update(vehicle.name for vehicle in self.written.vehicles)
        for path, message, held, key in values_in(self.written):
            if not (source := self.sources.get(path)):
                continue
            item = key or getattr(message, "driver" if held.name == "rate" else "item", "")
            if source.is_weighed and item in counted:
                yield path, f"{quoted(item)} is counted, not weighed. Give a number with no unit."
            if source.span_days and source.span_days != span_days(message):
                yield (
                    join(path.rpartition(".")[0], SPAN_FIELDS[held.name]),
                    f"The {held.name} is given with a unit of time, which already sets this field. "
                    f"Set the {held.name} instead.",
                )


def _enclosing(path: str) -> list[str]:
    steps = path.split(".")
    return [".".join(steps[:length]) for length in range(len(steps), -1, -1)]
