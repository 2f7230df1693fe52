"""One proof, cut into tasks that any process can do, and that can be done again if that process is lost.

The `ledger` holds all that is known, and hands out `tasks`. A problem takes part through a `prover`.
"""
