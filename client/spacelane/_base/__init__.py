"""Holds what every other layer uses: input errors, safe file handling and message conversion."""
