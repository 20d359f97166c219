"""Imports SpaceNet scenarios and databases."""
