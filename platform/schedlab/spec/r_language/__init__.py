"""The small part of R that irace's files use. It is parsed and interpreted here, never run as code."""
