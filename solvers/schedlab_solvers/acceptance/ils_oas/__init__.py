"""`ils-oas`: the iterated local search of Teixeira, Kramer and Subramanian."""
