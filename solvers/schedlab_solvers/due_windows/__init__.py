"""The solvers for due windows, each as "module:attribute" within this package."""

SOLVERS = {
    "auto": "auto.solver:AUTO",
    "gtspr": "gtspr.solver:GTSPR",
}
