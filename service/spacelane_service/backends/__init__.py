"""Puts the solvers (HiGHS, SCIP, GLOP and CP-SAT) behind one small interface."""
