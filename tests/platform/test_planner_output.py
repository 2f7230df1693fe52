"""What a planner gets for a shop of several machines."""

import pytest
from openpyxl import load_workbook

import schedlab as api
from harness import schedlab, write

JOBS = """
    Job,Family,Duration,Due
    <b>,red,6,2026-03-03 12:00
    B,blue,6,2026-03-02 16:00
    C,red,4,2026-03-02 12:00
    D,blue,3,
"""
OPTIONS = {"start": "2026-03-02 08:00", "unit": "hours", "shifts": "Mon-Fri 08:00-16:00"}


@pytest.fixture
def shop(tmp_path):
    setups = write(tmp_path, "setups.csv", ",red,blue\nred,0,1\nblue,5,0")
    return api.read(write(tmp_path, "jobs.csv", JOBS), setups=setups, machines=["=Saw/1", "schedule"], **OPTIONS)


def test_the_totals_compare_the_plan_with_the_yardsticks(shop):
    lines = [" ".join(line.split()) for line in str(api.solve(shop, "atcs")).splitlines()]
    assert "<b> 0 2026-03-02 12:00 2026-03-03 10:00 2026-03-03 12:00 0 on time" in lines
    assert "lateness 0 22 22 0 0" in lines  # in the given order, C ends on Tuesday at 10:00
    assert "utilisation % 95 95 0 95 0" in lines  # 19 of 20 open hours


def test_a_workbook_has_a_sheet_for_each_machine_and_still_checks(shop, tmp_path):
    api.solve(shop, "atcs").save(tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Schedule", "Result", "Machines", "Totals", "=Saw 1", "schedule (2)"]
    assert sorted(row[0] for sheet in book.worksheets[4:] for row in list(sheet.values)[1:]) == ["<b>", "B", "C", "D"]
    assert api.check(shop, tmp_path / "plan.xlsx") == 0


def test_a_notebook_shows_names_as_text(shop):
    page = api.solve(shop, "atcs")._repr_html_()
    assert "<td>&lt;b&gt;</td>" in page
    assert "<b>" not in page


def test_a_plan_in_plain_text_has_a_line_for_each_machine(shop, tmp_path):
    assert api.check(shop, write(tmp_path, "plan.txt", "-\nC B <b> D")) == 19 + 26


def test_missed_deadlines_are_named_and_no_plan_is_printed(tmp_path):
    write(tmp_path, "jobs.csv", "Job,Duration,Due,Deadline\nLid,4,4,4\nPot,3,3,6\nPan,2,9,")
    done = schedlab(tmp_path, "solve", "jobs.csv", "--output", "plan.csv", status=1)
    assert "job Pot ends at 7, after its deadline 6" in done.stderr
    assert (done.stdout, (tmp_path / "plan.csv").exists()) == ("", False)
    with pytest.raises(api.InfeasibleScheduleError, match="job Lid ends at 7"):
        api.check(tmp_path / "jobs.csv", write(tmp_path, "plan.txt", "Pot Lid Pan"))
