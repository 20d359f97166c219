"""Breaks the symmetry between one launcher's launches at a departure, which could swap loads."""

from collections.abc import Mapping
from itertools import pairwise

from spacelane_service.campaign.model import Campaign
from spacelane_service.program.builder import Builder
from spacelane_service.program.labels import POOLED
from spacelane_service.program.linear import Linear, weighted
from spacelane_service.program.part import Part
from spacelane_service.program.stack import Stack


def rank_weights(campaign: Campaign) -> Mapping[str, int]:
    """Returns a weight for each whole-number item, used to sort interchangeable launches.

    A launch's rank is the weighted sum of such items aboard. The highest rank goes first.
    """
    counted = sorted(filter(campaign.is_counted, campaign.items))
    return {name: len(counted) - place for place, name in enumerate(counted)}


def add_launch_order(builder: Builder, part: Part) -> None:
    """Adds rows that sort interchangeable launches by their loads, to break the symmetry.

    They apply to one launcher's separately modelled launches at each departure.
    """
    weights = rank_weights(part.problem.campaign)

    def rank(stack: Stack) -> Linear:
        return weighted((amount, weights.get(name, 0)) for name, amount in stack.amounts.items())

    for first, second in pairwise(part.stacks):
        if second.role.ordinal not in (POOLED, 0):
            builder.at_most(second.label("in_turn"), first.arcs, second.launches, first.launches)
            builder.at_most(second.label("in_order"), first.arcs, rank(second), rank(first))
