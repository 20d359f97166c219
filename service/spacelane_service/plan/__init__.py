"""Converts a solver's solution to a Plan message, and an earlier plan back to a solution."""
