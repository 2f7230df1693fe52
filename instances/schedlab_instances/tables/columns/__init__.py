"""Step 3: each column gets a meaning, is found harmless, or is refused."""
