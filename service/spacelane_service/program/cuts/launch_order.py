"""Launches of one launcher at one departure can swap loads, so only one order is searched."""

from collections.abc import Mapping
from itertools import pairwise

from spacelane_service.campaign.model import Campaign
from spacelane_service.program.builder import Builder
from spacelane_service.program.labels import POOLED
from spacelane_service.program.linear import Linear, weighted
from spacelane_service.program.part import Part
from spacelane_service.program.stack import Stack


def rank_weights(campaign: Campaign) -> Mapping[str, int]:
    """A launch's rank is the weighted sum of what is counted on it. The highest goes first."""
    counted = sorted(filter(campaign.is_counted, campaign.items))
    return {name: len(counted) - place for place, name in enumerate(counted)}


def add_launch_order(builder: Builder, part: Part) -> None:
    weights = rank_weights(part.problem.campaign)

    def rank(stack: Stack) -> Linear:
        return weighted((amount, weights.get(name, 0)) for name, amount in stack.amounts.items())

    for first, second in pairwise(part.stacks):
        if second.role.ordinal not in (POOLED, 0):
            builder.at_most(second.label("in_turn"), first.arcs, second.launches, first.launches)
            builder.at_most(second.label("in_order"), first.arcs, rank(second), rank(first))
