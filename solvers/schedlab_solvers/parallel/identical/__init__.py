"""Identical machines with no setups and no waiting, where a plan is just a list of jobs."""
