"""The solvers for parallel machines, each as "module:attribute" within this package."""

SOLVERS = {"auto": "auto:AUTO", "atcs": "atcs:ATCS"}
