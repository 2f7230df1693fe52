"""Lagrangian bounds on a network of (job, completion time) nodes, for the exact methods of any one-machine problem."""
