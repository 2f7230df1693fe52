"""A program gets its instance and its parameters, and its failures are told."""

import sys

import pytest

from harness import write
from schedlab.runs.execution import attempt, request_for
from schedlab.runs.status import status_of
from schedlab.spec.loading import load_spec


def run_program(folder, source, arguments="", keys="grace = 600"):
    write(folder, "program.py", "import os, subprocess, sys, time\n" + source)
    spec = f"""
        instances = [{{ generate = "tardiness", n = 3 }}]
        time_limit = 0.5
        [[solver]]
        name = "program"
        command = ["{sys.executable}", "program.py", {arguments}]
        {keys}
    """
    loaded = load_spec(write(folder, "a.toml", spec))
    (configuration,) = loaded.blocks[0].swept()
    return attempt(configuration.solver, request_for(configuration.run(loaded.subjects[0], 7)), print)


def test_placeholders_arrive_as_single_arguments_without_a_shell(tmp_path):
    source = """
assert open(sys.argv[1]).read().startswith("Problem Instance")
assert sys.argv[3:] == ["--seed=7", "0.5", "3", "a; echo $HOME > x", "{braces}"], sys.argv
open(sys.argv[2], "w").write("2\\n0\\n1\\n")
"""
    arguments = '"{instance}", "{output}", "--seed={seed}", "{time_limit}", "{depth}", "{note}", "{{braces}}"'
    keys = 'grace = 600\nformat = "cicirello"\nfirst_job = 0\nparams = { depth = 3, note = "a; echo $HOME > x" }'
    result = run_program(tmp_path, source, arguments, keys)
    assert result.error is None
    assert result.outcome.schedule.job.tolist() == [2, 0, 1]


def test_a_bare_objective_is_unverified(tmp_path):
    outcome = run_program(tmp_path, "print('best: 12.5')", keys='grace = 600\nreturns = "objective"').outcome
    assert (outcome.objective, status_of(outcome)) == (12.5, "unverified")


@pytest.mark.parametrize(
    ("source", "cause", "output"),
    [
        ("print('x' * 10**7, 'last words'); sys.exit(3)", "exited with status 3", "last words"),
        ("print('oops', file=sys.stderr, flush=True); os.kill(os.getpid(), 11)", "signal 11", "oops"),
        ("print('no numbers')", "no usable sequence", "no numbers"),
        ("print(1, 1, 2)", "job 1 is scheduled twice", "1 1 2"),
    ],
)
def test_a_crash_or_garbage_fails_with_the_end_of_the_output(tmp_path, source, cause, output):
    error = run_program(tmp_path, source).error
    assert cause in error
    assert error.endswith(output)
    assert len(error) < 4000
