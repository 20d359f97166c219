"""Builds reports, each of which is a single HTML (web page) file that works offline."""
