"""From a planner's table and options to an instance."""
