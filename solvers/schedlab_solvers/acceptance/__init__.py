"""The solvers for order acceptance, each as "module:attribute" within this package."""

SOLVERS = {
    "auto": "auto:AUTO",
    "exact": "exact:EXACT",
    "ils-oas": "ils_oas:ILS_OAS",
    "milp": "milp:MILP",
    "atif": "atif:ATIF",
    "lagrangian-bb": "lagrangian_bb:LAGRANGIAN_BB",
}
