"""Our exact method for small due-windows instances, with which `auto` proves its schedule optimal."""
