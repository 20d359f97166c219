"""Reads scenarios as people write them."""
