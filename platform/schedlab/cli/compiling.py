"""`schedlab compile`: the kernels of the built-in solvers, ahead of their first use."""

from functools import partial
from typing import Annotated

from typer import Argument


def compile_solvers(
    problems: Annotated[list[str] | None, Argument(help="The problems to compile for. [default: all]")] = None,
) -> None:
    """Compile the built-in solvers now, so that no later run waits for it."""
    from schedlab.messages import say
    from schedlab_instances.generation import generate
    from schedlab_instances.problems import PROBLEMS
    from schedlab_solvers.compilation import kernel_cache, warm_up
    from schedlab_solvers.registry import find_solver, solver_names

    examples = {problem: generate(problem, n=5, seed=1, settings={}).instance for problem in problems or PROBLEMS}
    for problem, example in examples.items():
        for name in solver_names()[problem]:
            warm_up(find_solver(problem, name), example, partial(say, f"Compiling {name} for {problem}."))
    say(f"The solvers are ready. Their compiled code is in {kernel_cache()}")
