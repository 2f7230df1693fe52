"""The solvers for weighted tardiness, each as "module:attribute" within this package."""

SOLVERS = {
    "auto": "auto.solver:AUTO",
    "exact": "exact.solver:EXACT",
    "ils-rvnd": "ils_rvnd.solver:ILS_RVND",
    "ils-rvnd-fast": "ils_rvnd.solver:ILS_RVND_FAST",
}
