"""The keys of a spec, a file for each kind of table."""
