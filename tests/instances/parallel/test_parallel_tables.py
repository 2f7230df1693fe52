from datetime import date, datetime, time

import pytest

import examples
import schedlab
from harness import write
from planning import workbook
from schedlab_instances.model.limits import NEVER

MONDAY = {"start": "2026-03-02 08:00", "unit": "hours"}
TWO_DAYS = "Job,Duration,Due date\nA,6,2026-03-02 16:00\nB,6,2026-03-03 10:00"
PLAIN = "Job,Duration,Due\nA,4,4\nB,3,3\nC,2,6"
FAMILIES = "Job,Family,Duration\nA,red,4\nB,blue,3\nC,red,2"
MATRIX = ",red,blue\nred,0,1\nblue,5,0"


@pytest.fixture
def read(tmp_path):
    def read(jobs, **options):
        for name in ("setups", "holidays", "downtime"):
            if name in options:
                options[name] = write(tmp_path, f"{name}.csv", options[name])
        return schedlab.read(write(tmp_path, "jobs.csv", jobs), **options)

    return read


def optimum(named):
    return named.units.objective(examples.least_cost(named.instance))


def breaks(named, machine=0, count=3):
    return [tuple(map(named.units.time, span)) for span in named.instance.working_time(machine).breaks[:count]]


@pytest.mark.parametrize(
    ("jobs", "options", "least"),
    [
        ("Job,M1,M2,Due\nA,4,6,4\nB,5,3,3\nC,2,3,6", {"problem": "parallel"}, 0),
        ("Job,M1,M2,Due\nA,,6,4\nB,5,3,3\nC,2,,6", {}, 5),
        ("Job,M1,M2\nA,4,6\nB,5,3\nC,2,3", {}, 6),
        ("Job,Release,Duration,Due\nA,0,4,9\nB,5,3,8\nC,6,2,7", {}, 3),
        ("Job,Arrival time,Processing time,Due date\nA,0,4,9\nB,5,3,8\nC,6,2,7", {}, 3),
        ("Job,Machine,Duration,Due\nA,Press 1,4,4\nB,Press 2,3,3\nC,Press 1,2,6\nD,Press 2,5,8", {}, 0),
        ("Job,Setup time,Processing time,Due date\nA,2,4,5\nB,1,3,6\nC,3,2,7", {"machines": 2}, 3),
        ("Job,Duration,Due\nA,4,\nB,3,3\nC,2,4", {}, 1),
        ("Job,Duration,Due,Deadline\nA,4,4,4\nB,3,3,\nC,2,6,", {}, 6),
        (PLAIN, {"machines": 2}, 0),
        (PLAIN, {"objective": "completion"}, 2 + 5 + 9),
        (FAMILIES, {"setups": MATRIX}, 10),
        (FAMILIES, {"setups": MATRIX, "objective": "setup=0.5,makespan=2"}, 20.5),
        (FAMILIES, {"setups": MATRIX, "machines": "Left,Right", "objective": {"setup": 1}}, 0),
        (TWO_DAYS, {**MONDAY, "shifts": "Mon-Fri 08:00-16:00"}, 2),
        (TWO_DAYS, {**MONDAY, "shifts": "Mon-Fri 08:00-16:00", "holidays": "2026-03-03"}, 26),
    ],
)
def test_a_table_has_the_optimum_of_its_shop(read, jobs, options, least):
    named = read(jobs, **options)
    assert (named.instance.problem, optimum(named)) == ("parallel", least)


def test_a_table_that_another_problem_can_hold_stays_with_it(read):
    assert read(PLAIN).instance.problem == "tardiness"
    orders = read("Job,M1,M2,Due\nA,4,6,4\nB,5,3,3")
    assert orders.instance.problem == "orders"
    assert "--problem parallel" in " ".join(orders.notes)


def test_a_machine_column_pins_or_lists(read):
    named = read('Job,Machine,Duration,Due\nA,M10,4,4\nB,"M2, m10",3,3\nC,,2,6\nD,M1/M2,1,1')
    assert named.machine_names == ("M1", "M2", "M10")
    assert named.instance.eligible.T.astype(int).tolist() == [[0, 0, 1], [0, 1, 1], [1, 1, 1], [1, 1, 0]]


def test_each_machine_may_have_its_own_changeovers(read):
    setups = "Machine,From,To,Time\nL,red,blue,1\nL,blue,red,2\nR,red,blue,3\nR,blue,red,4"
    assert read(FAMILIES, machines="L,R", setups=setups).instance.setup[:, 0, 1].tolist() == [1, 3]


def test_a_lone_deadline_is_hard_only_where_lateness_does_not_count(read):
    jobs = PLAIN.replace("Due", "Deadline")
    assert read(jobs, machines=2).instance.deadline.tolist() == [NEVER] * 3
    assert read(jobs, machines=2, objective="makespan").instance.deadline.tolist() == [4, 3, 6]


@pytest.mark.parametrize(
    ("shifts", "first_breaks"),
    [
        ("08:00-16:00", [(8, 24), (32, 48), (56, 72)]),
        ("Mon, Wed 8am-4pm", [(8, 48), (56, 168), (176, 216)]),
        ("weekdays 08:00-12:00, 12:30-16:00", [(4, 4.5), (8, 24), (28, 28.5)]),
        ("Mon-Fri: 00:00-24:00; Sat 8-12", [(112, 120), (124, 160), (280, 288)]),
        ("Sun–Thu 22:00–09:00", [(1, 14), (25, 38), (49, 62)]),
        ("Monday to Friday 06:00-14:00 and 14:00-22:00", [(14, 22), (38, 46), (62, 70)]),
        ("24/7", []),
    ],
)
def test_shifts_are_read_as_people_say_them(read, shifts, first_breaks):
    assert breaks(read(TWO_DAYS, **MONDAY, shifts=shifts)) == first_breaks


def test_a_machine_may_have_its_own_shifts_and_downtime(read):
    downtime = "Machine,From,To\nPress 1,2026-03-02 10:00,2026-03-02 11:30\n,2026-03-03,2026-03-04"
    shifts = ["08:00-16:00", "Press 2: 08:00-20:00"]
    named = read(TWO_DAYS, **MONDAY, machines="Press 1,Press 2", shifts=shifts, downtime=downtime)
    assert (breaks(named, 0, 2), breaks(named, 1, 1)) == ([(2, 3.5), (8, 72)], [(12, 72)])


def test_shifts_reach_as_far_as_the_work_can(read):
    named = read(
        "Job,Duration,Release,Due\nA,100,2026-03-23 04:00,2026-03-02 09:00\nB,100,,2026-03-02 09:00",
        **MONDAY,
        shifts="Mon 08:00-09:00",
    )
    assert named.units.objective(examples.cost_of(named.instance, [0, 1])) == (102 + 202) * 168


def test_a_workbook_holds_the_whole_calendar(tmp_path):
    sheets = {
        "Jobs": [["Job", "Duration", "Due"], ["A", 6, datetime(2026, 3, 2, 16)], ["B", 6, datetime(2026, 3, 3, 10)]],
        "Shifts": [["Days", "From", "To"], ["Mon-Fri", time(8), time(16)]],
        "Holidays": [["Date", "Name"], [date(2026, 3, 3), "Founders' day"]],
        "Downtime": [["Date", "From", "To"], [date(2026, 3, 2), time(9), time(10)]],
    }
    workbook(tmp_path / "shop.xlsx", **sheets)
    assert breaks(schedlab.read(tmp_path / "shop.xlsx", **MONDAY)) == [(1, 2), (8, 48), (56, 72)]


def test_a_large_table_keeps_its_families(read):
    jobs = "Job,Family,Duration\n" + "".join(f"J{job},{'red' if job % 3 else 'blue'},5\n" for job in range(1010))
    instance = read(jobs, setups=MATRIX, machines=100).instance  # in full, its setups would be beyond the limit
    assert instance.family_setup.shape == (1, 2, 2)
    assert "setup" not in instance.arrays()


def test_a_json_file_takes_another_objective(tmp_path):
    file = write(tmp_path, "shop.json", '{"problem": "parallel", "processing": [[1.5, 2]], "weight": [0.5, 1]}')
    assert optimum(schedlab.read(file, objective="makespan=0.1,completion=1")) == pytest.approx(0.35 + 2 + 1.75)
    with pytest.raises(schedlab.InputError, match="--machines applies to tables"):
        schedlab.read(file, machines=2)


@pytest.mark.parametrize(
    ("jobs", "options", "cause"),
    [
        ("Job,Duration,Due,Predecessor\nA,4,9,\nB,3,3,A", {"machines": 2}, "precedence"),
        ("Job,Machine,Duration,Due\nA,Saw > Drill,4,4\nB,Saw,1,1", {}, "line 2.*several operations in a row"),
        ("Job,Machine,Duration,Due\nA,Sav,4,4\nB,Saw,1,1", {"machines": "Saw,Drill"}, "line 2.*did you mean 'Saw'"),
        ("Job,Machine,Duration,Due\nA,X,4,4\nB,Y,1,1", {"machines": 1}, "the table names X, Y"),
        ("Job,M1,M2,Due\nA,,,4\nB,5,3,3", {}, "line 2"),
        ("Job,M1,M2,Due\nA,1,2,4", {"machines": 3}, "does not fit the columns"),
        ("Job,Duration\nA,1", {}, "no column gives due_date"),
        (PLAIN, {"machines": 0}, "0 machines"),
        (PLAIN, {"machines": 2.5}, "whole number"),
        (PLAIN, {"objective": "makespn"}, "did you mean 'makespan'"),
        (PLAIN, {"objective": "setup=-1"}, "negative"),
        (FAMILIES, {"objective": "tardiness"}, "due"),
        (PLAIN, {"shifts": "8-16"}, "--start"),
        (TWO_DAYS, {**MONDAY, "shifts": "Mon-Fri 9-5"}, "two ways"),
        (TWO_DAYS, {**MONDAY, "shifts": "Mon-Fry 8-16"}, "no day"),
        (TWO_DAYS, {**MONDAY, "shifts": "Mon-Fri"}, "hours are missing"),
        (TWO_DAYS, {**MONDAY, "shifts": "08:00-25:00"}, "no time of day"),
        (TWO_DAYS, {**MONDAY, "holidays": "2026-03-03\nEaster"}, "line 2: give one date a row"),
        (TWO_DAYS, {**MONDAY, "downtime": "From,To\n46083.5,46084"}, "line 2: 46083.5 may be a date"),
        (TWO_DAYS, {**MONDAY, "holidays": "Date\n20260303"}, "may be a date"),
        (TWO_DAYS, {**MONDAY, "downtime": "From,To\n5,2"}, "line 2: the end must be after"),
        (TWO_DAYS, {**MONDAY, "machines": "A,B", "downtime": "Asset,From,To\nA,1,2"}, "head it Machine"),
    ],
)
def test_what_cannot_be_planned_is_refused_with_its_cause(read, jobs, options, cause):
    with pytest.raises(schedlab.InputError, match=cause):
        read(jobs, **options)
