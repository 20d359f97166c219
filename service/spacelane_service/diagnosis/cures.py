"""Finds the mildest change of each kind that gives an infeasible scenario a plan."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from spacelane._common.overrides import assignment
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.diagnosis import amounts, hardware, missions, paths
from spacelane_service.diagnosis.changes import Change, Ladder, Trouble
from spacelane_service.diagnosis.raises import Raised, Raises
from spacelane_service.diagnosis.trials import Trials

_OF_EASINGS = (
    pb.CURE_KIND_LAUNCHER,
    pb.CURE_KIND_LIFE,
    pb.CURE_KIND_RENDEZVOUS,
    pb.CURE_KIND_PRICES,
)
_KINDS: Sequence[tuple[pb.CureKind.ValueType, Callable[[Trouble], Iterable[Ladder]]]] = (
    (pb.CURE_KIND_MISSION, missions.later_starts),
    (pb.CURE_KIND_LINK, missions.looser_links),
    (pb.CURE_KIND_LAUNCHER, hardware.earlier_launchers),
    (pb.CURE_KIND_LAUNCHER, hardware.more_launches),
    (pb.CURE_KIND_LIFE, hardware.longer_lives),
    *((kind, partial(hardware.eased_rules, kind=kind)) for kind in _OF_EASINGS),
    (pb.CURE_KIND_ACCESS, hardware.more_access),
    (pb.CURE_KIND_ROUTE, paths.more_routes),
    (pb.CURE_KIND_SUPPLY, amounts.more_commodities),
    (pb.CURE_KIND_VEHICLES, amounts.more_vehicles),
    (pb.CURE_KIND_WINDOW, paths.more_windows),
    (pb.CURE_KIND_TANK, amounts.larger_tanks),
    (pb.CURE_KIND_PAYLOAD, amounts.larger_payloads),
    (pb.CURE_KIND_REFUELLING, hardware.more_refuelling),
    (pb.CURE_KIND_STORAGE, paths.more_storage),
    (pb.CURE_KIND_SWEEPS, paths.more_sweeps),
    (pb.CURE_KIND_DEMAND, paths.later_demands),
    (pb.CURE_KIND_DEMAND, amounts.smaller_demands),
)
# These kinds of change are tried together. Those listed first are the first to be dropped.
_TOGETHER = (
    amounts.more_vehicles,
    amounts.more_commodities,
    amounts.larger_payloads,
    amounts.larger_tanks,
    hardware.more_launches,
    hardware.earlier_launchers,
    missions.later_starts,
)
_MOST_LADDERS = 40
_OTHER_KIND_S = 1.0


class Found(NamedTuple):
    """A cure (changes shown to make a scenario feasible), with its size and the causes it shows."""

    cure: pb.Cure
    causes: list[str]
    size: float  # the sum of the sizes of its changes


def solved_cure(raised: Raised | None, trials: Trials) -> Found | None:
    """Returns some parameter increases as a Found cure, if a solve confirms they allow a plan.

    It returns None otherwise, or if `raised` is None.
    """
    if not (raised and trials.works(raised.changes, raised.plan)):
        return None
    kind, *others = raised.kinds
    return _found(pb.CURE_KIND_SEVERAL if others else kind, raised.changes)


def find_cures(
    trouble: Trouble, trials: Trials, raises: Raises, least: Raised | None
) -> Iterator[Found]:
    """Yields the mildest change of each kind that is shown to give the scenario a plan.

    `least` is the result of raising all kinds of parameter together. If it is None, that has
    failed, so no single kind of parameter is raised either.
    """
    kinds = set()
    for kind, candidates in _KINDS:
        if found := find_cure(kind, candidates(trouble), trials):
            kinds.add(kind)
            yield found
    if least:
        for kind in (kind for kind in raises.kinds if {kind} != least.kinds and trials.has_time):
            if found := solved_cure(raises.least([kind], _OTHER_KIND_S), trials):
                yield found
    elif kinds <= {pb.CURE_KIND_DEMAND}:
        ladders = [ladder for candidates in _TOGETHER for ladder in candidates(trouble)]
        together = find_cure(pb.CURE_KIND_SEVERAL, ladders, trials)
        skips = missions.skipped_missions(trouble)
        if found := together or find_cure(pb.CURE_KIND_MISSION, skips, trials):
            yield found


def find_cure(
    kind: pb.CureKind.ValueType, ladders: Iterable[Ladder], trials: Trials
) -> Found | None:
    """Returns a mild set of changes that makes a scenario feasible, or None if none is found.

    Each of `ladders` lists alternative changes to one field, the mildest first. It also returns
    None if time runs out.
    """
    changes = _mildest(list(filter(None, ladders))[:_MOST_LADDERS], trials.works)
    # Once time has run out, no change seems small enough, and what is left is the most generous.
    return _found(kind, changes) if changes and trials.has_time else None


def _found(kind: pb.CureKind.ValueType, changes: Sequence[Change]) -> Found:
    words = ", and ".join(change.words for change in changes)
    cure = pb.Cure(
        kind=kind,
        description=f"{words[0].upper()}{words[1:]}.",
        overrides=[assignment(change.path, change.value) for change in changes],
    )
    return Found(
        cure,
        [change.cause for change in changes if change.cause],
        sum(change.size for change in changes),
    )


def _mildest(ladders: Sequence[Ladder], works: Callable[[Sequence[Change]], bool]) -> list[Change]:
    """Returns a mild set of changes that works, at most one from each list, or [] if none does.

    It makes every change at its most generous, drops those not needed, and then eases the rest.
    """
    chosen = {index: ladder[-1] for index, ladder in enumerate(ladders)}
    if not chosen or not works(list(chosen.values())):
        return []
    for index in list(chosen):
        others = {at: change for at, change in chosen.items() if at != index}
        if others and works(list(others.values())):
            chosen = others
    for index in chosen:
        low, high = 0, len(ladders[index]) - 1
        while low < high:
            rung = ladders[index][middle := (low + high) // 2]
            if works(list({**chosen, index: rung}.values())):
                chosen[index], high = rung, middle
            else:
                low = middle + 1
    return list(chosen.values())
