"""The solvers for order acceptance, each as "module:attribute" within this package."""

SOLVERS = {
    "auto": "auto:AUTO",
    "exact": "exact.solver:EXACT",
    "ils-oas": "ils_oas.solver:ILS_OAS",
    "milp": "mips.milp:MILP",
    "atif": "mips.atif:ATIF",
    "lagrangian-bb": "lagrangian_bb.solver:LAGRANGIAN_BB",
}
