"""Step 2: a sheet becomes the tables that stand on it, each with its header and its rows."""
