"""Runs a study from start to end: checks every case, then solves the cases that are missing."""

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from tempfile import TemporaryDirectory
from typing import Any

from spacelane._base.errors import Fault, invalid
from spacelane._base.files import FilePath
from spacelane._base.messages import to_data
from spacelane._base.progress import progress_bar
from spacelane._input.draft import Draft
from spacelane._input.options import Options, read_options
from spacelane._plan import Plan
from spacelane._sdk.client import Client
from spacelane._sdk.keeping import Earlier
from spacelane._study.cases import Case, Request, Variation, identity, request_of
from spacelane._study.checking import checked_cases
from spacelane._study.folder import Folder
from spacelane._study.neighbours import Neighbours
from spacelane._study.runner import Runner


@dataclass(frozen=True, kw_only=True)
class Study:
    """A sweep or a comparison: a base scenario, the variations to solve, and how to run them."""

    kind: str  # sweep or compare
    base: Draft
    options: Options
    variations: Sequence[Variation]
    details: Mapping[str, object] = field(default_factory=dict)  # to keep in sweep.json
    earlier: Earlier = field(default_factory=Earlier)
    shard: tuple[int, int] = (0, 1)
    jobs: int | None = None
    shows_progress: bool = False
    on_warning: Callable[[Fault], object] = lambda warning: None

    def run(self, client: Client, folder: Folder) -> list[Case]:
        """Validates every case, solves those with no saved result, and returns the cases.

        If the study is split into shards, only this shard's cases are solved and returned.
        """
        index, count = self.shard
        if not 0 <= index < count:
            raise invalid("shard", f"There is no shard {index} of {count}. They count from 0.")
        check_jobs(self.jobs)
        cases = checked_cases(client, self._request, self.variations, self.on_warning)
        about = described(self.kind, self.base, self.options) | dict(self.details)
        asked = repr([about["id"], [(case.id, case.label) for case in cases]])
        shared_by = hashlib.sha256(asked.encode()).hexdigest()[:20]
        with folder.claimed(about, shared_by), folder.merging():
            folder.list_cases(about, cases)
            return self._solve_shard(client, folder, cases)

    def _solve_shard(self, client: Client, folder: Folder, cases: Sequence[Case]) -> list[Case]:
        index, count = self.shard
        own = list({case.id: case for case in cases}.values())[index::count]
        done, missing = list[Case](), list[Case]()
        for case in own:
            (done if folder.is_done(case.id) else missing).append(case)

        solves, threads = client._connection.capacity()
        jobs = max(min(self.jobs or solves, len(missing)), 1)
        # A case gets more than one core only if there are too few cases to go round.
        threads = max(min(solves // max(count * len(missing), 1), threads), 1)
        neighbours = Neighbours(folder, done)

        def start_of(case: Case) -> Plan | None:
            is_warm = self.kind == "sweep"  # Warm starts would skew a comparison's times.
            return self.earlier.plan or (neighbours.plan_near(case) if is_warm else None)

        with progress_bar("cases", len(own), len(done), is_shown=self.shows_progress) as advance:

            def note(case: Case) -> None:
                neighbours.note(case)
                advance(1)

            runner = Runner(client, folder, lambda c: self._request(c.variation), note, start_of)
            runner.run(missing, jobs, threads)
        return own

    def _request(self, variation: Variation) -> Request:
        return request_of(self.base, self.options, variation, self.earlier)


def check_jobs(jobs: int | None) -> None:
    """Raises InvalidInputError if a number of parallel solves is given and is not 1 to 10,000."""
    if jobs is not None and not 0 < jobs <= 10_000:
        raise invalid("jobs", "Give a number from 1 to 10,000.")


def whole_time_s(options: Options) -> float:
    """Returns the time limit of a study whose solves all share it, or infinity if it has none."""
    given = read_options({"time_limit_s": options.get("time_limit_s")}, draft := Draft())
    draft.raise_faults()
    if given.HasField("time_limit_s") and not given.time_limit_s > 0:
        raise invalid("options.time_limit_s", "Give a number of seconds above 0.")
    return given.time_limit_s or math.inf


def described(kind: str, base: Draft, options: Options) -> dict[str, Any]:
    """Returns a study's kind, id, scenario and options as plain data, for its sweep.json."""
    return {
        "kind": kind,
        "id": identity(base, options),
        "scenario": to_data(base.scenario),
        "options": to_data(read_options(options, base.copy())),
    }


@contextmanager
def folder_for(out: FilePath | None) -> Iterator[Folder]:
    """Yields the study folder at `out`, or a temporary folder if `out` is None."""
    if out is not None:
        yield Folder(out)
        return
    with TemporaryDirectory(prefix="spacelane-") as scratch:
        yield Folder(scratch)
