"""Works out the days on which departure windows are open."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from spacelane_service.campaign.model import Window


def window_days(windows: Iterable[Window], step_days: int, end_day: int) -> NDArray[np.int64]:
    """Returns the days before `end_day` on which any of the windows is open, in order.

    These are the opening days, and the multiples of `step_days` while a window stays open. The work
    grows only with the number of openings and steps, however much the windows overlap.
    """
    openings = [np.zeros(0, np.int64)]
    grid = np.arange(0)
    edges = np.zeros(1, np.int64)
    for window in set(windows):
        openings.append(firsts := as_array(window.opens.before(end_day)))
        if step_days and window.open_days:
            if not len(grid):
                grid = np.arange(0, end_day, step_days)
                edges = np.zeros(len(grid) + 1, np.int64)
            np.add.at(edges, -(-firsts // step_days), 1)
            np.add.at(
                edges, np.minimum((firsts + window.open_days) // step_days + 1, len(grid)), -1
            )
    return np.unique(np.concatenate([*openings, grid[np.cumsum(edges[:-1]) > 0]]))


def as_array(days: Sequence[int]) -> NDArray[np.int64]:
    """Returns some days as an array, without going through a long range one day at a time."""
    if isinstance(days, range):
        return np.arange(days.start, days.stop, days.step)
    return np.array(days, np.int64)
