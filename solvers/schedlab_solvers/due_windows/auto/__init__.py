"""Our own search for due windows: what the search of `sequencing` needs to know of this problem."""
