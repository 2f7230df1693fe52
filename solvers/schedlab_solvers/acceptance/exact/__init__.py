"""`exact`: our own exact method. Read `solver`, then `proof`."""
