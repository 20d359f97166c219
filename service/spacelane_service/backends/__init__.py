"""The OR-Tools solvers, behind one small interface."""
