import random
from datetime import datetime, time

import pytest
from openpyxl import Workbook

from harness import write
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.model.errors import InputError
from schedlab_instances.reading import read_instance

JOBS = "Job,Processing Time,Due Date,Family\nA,3,5,red\nB,4,6,blue\nC,1,2,red\n"


def read(folder, jobs, setups=None, **options):
    setups = write(folder, "setups.csv", setups) if setups else None
    return read_instance(write(folder, "jobs.csv", jobs), ReadOptions(setups=setups, **options))


def workbook(path, **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("header", "problem"),
    [
        ("job_index,processing_time,tardiness_unit_time_cost,due_date", "tardiness"),
        ("j, P ,w,D", "tardiness"),
        ("order,p,due,revenue", "acceptance"),
        ("job,duration (h),window start,window end", "due-windows"),
        ("job,p,due,earliness weight", "due-windows"),
        ("order,p_saw,p_drill,due", "orders"),
        ("order,M1,M2,due", "orders"),
    ],
)
def test_the_problem_follows_from_the_columns(tmp_path, header, problem):
    assert read(tmp_path, f"{header}\nA,1,2,3\nB,2,3,4\n").instance.problem == problem


def test_notes_say_which_columns_were_used_and_others_can_be_mapped(tmp_path):
    named = read(
        tmp_path,
        "Lot,Hours,Ship by,Colour\nA,3,5,red\n",
        columns={"job": "Lot", "processing": "Hours", "Ship by": "due"},
    )
    assert named.notes[:2] == ("columns used: Lot (job), Hours (processing), Ship by (due)", "columns ignored: Colour")
    assert (named.job_names, named.instance.due.tolist()) == (("A",), [5])


@pytest.mark.parametrize(
    "setups",
    [
        ",C,A,B\nB,7,7,\nA,0,-,2\nC,0,0,2\nstart,1,1,0\n",
        "from,to,time\nB,A,7\nB,C,7\nA,B,2\nC,B,2\n*,*,0\nstart,A,1\nstart,C,1\n",
        "Changeovers\n\nfrom/to;blue;red;green\nred;2;0;9\nblue;0;7;9\ngreen;9;9;0\ninitial;0;1;1\n",
        "From family,To family,Setup time\nblue,red,7\nred,blue,2\n,red,1\n",
    ],
)
def test_setups_are_matched_by_name(tmp_path, setups):
    instance = read(tmp_path, JOBS, setups).instance
    assert instance.setup.tolist() == [[0, 2, 0], [7, 0, 7], [0, 2, 0]]
    assert instance.initial_setup.tolist() == [1, 0, 1]


def test_setups_by_machine(tmp_path):
    setups = "machine,from,to,time\nsaw,A,B,1\nsaw,B,A,2\ndrill,*,*,5\n"
    named = read(tmp_path, "order,p_saw,p_drill,due\nA,1,2,3\nB,2,3,4\n", setups)
    assert (named.machine_names, named.instance.setup.tolist()) == (
        ("saw", "drill"),
        [[[0, 1], [2, 0]], [[0, 5], [5, 0]]],
    )


def test_decimals_are_exact(tmp_path):
    named = read(tmp_path, "job;p;d;w\nA;0,1;0,3;1,5\nB;0,2;0,25;2\n")
    assert (named.instance.processing.tolist(), named.instance.due.tolist()) == ([2, 4], [6, 5])
    assert named.units.objective(named.instance.job_value(1, 6)) == 0.1


@pytest.mark.parametrize(
    "setups",
    ["from,to,time (min)\nA,B,15\nB,A,45\n", "from,to,setup_minutes\nA,B,15\nB,A,45\n", "Minutes,A,B\nA,,15\nB,45,\n"],
)
def test_units_that_headers_state_are_converted(tmp_path, setups):
    named = read(tmp_path, "job,Duration [min],Due (days)\nA,90,1\nB,30,0.5\n", setups, unit="hours")
    hours = [array / named.units.time_scale for array in (named.instance.processing, named.instance.due)]
    assert [array.tolist() for array in hours] == [[1.5, 0.5], [24, 12]]
    assert (named.instance.setup / named.units.time_scale).tolist() == [[0, 0.25], [0.75, 0]]
    assert named.notes[1].startswith("converted to hours: Duration [min], Due (days), ")


def test_symbols_and_jobs_that_look_like_units_are_not_converted(tmp_path):
    named = read(tmp_path, "job,p (h),due (d)\nmin,1,2\ndays,3,4\n", ",min,days\nmin,,5\ndays,6,\n", unit="hours")
    assert (named.instance.due.tolist(), named.instance.setup.tolist()) == ([2, 4], [[0, 5], [6, 0]])


@pytest.mark.parametrize(
    "due", ["2026-03-14 09:20", "14.03.2026 09:20", "3/14/2026 9:20 AM", "14 Mar 2026 09:20", "09:20"]
)
def test_dates_and_clock_times(tmp_path, due):
    named = read(tmp_path, f"job,p,due\nA,0:30,{due}\n", start="2026-03-14 08:00", unit="hours")
    assert named.units.time(named.instance.processing[0]) == 0.5
    assert named.units.moment(int(named.instance.due[0])) == datetime(2026, 3, 14, 9, 20)


@pytest.mark.parametrize(
    ("jobs", "setups", "options", "cause"),
    [
        ("job,p,due\nA,1,2\nB,x,3\n", None, {}, "line 3, column 'p': 'x' is not a number"),
        ("job,p,due,w\nA,1,2,\nB,1,2,3\n", None, {}, "line 2, column 'w': the number is missing"),
        ("job,p,due\nA,-1,2\n", None, {}, "-1 is negative"),
        ("job,p,due\nA,1,2\nA,1,2\n", None, {}, "line 3: job 'A' already stands in line 2"),
        ("job,p,due\nA,1,5,2\n", None, {}, "4 cells under 3 headers"),
        ("job;p;due\nA;1.234;2\n", None, {}, "decimal mark or a thousands separator"),
        ("job,p,due\nA,1,2026-03-01\n", None, {}, "--start"),
        ("job,p,due\nA,1,01/02/2026\n", None, {"start": "2026-01-01", "unit": "d"}, "--date-order"),
        ("job,p,duration,due\nA,1,1,2\n", None, {}, "both mean processing"),
        ("job,p (min),due (h)\nA,1,2\n", None, {}, r"column 'due \(h\)': is in hours, but .* in minutes.*--unit"),
        ('job,p,due,note\nA,1,2,"rush\nB,1,2,\nC,1,2,\n', None, {}, "line 2: a quote .* is never closed"),
        ("job,p,when\nA,1,2\n", None, {}, "no column gives due_date"),
        ("job,p,due,release\nA,1,2,1\n", None, {"problem": "tardiness"}, "no place for release"),
        ("job,p,window_start,window_end\nA,1,5,2\n", None, {}, "line 2: window_end is before"),
        (JOBS, "from,to,time\nred,blue,2\n", {}, "setups.csv: no setup is given from family 'blue' to 'red'"),
        (JOBS, "from,to,time\nred,blue,2\nred,blue,3\n", {}, "line 3, column 'time': a second, different setup"),
    ],
)
def test_doubt_is_refused_with_its_place(tmp_path, jobs, setups, options, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, jobs, setups, **options)


def test_one_workbook_holds_jobs_and_setups(tmp_path):
    jobs = [
        ["Week 11"],
        [],
        ["Job", "Duration", "Due"],
        [101, time(1, 30), datetime(2026, 3, 14, 12)],
        [102, 0.1 + 0.2, 2],
    ]
    path = workbook(
        tmp_path / "plan.xlsx", Notes=[["none"]], Jobs=jobs, Matrix=[[None, 102, 101], [101, 0.5, 0], [102, 0, 1]]
    )
    named = read_instance(path, ReadOptions(start="2026-03-14 08:00", unit="h"))
    assert (named.instance.processing.tolist(), named.instance.due.tolist()) == ([15, 3], [40, 20])
    assert named.instance.setup.tolist() == [[0, 5], [10, 0]]
    assert named.notes[-1] == "sheets ignored: Notes"


def test_mutated_workbooks_and_setups_give_an_instance_or_a_clear_error(tmp_path):
    chance, path = random.Random(1), workbook(tmp_path / "plan.xlsx", Jobs=[["job", "p", "d"], ["A", 1, 2]])
    whole, refused = path.read_bytes(), 0
    for _ in range(150):
        at = chance.randrange(len(whole))
        path.write_bytes(whole[:at] + chance.randbytes(2) + whole[at + 2 :])
        setups = list(chance.choice([",A,B,C\nA,0,1,2\nB,1,0,2\nC,1,2,0\n", "from,to,time\n*,*,1\nred,blue,2\n"]))
        for _ in range(2):
            setups[chance.randrange(len(setups))] = chance.choice(["", ",", "\n", "-", "*", "A", "0.5", "1:30"])
        for attempt in (lambda: read_instance(path), lambda: read(tmp_path, JOBS, "".join(setups))):  # noqa: B023
            try:
                assert attempt().instance.n in (1, 3)
            except InputError:
                refused += 1
    assert refused > 100
