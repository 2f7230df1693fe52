"""Our own search for tardiness: what the search of `sequencing` needs to know of this problem."""
