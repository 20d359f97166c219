"""Presents plans and other results as text and tables."""
