"""One machine with no dates to keep is a travelling-salesman problem."""
