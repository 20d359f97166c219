"""The mixed-integer program: one named function for each rule of the model."""
