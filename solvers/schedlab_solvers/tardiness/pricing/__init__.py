"""What a move would cost: exactly for one move, or as lower bounds for 16 at a time."""
