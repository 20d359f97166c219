"""Adds cuts: extra rows that shorten the search and keep every plan, or an equally good one."""
