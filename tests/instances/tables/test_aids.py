"""The template, the dry run, and the reading options of a spec."""

import json
import subprocess
import sys

from harness import write
from schedlab.spec.instances import load_instances


def run(folder, *arguments):
    return subprocess.run([sys.executable, "-m", "schedlab", *arguments], cwd=folder, capture_output=True, text=True)


def test_the_template_is_read_as_it_stands_and_never_overwritten(tmp_path):
    assert [run(tmp_path, "init", "--table").returncode for _ in range(2)] == [0, 2]
    shown = json.loads(run(tmp_path, "solve", "jobs.xlsx", "--start", "2026-03-02 08:00", "--dry-run", "--json").stdout)
    assert (shown["problem"], shown["unit"], "schedule" in shown) == ("tardiness", "hours", False)
    assert shown["first_jobs"][0] == {"job": "Valve A", "processing": 1.5, "due": "2026-03-02 11:00:00", "weight": 3}
    assert shown["first_changeovers"][1] == [None, 0.5, 0, 0.75]


def test_a_spec_takes_the_options_of_the_command_line(tmp_path):
    write(tmp_path, "bare.txt", "2\n4 1\n3 2\n")
    entry = {"file": "bare.txt", "layout": "n; p w", "columns": {"due": 5}, "machines": 2}
    (subject,) = load_instances([entry], tmp_path)
    instance = subject.named.instance
    assert (instance.machines, instance.due.tolist(), instance.weight.tolist()) == (2, [5, 5], [1, 2])
