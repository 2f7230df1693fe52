"""The search for any instance: simulated annealing over exchanges of blocks of jobs."""
