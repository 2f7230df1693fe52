"""Our simulated annealing, which finds the schedules for `auto`, `exact` and `lagrangian-bb`."""
