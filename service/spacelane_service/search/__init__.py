"""The design search: finds the best plan on the true sizing curves, and proves it."""
