"""Builds the mixed-integer program, with one named function for each rule of the model."""
