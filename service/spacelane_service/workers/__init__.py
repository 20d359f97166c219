"""Runs request checks and jobs, such as solves, in worker processes with limits on each.

Nothing in this package uses gRPC.
"""
