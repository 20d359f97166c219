"""The rocket equation, rates and sizing curves: pure functions."""
