"""The solvers for parallel machines, each as "module:attribute" within this package."""

SOLVERS: dict[str, str] = {}
