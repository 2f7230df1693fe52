"""Elitist iterated racing: the tuner of `method = "racing"`."""
