"""A study from start to end: check every case, then solve those that are missing."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from tempfile import TemporaryDirectory

from tqdm import tqdm

from spacelane._client import Client
from spacelane._errors import Fault, InvalidInputError, invalid
from spacelane._files import FilePath
from spacelane._input.draft import Draft
from spacelane._input.options import Options, read_options
from spacelane._input.overrides import value_at
from spacelane._json import to_data
from spacelane._study.cases import MODEL, Case, Variation, identity, request_of
from spacelane._study.folder import Folder
from spacelane._study.runner import Runner

_MOST_FAULTS = 50


@dataclass(frozen=True, kw_only=True)
class Study:
    kind: str  # sweep or compare
    base: Draft
    options: Options
    variations: Sequence[Variation]
    shard: tuple[int, int] = (0, 1)
    jobs: int | None = None
    shows_progress: bool = False
    on_warning: Callable[[Fault], object] = lambda warning: None

    def run(self, client: Client, folder: Folder) -> list[Case]:
        """The cases of this shard."""
        index, count = self.shard
        if not 0 <= index < count:
            raise invalid("shard", f"There is no shard {index} of {count}. They count from 0.")
        if self.jobs is not None and not 0 < self.jobs <= 10_000:
            raise invalid("jobs", "Give a number from 1 to 10,000.")
        cases = self._checked_cases(client)
        about = {
            "kind": self.kind,
            "id": identity(self.base, self.options),
            "scenario": to_data(self.base.scenario),
            "options": to_data(read_options(self.options, Draft())),
        }
        folder.begin(about, cases)
        own = list({case.id: case for case in cases}.values())[index::count]
        done, missing = list[Case](), list[Case]()
        for case in own:
            (done if folder.is_done(case.id) else missing).append(case)

        solves, threads = client._connection.capacity()
        jobs = max(min(self.jobs or solves, len(missing)), 1)
        # A case gets more than one core only if there are too few cases to go round.
        threads = max(min(solves // max(count * len(missing), 1), threads), 1)
        with _bar(len(own), len(done), self.shows_progress) as advance:
            Runner(
                client,
                folder,
                lambda case: request_of(self.base, self.options, case.variation),
                advance,
                warm_starts=self.kind == "sweep",  # They would skew a comparison's times.
            ).run(missing, done, jobs, threads)
        return own

    def _checked_cases(self, client: Client) -> list[Case]:
        if not self.variations:
            raise invalid("", "There are no cases. Give values to vary, or a table of cases.")
        cases, faults, warned = [], dict[Fault, list[str]](), set[tuple[str, str]]()
        paths = dict.fromkeys(
            o.path for v in self.variations for o in v.overrides if o.path != MODEL
        )
        for number, variation in enumerate(self.variations, 1):
            label = variation.label or str(number)
            draft, options, values = request_of(self.base, self.options, variation)
            try:
                for warning in client.validate(draft, **options).warnings:
                    if (kind := (warning.field, warning.description[-20:])) not in warned:
                        warned.add(kind)
                        self.on_warning(warning)
            except InvalidInputError as error:
                for fault in error.faults:
                    faults.setdefault(fault, []).append(label)
                if len(faults) >= _MOST_FAULTS:
                    break
            for path in (p for p in paths if all(o.path != p for o in variation.overrides)):
                if (value := value_at(draft.scenario, path)) is not None:
                    values[path] = value
            cases.append(Case(label, variation, values, identity(draft, options)))
        if faults:
            raise InvalidInputError(
                fault if len(labels) == len(cases) else _in_cases(fault, labels)
                for fault, labels in faults.items()
            )
        return cases


@contextmanager
def folder_for(out: FilePath | None) -> Iterator[Folder]:
    if out is not None:
        yield Folder(out)
        return
    with TemporaryDirectory(prefix="spacelane-") as scratch:
        yield Folder(scratch)


def _in_cases(fault: Fault, labels: Sequence[str]) -> Fault:
    more = f" and {len(labels) - 1} more" if len(labels) > 1 else ""
    return replace(fault, description=f"{fault.description} (In case {labels[0]}{more}.)")


@contextmanager
def _bar(total: int, done: int, is_shown: bool) -> Iterator[Callable[[], object]]:
    counting = threading.Lock()
    every_s = 0.2 if is_shown and sys.stderr.isatty() else 10
    with tqdm(
        total=total,
        initial=done,
        unit="case",
        smoothing=0,
        mininterval=every_s,
        disable=not is_shown,
    ) as bar:

        def advance() -> None:
            with counting:
                bar.update()

        yield advance
