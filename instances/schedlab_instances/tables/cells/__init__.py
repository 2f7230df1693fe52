"""Step 1: a file of any kind becomes sheets of cells."""
