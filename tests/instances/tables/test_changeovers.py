"""One set of changeovers in many layouts: red to blue takes 1, and blue to red 5."""

import pytest

import schedlab
from planning import numbers, read, says, workbook
from schedlab import InputError

JOBS = "Job,Family,Duration,Due\nA,red,4,5\nB,blue,3,6\nC,red,2,7\n"
NUMBERED = "Job,Duration,Due\n1,4,5\n2,3,6\n3,2,7\n"
SETUP = [[0, 1, 0], [5, 0, 5], [0, 1, 0]]


@pytest.mark.parametrize(
    "setups",
    [
        "De/Para;red;blue\nred;-;1\nblue;5;-\n",
        "nach / von;red;blue\nred;0;5\nblue;1;0\n",
        "Next \\ Previous,red,blue\nred,0,5\nblue,1,0\n",
        "# Source: plant\nChangeover from colour to colour\nTime to clean line 2\n,red,blue\n,-,-\nred,0,1\nblue,5,0\n",
        "blue,red,\n1,0,red\n0,5,blue\n",
        "j\\i,red,blue\nred,0,5\nblue,1,0\n",
        "To,red,blue\nred,0,5\nblue,1,0\n",
        ",,From,\n,,red,blue\nTo,red,0,5\n,blue,1,0\n",
        "rows = next job; columns = previous job\n,red,blue\nred,0,5\nblue,1,0\n",
        "from (column) to (row),red,blue\nred,0,5\nblue,1,0\n",
        ",to red,to blue\nfrom red,0,1\nfrom blue,5,0\n",
        ",from red,from blue\nto red,0,5\nto blue,1,0\n",
        ",BLUE,green, Red ,Total\ngreen,9,0,9,18\nred,1,9,#N/A,10\nblue,x,9,5,14\nTotal,1,18,14,\n\n"
        "All times were measured in May\n",
        ",A,B,C\nA,9999,1,0\nB,5,9999,5\nC,0,1,9999\n",
        ",1,2,3\n1,0,1,0\n2,5,0,5\n3,0,1,0\n",
        ",0,1,2\n0,0,1,0\n1,5,0,5\n2,0,1,0\n",
        "0,1,2\n0,1,0\n5,0,5\n0,1,0\n",
        "Setup times\n- 1 0\n5 - 5\n0 1 -\n",
        "id,FromProduct,ToProduct,Cost,SetupTime\n1,red,blue,100,1\n2,blue,red,500,5\n",
        "origem;destino;tempo de troca\nred;blue;1\nblue;red;5\n",
        "to_sku_id,from_sku_id,hours\nblue,red,1\nred,blue,5\n",
        '[{"from": "red", "to": "blue", "time": 1}, {"from": "blue", "to": "red", "time": 5}]',
        '{"red": {"red": 0, "blue": 1}, "blue": {"red": 5, "blue": 0}}',
    ],
)
def test_the_layout_plays_no_part(tmp_path, setups):
    assert numbers(read(tmp_path, JOBS, setups), "setup", "initial_setup") == [SETUP, [0, 0, 0]]


@pytest.mark.parametrize(
    "text",
    [
        JOBS + "\nChangeovers\n,red,blue\nred,0,1\nblue,5,0\n",
        JOBS + "\nfrom,to,time\nred,blue,1\nblue,red,5\n",
        ",red,blue\nred,0,1\nblue,5,0\n\n" + JOBS,
        NUMBERED + "\n,1,2,3\n1,0,1,0\n2,5,0,5\n3,0,1,0\n",
        NUMBERED + "\nSetup times\n0,1,0\n5,0,5\n0,1,0\n",
        "Job,Duration,Due,A,B,C\nA,4,5,0,1,0\nB,3,6,5,0,5\nC,2,7,0,1,0\n",
        "Job,Duration,Due,,A,B,C\nA,4,5,,0,1,0\nB,3,6,,5,0,5\nC,2,7,,0,1,0\n",
        "job,p,d,s1,s2,s3\n1,4,5,0,1,0\n2,3,6,5,0,5\n3,2,7,0,1,0\n",
        "Job,Duration,Due,Setup after A,Setup after B,Setup after C\nA,4,5,0,5,0\nB,3,6,1,0,1\nC,2,7,0,5,0\n",
        "Job,Family,Duration,Due,,from,to,time\nA,red,4,5,,red,blue,1\nB,blue,3,6,,blue,red,5\nC,red,2,7\n",
        "Job,A,B,C\nDuration,4,3,2\nDue,5,6,7\n\n,A,B,C\nA,0,1,0\nB,5,0,5\nC,0,1,0\n",
        '{"jobs": [{"p": 4, "d": 5}, {"p": 3, "d": 6}, {"p": 2, "d": 7}], "setup_times": [[0,1,0], [5,0,5], [0,1,0]]}',
    ],
)
def test_changeovers_may_stand_in_the_file_of_the_jobs(tmp_path, text):
    assert numbers(read(tmp_path, text), "processing", "setup") == [[4, 3, 2], SETUP]


@pytest.mark.parametrize(
    ("jobs", "setups"),
    [
        (NUMBERED, ",0,1,2,3\n0,0,7,8,9\n1,0,0,1,0\n2,0,5,0,5\n3,0,0,1,0\n"),
        (NUMBERED, ",1,2,3\n0,7,8,9\n1,0,1,0\n2,5,0,5\n3,0,1,0\n"),
        (NUMBERED, ",0,1,2,3\n1,7,0,1,0\n2,8,5,0,5\n3,9,0,1,0\n"),
        (NUMBERED, "to\\from,0,1,2,3\n1,7,0,5,0\n2,8,1,0,1\n3,9,0,5,0\n"),
        (NUMBERED, "7,8,9\n0,1,0\n5,0,5\n0,1,0\n"),
        (NUMBERED, "0,7,8,9\n0,0,1,0\n0,5,0,5\n0,0,1,0\n"),
        (NUMBERED, "i,j,s\n0,1,7\n0,2,8\n0,3,9\n*,2,1\n2,*,5\n*,*,0\n"),
        (NUMBERED.replace("\n1,", "\n0,0,0\n1,"), ",0,1,2,3\n0,0,7,8,9\n1,0,0,1,0\n2,0,5,0,5\n3,0,0,1,0\n"),
        (JOBS, ",A,B,C\nClean,7,8,9\nA,0,1,0\nB,5,0,5\nC,0,1,0\n"),
    ],
)
def test_a_row_or_column_0_is_the_state_before_the_first_job(tmp_path, jobs, setups):
    assert numbers(read(tmp_path, jobs, setups), "setup", "initial_setup") == [SETUP, [7, 8, 9]]


def test_changeovers_go_by_whichever_column_they_name(tmp_path):
    jobs = "Job,Product,Colour,Duration,Due\nA,cup,Dark red,4,5\nB,cup,blue,3,6\nC,lid,dark  Red,2,7\n"
    named = read(tmp_path, jobs, "from,to,time\ndark-red,blue,1\nblue,dark red,5\n")
    assert (numbers(named, "setup"), says(named, "Colour (family)")) == ([SETUP], True)


def test_jobs_of_one_family_take_their_entry_of_a_larger_matrix(tmp_path):
    named = read(tmp_path, "Job,Family,Duration,Due\nA,red,4,5\nC,red,2,7\n", ",red,blue\nred,2,1\nblue,5,0\n")
    assert numbers(named, "setup") == [[[0, 2], [2, 0]]]


@pytest.mark.parametrize(
    ("jobs", "setups"),
    [
        ("Job,Duration,Due\nP,4,5\nD,3,6\nE,2,7\n", "Job,P,D,E\nP,0,1,0\nD,5,0,5\nE,0,1,0\n"),
        ("Job,Duration,Due\nP,4,5\nD,3,6\nE,2,7\n", "from,to,time\nP,D,1\nE,D,1\nD,E,5\nD,P,5\n*,*,0\n"),
        ("Family,Duration,Due\nF1,4,5\nF2,3,6\nF1,2,7\n", ",F1,F2,F3\nF1,0,1,9\nF2,5,0,9\nF3,9,9,0\n"),
        (JOBS.replace("red", "1").replace("blue", "2"), ",0,1,2\n0,0,9,9\n1,9,0,1\n2,9,5,0\n"),
    ],
)
def test_a_name_is_not_taken_for_a_header_a_row_number_or_the_start(tmp_path, jobs, setups):
    assert numbers(read(tmp_path, jobs, setups), "setup", "initial_setup") == [SETUP, [0, 0, 0]]


def test_families_that_the_changeovers_tell_apart_stay_apart(tmp_path):
    named = read(tmp_path, JOBS.replace("red", "a").replace("blue", "A"), ",a,A\na,0,1\nA,5,0\n")
    assert numbers(named, "setup") == [SETUP]


def test_a_setup_for_each_family_is_paid_when_the_family_changes(tmp_path):
    named = read(tmp_path, JOBS, "Family,Setup time\nred,5\nblue,1\n")
    assert numbers(named, "setup", "initial_setup") == [SETUP, [5, 1, 5]]


def test_matrices_for_several_machines_may_stand_under_their_captions(tmp_path):
    setups = "Machine M2\n,A,B\nA,0,3\nB,4,0\n\nMachine M1\n,A,B\nA,0,1\nB,2,0\n"
    named = read(tmp_path, "Order,M1,M2,Due\nA,1,2,3\nB,2,3,4\n", setups)
    assert numbers(named, "setup") == [[[[0, 1], [2, 0]], [[0, 3], [4, 0]]]]


def test_any_list_can_be_mapped_and_costs_can_be_counted_as_times(tmp_path):
    mapping = {"from": "old", "to": "new", "time": "fee"}
    assert numbers(read(tmp_path, JOBS, "new,old,fee\nblue,red,1\nred,blue,5\n", columns=mapping), "setup") == [SETUP]
    costs = "EUR,red,blue\nred,0,1\nblue,5,0\n"
    assert numbers(read(tmp_path, JOBS, costs, columns={"time": "EUR"}), "setup") == [SETUP]


def test_a_matrix_between_names_that_no_job_has_is_not_passed_over(tmp_path):
    times = [[None, "red", "blue"], ["red", 0, 1], ["blue", 5, 0]]
    path = workbook(tmp_path / "plan.xlsx", Jobs=[["Job", "p", "d"], ["A", 1, 2], ["B", 1, 2]], Times=times)
    with pytest.raises(InputError, match="no job or family is called so"):
        schedlab.read(path)
    assert says(schedlab.read(path, columns={"family": ""}), "sheets ignored: Times")


def test_a_sheet_of_another_workbook_can_be_named(tmp_path):
    def matrix(time):
        return [[None, "red", "blue"], ["red", 0, time], ["blue", 5, 0]]

    path = workbook(tmp_path / "setups.xlsx", Old=matrix(9), New=matrix(1))
    (tmp_path / "jobs.csv").write_text(JOBS)
    assert numbers(schedlab.read(tmp_path / "jobs.csv", setups=f"{path}#New"), "setup") == [SETUP]


@pytest.mark.parametrize(
    ("jobs", "setups", "cause"),
    [
        (JOBS, "from,to,cost\nred,blue,1\nblue,red,5\n", 'costs, not times.*--column "time=cost"'),
        (JOBS, ",red,blue\nred,$0,$100\nblue,$500,$0\n", "costs, not times"),
        (JOBS, "Changeover costs\n,red,blue\nred,0,1\nblue,5,0\n", "costs, not times"),
        (JOBS, "0,1\n5,0\n", "the order of red, blue is unclear"),
        (NUMBERED, "0,1\n5,0\n", "2 × 2 numbers, but there are 3 jobs"),
        (JOBS, "from,to,time\nred,bleu,1\nbleu,red,5\n*,*,0\n", "do not name the family 'blue', but they name 'bleu'"),
        (JOBS, "from,to,time\ncup,lid,1\n*,*,0\n", "no job or family is called so"),
        (
            JOBS.replace("C,red", "C,"),
            "from,to,time\nred,blue,1\n*,*,5\n",
            "line 4, column 'Family': the family is missing",
        ),
        (JOBS, ",red,blue\nMonday,1,1\nred,0,1\nblue,5,0\n", "from 'Monday' to every family.*call it start"),
        (JOBS, "from,to,setup time,cleaning time\n*,*,1,2\n", "both 'setup time' and 'cleaning time'"),
        (JOBS, "old,new,fee\nred,blue,1\n", "it has old, new, fee.*--column from=HEADER"),
    ],
)
def test_doubtful_changeovers_are_refused(tmp_path, jobs, setups, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, jobs, setups)
