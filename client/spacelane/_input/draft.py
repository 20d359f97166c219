"""A scenario as it was read: with its faults, and the place where each field was written."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field

from spacelane._base.errors import Fault, InvalidInputError
from spacelane._common.overrides import PathError
from spacelane._input.dates import settle_dates
from spacelane._input.prices import label_fault
from spacelane._input.tree import Place
from spacelane.v1.scenario_pb2 import Scenario

_MOST_FAULTS = 200


@dataclass
class Draft:
    written: Scenario = field(default_factory=Scenario)  # with dates where they were written
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    places: dict[str, Place] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)  # paths that a fault has left empty
    currencies: dict[str, str] = field(default_factory=dict)  # prices' labels, by path
    timed_rates: set[str] = field(default_factory=set)  # paths of those like 5 kg/yr
    has_dates: bool = False

    @property
    def scenario(self) -> Scenario:
        return self._settled()[0]

    @property
    def all_faults(self) -> list[Fault]:
        """Those of dates and prices too, which a later override may yet mend or cause."""
        currency = self.written.economics.currency
        labels = ((path, label_fault(label, currency)) for path, label in self.currencies.items())
        late = [*self._settled()[1], *labels]
        if "calendar.start" in self.unread:
            late = [(path, text) for path, text in late if path in self.currencies]
        return [
            *self.faults,
            *(self.locate(path, text) for path, text in late[:_MOST_FAULTS] if text),
        ]

    def copy(self) -> "Draft":
        return Draft(**{name: copy(value) for name, value in vars(self).items()})

    def add_fault(self, place: Place, path: str, description: str) -> None:
        self.faults.append(place.fault(path, description))
        self.unread.add(path)
        if len(self.faults) == _MOST_FAULTS:
            self.faults.append(Fault("", f"Stopped after {_MOST_FAULTS} faults. Mend these first."))
            self.raise_faults()

    def add_path_fault(self, place: Place, path: str, error: PathError) -> None:
        self.add_fault(place, error.path or path, str(error))
        if error.meant:
            self.unread.add(error.meant)

    def raise_faults(self) -> None:
        if faults := self.all_faults:
            raise InvalidInputError(faults)

    def locate(self, path: str, description: str) -> Fault:
        """A fault at its field, or at the nearest thing around it that was written."""
        around = (self.places[at] for at in _enclosing(path) if at in self.places)
        place = Place() if path.startswith(("options", "start", "keep")) else next(around, Place())
        return place.fault(path, description)

    def with_server_faults(self, found: Iterable[Fault]) -> InvalidInputError:
        """One report, less what the server finds only because a field could not be read."""
        faults = self.all_faults
        unread = self.unread | {fault.field for fault in faults[len(self.faults) :]}
        is_calendar_unread = any(path.startswith("calendar") for path in unread)
        fresh = [
            self.locate(fault.field, fault.description)
            for fault in found
            if unread.isdisjoint(_enclosing(fault.field))
            and not (is_calendar_unread and "calendar" in f"{fault.field} {fault.description}")
        ]
        return InvalidInputError(
            sorted([*faults, *fresh], key=lambda f: ((f.file or "") if f.line else "", f.line or 0))
        )

    def _settled(self) -> tuple[Scenario, list[tuple[str, str]]]:
        if not self.has_dates:
            return self.written, []
        return (scenario := copy(self.written)), list(settle_dates(scenario))


def _enclosing(path: str) -> list[str]:
    steps = path.split(".")
    return [".".join(steps[:length]) for length in range(len(steps), -1, -1)]
