"""Files, made after real users' ones, that the first release misread or refused."""

import os
import subprocess
import sys

import pytest

import schedlab
from harness import ROOT, write
from planning import numbers, optimum, says
from schedlab import InputError

DATED = {"start": "2026-03-02 08:00", "unit": "hours"}
RIGHT = [
    ("ampl-data/tabs.txt", {}, 1, ""),
    ("bare-numbers-guessed/wt6.txt", {"layout": "p; d; w"}, 11, 'layout "p; d; w"'),
    ("bare-numbers-guessed/rows.csv", {"layout": "p w d"}, 35, ""),
    ("blank-id-header/jobs.csv", {}, 3, "column 1 (job)"),
    ("compact-or-serial-dates/ymd.csv", DATED, 24, "read as dates"),
    ("compact-or-serial-dates/serial.csv", DATED, 24, "Excel's day numbers"),
    ("constraint-columns-ignored/setup.csv", {}, 12, "paid before every job"),
    ("convert-ordinary-minutes/jobs.csv", DATED, 5 / 6, ""),
    ("cost-matrix-as-times/plan.xlsx", {}, 4, "ignored: Changeover cost"),
    ("cost-matrix-as-times/both.xlsx", {}, 8, "sheet 'Times'"),
    ("count-then-rows/rows.txt", {"layout": "n; p w d"}, 4, ""),
    ("count-then-rows/lines.txt", {"layout": "n; p; d; w; s0; s"}, 10, ""),
    ("date-means-end-of-day/jobs.csv", DATED, 27, "--due-at end-of-day"),
    ("date-means-end-of-day/jobs.csv", DATED | {"due_at": "end-of-day"}, 0, ""),
    ("date-means-end-of-day/split.csv", DATED, 1, "time of day"),
    ("family-case-with-star/jobs.csv", {"setups": "setups.csv"}, 10, "one family"),
    ("family-case-with-star/jobs.csv", {"setups": "nostar.csv"}, 10, "one family"),
    ("from-sku-headers/jobs.csv", {"setups": "sku.csv"}, 8, ""),
    ("from-sku-headers/jobs.csv", {"setups": "sku.csv", "columns": {"from": "from_sku"}}, 8, ""),
    ("from-sku-headers/jobs.csv", {"setups": "de.csv"}, 8, ""),
    ("hidden-sheet-and-rows/sheet.xlsx", {}, 3, "Old (hidden)"),
    ("hidden-sheet-and-rows/sheet.xlsx#Jobs", {}, 3, ""),
    ("hidden-sheet-and-rows/rows.xlsx", {}, 4, "row 3 is hidden"),
    ("hidden-sheet-and-rows/rows.xlsx", {"skip_hidden": True}, 0, "left out"),
    ("job-code-renumbered/code.csv", {}, 1, "Job Code (job)"),
    ("job-code-renumbered/zero.csv", {}, 1, "ACTIVITY_ID (job)"),
    ("jobs-in-columns/jobs.csv", {}, 4, "in columns"),
    ("json-list-of-jobs/jobs.json", {}, 3, ""),
    ("letters-e-and-t/et.csv", {"columns": {"earliness_weight": "e", "weight": "t"}}, 3, ""),
    ("letters-e-and-t/ew.csv", {"columns": {"earliness_weight": "e"}}, 3, ""),
    ("loss-making-order-accepted/orders.csv", {}, 2000, "while it earns"),
    ("mass-as-weight/jobs.csv", {}, 1, "is a mass"),
    *(("matrix-layouts/jobs.csv", {"setups": f"{name}.csv"}, 8, "") for name in ("bare", "captions", "na")),
    ("matrix-layouts/beside.xlsx", {}, 8, ""),
    ("matrix-rows-are-successors/jobs.csv", {"setups": "setups.csv"}, 8, "from the column's to the row's"),
    *((f"other-headers/{name}.csv", {}, 4, "") for name in ("pi", "pt", "de", "es")),
    ("planner-rows/dup.csv", {}, 3, "100/1"),
    ("planner-rows/sum.csv", {}, 3, "is a total"),
    ("planner-rows/merged.xlsx", {}, 8, ""),
    ("planner-rows/prio.csv", {}, 4, "Low = 1, Medium = 2, High = 3"),
    ("planner-rows/prio.csv", {"columns": {"weight": "Priority"}}, 4, ""),
    ("processing-prefix/machine.csv", {"columns": {"processing": "Run length"}}, 1, ""),
    ("processing-prefix/two.csv", {"columns": {"processing": "Run length"}}, 1, ""),
    ("quantity-and-rate/rate.csv", {}, 4 / 3, "divided by"),
    ("quantity-and-rate/computed.xlsx", {}, 4 / 3, "rounded"),
    ("rejection-cost/jobs.csv", {}, 20, "21 less the objective"),
    ("stacked-tables/twice.csv#2", {}, 2, ""),
    ("stacked-tables/sections.csv", {}, 1, "DUE_TIME"),
    ("time-per-unit/jobs.csv", {}, 30, "multiplied by Quantity"),
    ("unit-not-recognised/day.csv", {"unit": "hours"}, 0, "converted to hours"),
    ("unit-not-recognised/de.csv", {"unit": "minutes"}, 15, "converted to minutes"),
    ("unit-not-recognised/perday.csv", {"unit": "hours"}, 2, "cost per hour"),
    ("unit-time-jobs/jobs.csv", {"columns": {"processing": 1}}, 55, "for every job"),
    ("workbook-cells/merged_family.xlsx", {}, 43, "by family"),
]
REFUSED = [
    ("ampl-data/table.dat", "AMPL"),
    ("ampl-data/lists.dat", "AMPL"),
    ("bare-numbers-guessed/wt6.txt", '--layout "p; d; w"'),
    ("bare-numbers-guessed/rows.csv", '--layout "p d w"'),
    ("constraint-columns-ignored/pred.csv", "'Predecessor' asks for precedence.*--column predecessor="),
    ("count-then-rows/rows.txt", '--layout "n; p d w"'),
    ("count-then-rows/lines.txt", '--layout "n; p; d; w; s0; s"'),
    ("labelled-lists/jobs.txt", "labelled lists.*table"),
    ("letters-e-and-t/et.csv", "--column earliness_weight=e"),
    ("letters-e-and-t/ew.csv", "--column earliness_weight=e"),
    ("processing-prefix/machine.csv", "Run length.*--column processing=HEADER"),
    ("processing-prefix/two.csv", "--column processing=HEADER"),
    ("quantity-and-rate/formula.xlsx", "row 2, column 'Duration': the formula =B2/C2"),
    ("stacked-tables/twice.csv", "several tables of jobs, at line 1 and line 7"),
    ("unit-time-jobs/jobs.csv", "--column processing=1"),
    ("workbook-cells/formula_row.xlsx", "row 4, column 'job': the formula"),
    ("workbook-cells/formula_setup.xlsx", "row 2, column 'A': the formula"),
]


@pytest.fixture
def case(monkeypatch):
    def read(location, **options):
        folder, name = location.split("/")
        monkeypatch.chdir(ROOT / "tests/fixtures/tables" / folder)
        return schedlab.read(name, **options)

    return read


@pytest.mark.parametrize(("location", "options", "best", "note"), RIGHT)
def test_it_is_read_right(case, location, options, best, note):
    named = case(location, **options)
    assert optimum(named) == pytest.approx(best)
    assert says(named, note)


@pytest.mark.parametrize(("location", "cause"), REFUSED)
def test_it_is_refused_by_name(case, location, cause):
    with pytest.raises(InputError, match=cause):
        case(location)


def test_no_order_can_be_accepted_at_a_loss(case):
    assert numbers(case("loss-making-order-accepted/orders.csv"), "deadline") == [[4, 5, 15]]


def test_the_cells_of_a_workbook_are_what_its_user_sees(case):
    assert numbers(case("workbook-cells/clock_past_midnight.xlsx", **DATED), "due") == [[18, 4]]
    assert numbers(case("workbook-cells/float_noise.xlsx"), "processing") == [[0.1, 3]]


def test_a_name_that_the_terminal_cannot_show_is_escaped(tmp_path):
    jobs = write(tmp_path, "jobs.csv", "Job,Duration,Due\nZoë,4,5\nB,3,6\n")
    only_ascii = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        [sys.executable, "-m", "schedlab", "solve", jobs, "--dry-run"], env=only_ascii, capture_output=True
    )
    assert (done.returncode, b"Zo\\xeb" in done.stdout) == (0, True)
