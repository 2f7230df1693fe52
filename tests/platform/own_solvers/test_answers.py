"""A program's answer is read from where the spec says, and never guessed at."""

import json

import pytest

from harness import write
from own_solvers import DOWN, TARDINESS, UP, loaded, row_of, script
from schedlab import InputError

ACCEPTANCE = TARDINESS.replace("tardiness", "acceptance")
OBJECTIVE = 'returns = "objective"\n'
FIELDS = OBJECTIVE + 'fields = ["objective", "seconds"]'


def answered(folder, printed, keys=OBJECTIVE, head=TARDINESS):
    (folder / "printed").write_text(printed, encoding="utf-8")
    return row_of(folder, f'{head}[[solver]]\nname = "say"\ncommand = ["cat", "printed"]\n{keys}')


@pytest.mark.parametrize(
    ("printed", "objective"),
    [("1500", 1500), ("log\nbest: -5.5\n\n", -5.5), ("[1500]", 1500), ("inst7,1500\r\n", 1500), ("1e3", 1000)],
)
def test_the_last_word_is_the_objective(tmp_path, printed, objective):
    row = answered(tmp_path, printed)
    assert (row["objective"], row["status"], row["warnings"]) == (objective, "unverified", "")


@pytest.mark.parametrize(
    ("printed", "objective", "doubt"),
    [
        ("1500 0.02", 0.02, "several numbers"),
        ("a,7,1500", 1500, "several numbers"),
        ("1500\nfinished in 3", 3, "line above"),
    ],
)
def test_a_doubtful_last_word_counts_with_a_warning(tmp_path, printed, objective, doubt):
    row = answered(tmp_path, printed)
    assert row["objective"] == objective
    assert doubt in row["warnings"]


@pytest.mark.parametrize(
    "printed", ["best 1,234", "1234,5", "best=1,234,567.5", "1.234,5", "-1,5e3", "1\u202f234", "nan", "Inf", "", "ok"]
)
def test_a_split_number_or_none_fails(tmp_path, printed):
    assert "no usable objective" in answered(tmp_path, printed)["error"]


@pytest.mark.parametrize(
    ("printed", "seconds"), [("1500 0.02", 0.02), ("log\n1500 7 more", 7), ("1500\n0.5\n", 0.5), ("1500 0", 0)]
)
def test_fields_name_the_words(tmp_path, printed, seconds):
    row = answered(tmp_path, printed, FIELDS)
    assert (row["objective"], row["seconds"], row["warnings"]) == (1500, seconds, "")


def test_later_fields_may_be_absent_but_not_the_objective(tmp_path):
    assert answered(tmp_path, "1500", FIELDS)["objective"] == 1500
    assert "no word number 2" in answered(tmp_path, "15", OBJECTIVE + 'fields = ["_", "objective"]')["error"]
    assert "'1,5' is not a number" in answered(tmp_path, "1,5 2", FIELDS)["error"]


def test_patterns_find_the_objective_metrics_and_improvements(tmp_path):
    printed = "nodes 7\nbest 90 at 0.1\nbest 95 at 0.2\n" + "noise\n" * 300_000 + "best 80 at 0.4\ndone in 3\n"
    row = answered(
        tmp_path, printed, OBJECTIVE + r"pattern = ['best (?P<objective>\S+) at (?P<at>\S+)', 'nodes (?P<nodes>\d+)']"
    )
    assert (row["objective"], row["metrics"], row["warnings"]) == (80, {"nodes": 7}, "")
    assert [tuple(point.values()) for point in row["trace"]] == [(0.1, 90), (0.4, 80)]


@pytest.mark.parametrize(
    ("pattern", "printed"),
    [(r"best (\d+)", "best 1,234"), (r"best (\d+)", "best 12.5"), (r"(\d+)$", "best -5"), (r"best (\S+)", "none")],
)
def test_a_pattern_that_catches_a_piece_or_nothing_fails(tmp_path, pattern, printed):
    assert "no usable objective" in answered(tmp_path, printed, f"{OBJECTIVE}pattern = '{pattern}'")["error"]


def test_a_pattern_finds_a_sequence_and_the_checker_has_the_last_word(tmp_path):
    keys = r"pattern = ['order: (?P<sequence>.*)', 'cost (?P<objective>\d+)']"
    honest = answered(tmp_path, f"cost {UP}\ncost {DOWN}\norder: 8 7 6 5 4 3 2 1\nbye", keys)
    assert ([point["objective"] for point in honest["trace"]], honest["warnings"]) == ([UP, DOWN], "")
    boastful = answered(tmp_path, "cost 1\norder: 8 7 6 5 4 3 2 1", keys)
    assert (boastful["objective"], [point["objective"] for point in boastful["trace"]]) == (DOWN, [DOWN])
    assert "another objective" in boastful["warnings"]


def test_sequences_found_by_a_pattern_are_scored_for_the_trace(tmp_path):
    printed = "0.1: 1 1\n0.2: 1 2 3 4 5 6 7 8\n0.3: 8 7 6 5 4 3 2 1\n"
    row = answered(tmp_path, printed, r"pattern = '(?P<at>\S+): (?P<sequence>.*)'")
    assert [tuple(point.values()) for point in row["trace"]] == [(0.2, UP), (0.3, DOWN)]


def test_where_jobs_are_optional_silence_and_counts_are_no_answers(tmp_path):
    def accepting(printed):
        return answered(tmp_path, printed, "", ACCEPTANCE)

    assert accepting("1 2 3 4 5 6 7 8\n")["objective"] == 24
    assert "it is empty" in accepting("")["error"]
    assert "seems to count" in accepting("1 2 3 4 5 6 7 8\n8\n")["error"]
    assert "a better one" in accepting("1 2 3 4 5 6 7 8\n3\n")["warnings"]
    assert (accepting("[]")["objective"], accepting("[]")["warnings"]) == (0, "")
    assert "blank" in accepting("\n")["warnings"]


@pytest.mark.parametrize(
    ("printed", "makespan"),
    [
        ("log\n1 2\n-\n3\n", 3),
        ("1 2\n\n3\n", 3),
        ("[[1, 2], [], [3]]", 3),
        ("[]\n[]\n[1,2,3]", 6),
        ("1 2 3\n\n\n", 6),
        ("1\n2\n3\n\n", 3),
        ("3 2 1\n", 3),  # dealt out
        ("1 2\n3\n", None),  # which machine is idle?
        ("[[1, 2], [3]]", None),
    ],
)
def test_parallel_machines_take_a_line_each(tmp_path, printed, makespan):
    write(tmp_path, "p.json", json.dumps({"problem": "parallel", "processing": [[1, 2, 3]] * 3}))
    row = answered(tmp_path, printed, "", 'instances = ["p.json"]\n')
    assert row["objective"] == makespan
    assert makespan or "3 lines, one for each machine" in row["error"]


def test_other_exit_statuses_can_be_accepted(tmp_path):
    script(tmp_path, "ten.sh", "echo 8 7 6 5 4 3 2 1; exit 10")
    spec = TARDINESS + '[[solver]]\nname = "ten"\ncommand = ["./ten.sh"]\n'
    assert "exited with status 10" in row_of(tmp_path, spec)["error"]
    assert row_of(tmp_path, spec + "exit_statuses = [0, 10]")["objective"] == DOWN


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("pattern = '('", "no regular expression"),
        ("pattern = 'best'", "must mark the value"),
        (OBJECTIVE + "fields = ['cost']", "exactly one 'objective'"),
        ("fields = ['objective']", "needs returns"),
        ("switches = { a = '-a' }", "in none of params"),
        ("folder = 'nowhere'", "no such folder"),
    ],
)
def test_bad_keys_are_refused(tmp_path, keys, cause):
    with pytest.raises(InputError, match=cause):
        loaded(tmp_path, f'{TARDINESS}[[solver]]\nname = "say"\ncommand = ["echo"]\n{keys}')
