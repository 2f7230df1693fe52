"""The least makespan with no dates to keep: only the load of each machine counts."""
