"""What the words of a header say, before any cell under it is looked at."""
