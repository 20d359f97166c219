"""Builds a scenario's program and solves it, in the one way that all the service's jobs use."""
