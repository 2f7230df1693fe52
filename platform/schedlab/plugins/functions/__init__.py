"""A Python function as a solver: finding its code, calling it, and timing it fairly."""
