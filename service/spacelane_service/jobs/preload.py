"""Imports the job modules, so that a worker has the solvers loaded before it is given a job.

On Linux this is imported once, in the process that the workers are forked from.
"""

import gc

from spacelane_service.jobs import explain, export, hedge, history, solve, trade, verify

__all__ = ["explain", "export", "hedge", "history", "solve", "trade", "verify"]

# The collector would otherwise walk, and so copy, every page that a worker inherits.
gc.freeze()
