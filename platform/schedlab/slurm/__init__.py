"""Sweeps and tunings as Slurm jobs. The Ray cluster inside a job is `engine/nodes/allocation.py`."""
