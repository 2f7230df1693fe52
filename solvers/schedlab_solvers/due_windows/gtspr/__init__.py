"""GTSPR, after Penna, Souza, Gonçalves and Ochi. Section and figure numbers are those of their paper."""
