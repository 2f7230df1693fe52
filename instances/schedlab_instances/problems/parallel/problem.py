"""The parallel-machine problem."""

from schedlab_instances.problems.declaration import Problem
from schedlab_instances.problems.parallel.generator import OPTIONS, generate
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.objective_text import with_options
from schedlab_instances.problems.parallel.pessoa import PESSOA
from schedlab_instances.problems.parallel.table.rules import RULES
from schedlab_instances.problems.parallel.tsplib import TSPLIB
from schedlab_instances.problems.parallel.vallada import VALLADA

PARALLEL = Problem(ParallelInstance, (VALLADA, PESSOA, TSPLIB), OPTIONS, generate, RULES, with_options)
