"""The solvers for customer orders, each as "module:attribute" within this package."""

SOLVERS = {
    "auto": "auto.solver:AUTO",
    "edd": "rules:EDD",
    "omdd": "rules:OMDD",
    "omdd-s": "rules:OMDD_S",
    "fp": "rules:FP",
    "mfp": "mips:MFP",
    "milp": "mips:MILP",
}
