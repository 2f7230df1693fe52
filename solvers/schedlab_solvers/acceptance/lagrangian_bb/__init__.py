"""`lagrangian-bb`: the branch and bound of Silva, Kramer, Subramanian and Pessoa."""
