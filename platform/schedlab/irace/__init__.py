"""irace's files, read as its user guide describes them and translated into a spec."""
