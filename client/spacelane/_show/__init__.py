"""Plans as text and tables."""
