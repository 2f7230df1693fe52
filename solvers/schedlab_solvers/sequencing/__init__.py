"""The search that `auto` runs on every problem whose solution is one sequence of all jobs.

`strategy` is the way in. It gives a short sequence to a population (`evolution`), and a long one to `windows`
after a start from `relaxation`. Both rest on `iterated_search` and its `descent`. A problem takes part by
implementing `problem` in Python and `priced` in kernels.
"""
