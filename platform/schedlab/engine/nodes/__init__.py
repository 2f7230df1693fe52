"""Ray nodes that live as long as their driver: on this machine, over SSH, or in a Slurm job.

Each is the same program, `engine/ray_node.py`, held by a pipe to its standard input. It takes down all that it
started when that pipe closes, so a driver leaves nothing behind however it ends. Nothing here imports Ray.
"""
