"""Step 4: cells become names, and exact numbers in one unit of time."""
