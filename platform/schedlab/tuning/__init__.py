"""Tuning a solver's parameters, and testing the winner on held-out instances."""
