"""What any problem is: its arrays, rules, limits, units and schedules. This layer imports no other."""
