"""One set of jobs in many layouts."""

import pytest

import schedlab
from planning import numbers, read, says, workbook
from schedlab import InputError

JOBS = [[4, 3, 2], [5, 6, 7], [1, 2, 3]]
HEADER = ["Job", "Duration", "Due", "Weight"]
ROWS = [["A", 4, 5, 1], ["B", 3, 6, 2], ["C", 2, 7, 3]]


def jobs_of(named):
    return numbers(named, "processing", "due", "weight")


@pytest.mark.parametrize(
    "text",
    [
        "| Job | Duration | Due | Weight |\n|---|---:|---:|---:|\n| A | 4 | 5 | 1 |\n"
        "| B | 3 | 6 | 2 |\n| C | 2 | 7 | 3 |\n",
        "Job   Processing time   Due date   Weight\nA     4                 5          1\n"
        "B     3   6   2\nC     2   7   3\n",
        "Job\t\tDuration\tDue\tWeight\nA\t\t4\t\t5\t1\nB\t3\t\t6\t2\nC\t\t2\t\t7\t\t3\n",
        "Plan for week 11, line 2\n\njob p d w\nA 4 5 1\nB 3 6 2\nC 2 7 3\n",
        "Job,Duration,Due,Weight\n,h,h,\nA,4,5,1\nB,3,6,2\nC,2,7,3\n",
        "Job,Duration,Due,Weight\nA,4,5,1\nB,3,6,2\nSubtotal,7,,\nC,2,7,3\nGrand total,9,,6\n\n"
        "Printed by the plant office\n",
        "Job,Duration,Due,Weight\nA,4,5,1\n\nWeek 12\nB,3,6,2\n# a comment\nC,2,7,3\n,9,18,6\n",
        "Job,Duration,Due,Weight\nA,4,5,1\n\nHoliday orders\nB,3,6,2\nC,2,7,3\n",
        "Pedido;Duração;Prazo;Peso\nA;4;5;1\nB;3;6;2\nC;2;7;3\nSoma;9;;\n",
        "Job,Duration,Due,Weight\nA,4,5,1\nB,3,6,2\nJob,Duration,Due,Weight\nC,2,7,3\n",
        ",,\n,Job,Duration,,Due,Weight\n,A,4,,5,1\n,B,3,,6,2\n,C,2,,7,3\n",
        "Exercise 3\n,A,B,C\np_j,4,3,2\nd_j,5,6,7\nw_j,1,2,3\n",
        "jobs A B C\npj 4 3 2\ndj 5 6 7\nwj 1 2 3\n",
        "Job,Duration\nA,4\nB,3\nC,2\n\nJob,Due,Weight\nC,7,3\nA,5,1\nB,6,2\n",
        '[{"name": "A", "processingTime": 4, "dueDate": 5, "weight": 1}, {"name": "B", "processingTime": 3,'
        ' "dueDate": 6, "weight": 2}, {"name": "C", "processingTime": 2, "dueDate": 7, "weight": 3}]',
        '{"title": "x", "jobs": {"A": {"p": 4, "d": 5, "w": 1}, "B": {"p": 3, "d": 6, "w": 2}, '
        '"C": {"p": 2, "d": 7, "w": 3}}}',
        '{"A": {"p": 4, "d": 5, "w": 1}, "B": {"p": 3, "d": 6, "w": 2}, "C": {"p": 2, "d": 7, "w": 3}}',
        '{"id": "A", "p": 4, "d": 5, "w": 1}\n{"id": "B", "p": 3, "d": 6, "w": 2}\n'
        '{"id": "C", "p": 2, "d": 7, "w": 3}\n',
    ],
)
def test_the_layout_plays_no_part(tmp_path, text):
    named = read(tmp_path, text)
    assert (named.job_names, jobs_of(named)) == (("A", "B", "C"), JOBS)


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        ("n; p d w", "3\n4 5 1\n3 6 2\n2 7 3\n"),
        ("n _; id w _ p d", "# seed 7\n3 1\n0 1 9 4 5\n1 2 9 3 6\n2 3 9 2 7\n"),
        ("job p d w", "A,4,5,1\nB,3,6,2\nC,2,7,3\n"),
        ("n; w; p; d", "3\nWeights\n1 2\n3\nTimes\n4 3 2\nDates\n5 6 7\n"),
        ("n; p; d; w", "3 4 3 2 5 6 7 1 2 3"),
        ("processing; due; weight", "4;3;2\n5;6;7\n1;2;3\n"),
    ],
)
def test_bare_numbers_follow_the_stated_layout(tmp_path, layout, text):
    assert jobs_of(read(tmp_path, text, layout=layout)) == JOBS


@pytest.mark.parametrize(
    ("layout", "text", "initial"),
    [
        ("n; p d; s", "3\n4 5\n3 6\n2 7\n0 1 0\n5 0 5\n0 1 0\n", [0, 0, 0]),
        ("p d; s", "4 5\n3 6\n2 7\n1 2 3\n-1 1 0\n5 -1 5\n0 1 -1\n", [1, 2, 3]),
        ("n; s; p; d", "3\n0 1 2 3\n0 0 1 0\n0 5 0 5\n0 0 1 0\n4 3 2\n5 6 7\n", [1, 2, 3]),
        ("n _; p d f; s", "3 2\n4 5 0\n3 6 1\n2 7 0\n0 1\n5 0\n", [0, 0, 0]),
    ],
)
def test_a_layout_may_hold_a_matrix(tmp_path, layout, text, initial):
    named = read(tmp_path, text, layout=layout)
    assert numbers(named, "setup", "initial_setup") == [[[0, 1, 0], [5, 0, 5], [0, 1, 0]], initial]


def test_a_layout_may_hold_several_machines(tmp_path):
    named = read(tmp_path, "2 2\n1 2 9\n3 4 8\n0 5\n6 0\n0 7\n8 0\n", layout="n m; p*m d; s*m")
    assert numbers(named, "processing", "setup") == [[[1, 3], [2, 4]], [[[0, 5], [6, 0]], [[0, 7], [8, 0]]]]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("2\n4 3\n5 6\n1 2\n", {"layout": "n; p d w"}, "line 2: 2 values, but 'p d w' needs 3"),
        ("2\n4 5 1\n3 6 2\n", {"layout": "n; p; d; w"}, "line 2: 'd' would begin within this line"),
        ("1\n4 5\n3 6\n", {"layout": "n; p d"}, "line 3: '3' follows the end"),
        ("1\n4 5\n", {"layout": "n; p q"}, "unknown field 'q'"),
        ("Job,Duration,Due\nA,4,5\nB\nC,2,7\n", {}, "line 3, column 'Duration': the number is missing"),
        ("Job,Duration,Due\nA,4,5\nB,3,6\n,2,7\n", {}, "line 4: no job name"),
        ("Machines,3\n\nJob,Duration,Due\nA,4,5\n", {}, "line 1: 'Machines' would change the plan"),
        ('{"setup_time": 2, "jobs": [{"p": 4, "d": 5}]}', {}, "--column setup=2"),
        ('{"jobs": [{"id": 1, "p": 4, "d": 5}], "precedences": [[1, 2], [2, 3]]}', {}, "precedence"),
        ('{"jobs": [{"p": 4, "d": 5}, {"p": "four", "d": 5}]}', {}, "entry 2, key 'p': 'four' is not a number"),
        ("n = 3;\np = [4, 3, 2];\n", {}, "OPL or MiniZinc"),
        ("<jobs><job p='4'/></jobs>", {}, "XML"),
        ("jobs:\n  - id: A\n    p: 4\n", {}, "YAML"),
    ],
)
def test_an_unclear_layout_is_refused(tmp_path, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text, **options)


def test_a_benchmark_format_is_named_with_its_order(tmp_path):
    named = read(tmp_path, "2\n4 3\n5 6\n1 1\n0 1\n2 0\n")
    assert says(named, "read as rubin-gagne: n, processing times, due dates")


def test_a_sheet_can_be_chosen_and_the_choice_is_said(tmp_path):
    path = workbook(tmp_path / "plan.xlsx", March=[HEADER, *ROWS[:2]], April=[HEADER, *ROWS])
    assert says(schedlab.read(path), "only the jobs of sheet 'March' are scheduled, not those of 'April'")
    assert jobs_of(schedlab.read(path, sheet="April")) == JOBS
    with pytest.raises(InputError, match="did you mean 'April'"):
        schedlab.read(path, sheet="Aprill")


def test_other_sheets_complete_the_jobs_by_name_or_by_product(tmp_path):
    orders = [["Order", "Product", "Qty", "Due"], ["A", "bolt", 40, 5], ["B", "nut", 60, 6], ["C", "bolt", 20, 7]]
    products = [["Product", "Units per hour"], ["nut", 20], ["bolt", 10], ["pin", 5]]
    costs = [["Order", "Penalty"], ["C", 3], ["B", 2], ["A", 1]]
    assert (
        jobs_of(schedlab.read(workbook(tmp_path / "plan.xlsx", Products=products, Orders=orders, Fines=costs))) == JOBS
    )


def test_a_formula_whose_zero_is_a_placeholder_is_refused(tmp_path):
    import zipfile

    path = workbook(tmp_path / "plan.xlsx", Jobs=[HEADER, ["A", "=2+2", 5, 1]])
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "zero.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<v />", b"<v>0</v>").replace(b"<v/>", b"<v>0</v>"))
    with pytest.raises(InputError, match="saved without its value"):
        schedlab.read(tmp_path / "zero.xlsx")
