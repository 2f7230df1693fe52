"""ILS-RVND and ILS-RVND-Fast, after Farias, Kramer and Subramanian. Section numbers are those of their paper."""
