"""Audits a plan by replaying it from its scenario and reporting each rule that it breaks.

The audit shares no code with the optimiser, so that the two cannot share a mistake.
"""
