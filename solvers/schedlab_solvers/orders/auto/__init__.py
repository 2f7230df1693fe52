"""Our own search for customer orders. The rules and the models beside this folder are those of the paper."""
