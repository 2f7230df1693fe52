"""A planner's table as an instance, in small steps: cells, shape, columns, values, changeovers, instance.

`reading.py` runs the steps. `vocabulary.toml` holds every word that they know, and `headers/` reads a header by it.
Whatever could change the plan is used, or refused with the option that settles it. A guess that matters gets a note.
"""
