"""`milp` and `atif`: the two mixed-integer models of the papers."""
