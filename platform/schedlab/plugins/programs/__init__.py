"""An external program as a solver: its command line, its processes, its answer and its version."""
