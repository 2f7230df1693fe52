"""What a finished tuning reports: the verdict, the winner, and which parameters matter."""
