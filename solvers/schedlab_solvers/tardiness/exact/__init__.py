"""`exact`: our exact method for weighted tardiness. Read `solver`, then `proof`."""
