"""Many solves at once: sweeps and comparisons."""
