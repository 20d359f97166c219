"""Finds a program's assets, which are the indivisible things that a plan can buy or develop."""

import numpy as np

from spacelane_service.program.build import Program
from spacelane_service.program.milp import Numbers


def asset_columns(program: Program) -> list[Numbers]:
    """Returns an array of columns for each asset that a program can buy or develop.

    A counted item's array has all the columns that buy it. A development's has its one column.
    """
    bought: dict[tuple[int, str], list[int]] = {}
    for number, part in enumerate(program.parts):
        for trade in (each for each in part.purchases if part.campaign.is_counted(each.item)):
            bought.setdefault((number, trade.item), []).extend(trade.columns.tolist())
    return [np.array(own) for own in (*bought.values(), *([c] for c in program.developed.values()))]
