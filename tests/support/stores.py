"""Stores filled without Ray, with objectives that a test chooses."""

import pyarrow as pa

from schedlab import Parameter, generate
from schedlab.plugins.source import BuiltIn
from schedlab.runs.execution import Attempt
from schedlab.runs.rows import Finished, to_batch
from schedlab.runs.run import Configuration, Subject
from schedlab.store.experiment import Experiment
from schedlab.sweep.plan import Plan
from schedlab_instances.catalogue.reference_tables import Reference
from schedlab_instances.model.checker import schedule_of
from schedlab_solvers.solver import Outcome, Solver


def fill(
    folder, table, problem="tardiness", references=(), time_limit=None, version="1", program=None, swept=None, **columns
):
    """`table[solver][instance]` lists objectives by seed: None fails, and a short list leaves runs missing.

    `program` stands for a command, which is part of a run's identity. With `swept`, the table's rows are
    the values of that parameter of one solver.
    """
    count, seeds = max(map(len, table.values())), max(len(cell) for row in table.values() for cell in row)
    subjects = [Subject.of(generate(problem, 4 + index % 2, seed=index)) for index in range(count)]
    known = {
        subject.named.name: value if isinstance(value, Reference) else Reference(value)
        for subject, value in zip(subjects, references, strict=False)
    }
    configurations, finished = [], []
    for name, row in table.items():
        parameters = (Parameter(swept, "choice", name, choices=tuple(table)),) if swept else ()
        solver = Solver(problem, "swept" if swept else name, "", print, parameters)
        configurations.append(Configuration.of(BuiltIn(problem, solver.name, program), solver, {}, time_limit))
        for subject, cell in zip(subjects, row, strict=False):
            schedule = schedule_of(subject.named.instance, range(subject.named.instance.n))
            for seed, objective in enumerate(cell, 1):
                outcome = None if objective is None else Outcome(schedule, objective, trace=[(seed, objective)])
                attempt = Attempt(outcome, None if outcome else "it broke", seed, seed)
                finished.append(Finished.now(configurations[-1].run(subject, seed), attempt, version))
    rows = pa.Table.from_batches([to_batch(finished)])
    for name, value in columns.items():
        rows = rows.set_column(rows.column_names.index(name), name, pa.array([value] * len(rows)))
    experiment = Experiment(folder)
    with experiment.writing():
        Plan(subjects, configurations, range(1, seeds + 1), known).manifest.save(folder)
        experiment.parts.add(rows)
    return experiment
