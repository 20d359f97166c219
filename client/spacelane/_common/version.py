"""Holds the version number of this release of Spacelane."""

__version__ = "0.4.0"
