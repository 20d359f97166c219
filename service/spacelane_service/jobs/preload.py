"""Imported before a worker is given its job, and on Linux before it is forked."""

import gc

from spacelane_service.jobs import explain, export, hedge, history, solve, verify

__all__ = ["explain", "export", "hedge", "history", "solve", "verify"]

# The collector would otherwise walk, and so copy, every page that a worker inherits.
gc.freeze()
