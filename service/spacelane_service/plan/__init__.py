"""From a solution to a Plan message."""
