"""Adds the variables that choose the start day of each repeat of a mission."""

from collections.abc import Mapping
from typing import NamedTuple

from spacelane_service.campaign.model import Start
from spacelane_service.network.graph import Network
from spacelane_service.program.builder import ONCE, Builder, Kind
from spacelane_service.program.labels import Label


class Schedule(NamedTuple):
    """The binary columns that choose each mission repeat's start day, or skip the repeat."""

    starts: Mapping[Start, int]  # the column that is 1 if it is chosen
    skips: Mapping[tuple[str, int], int]  # likewise, for each repeat that may be skipped


def add_schedule(builder: Builder, network: Network) -> Schedule:
    """Adds a binary column for each possible mission start and skip, and returns the columns."""
    starts: dict[Start, int] = {}
    skips = {}
    for key, own in network.mission_repeats.items():
        columns = builder.columns(Kind.COUNT, Label("start", *key), [f"d{s.day}" for s in own], 1)
        starts.update(zip(own, columns.tolist(), strict=True))
        if network.ways[key].may_skip:
            skips[key] = int(builder.columns(Kind.COUNT, Label("skipped", *key), ONCE, 1)[0])
    return Schedule(starts, skips)
