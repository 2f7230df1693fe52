"""Step 6: the problem that the table poses builds its instance, by rules that the problem declares."""
