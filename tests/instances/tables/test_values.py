"""Units, quantities and dates."""

from datetime import datetime, time

import pytest

import schedlab
from planning import numbers, read, says, workbook
from schedlab import InputError

DATED = {"start": "2026-03-02 08:00", "unit": "hours"}


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Duration_min", "90"),
        ("Duration (s)", "5400"),
        ("Dauer in Minuten", "90"),
        ("Duração (dias)", "0.0625"),
        ("Duration (min)", "90:00"),
        ("Duration [mm:ss]", "90:00"),
        ("Duration (hh:mm)", "1:30"),
        ("Duration", "90 min"),
        ("Duration", "1h30"),
        ("Duration", "0 days 01:30:00"),
        ("Duration (approx. minutes)", "90"),
        ("Duration,Unit", "90,min"),
        ("Qty,Duration each", "3,0.5"),
        ("Qty,Duration per bottle", "3,0.5"),
        ("Qty,Duration (sec/bottle)", "180,30"),
        ("Qty,Std time/pc (s)", "180,30"),
        ("Qty,Rate (bottles/min)", "180,2"),
        ("Qty,Processing time per unit", "3,0.5"),
        ("Qty,Unit processing time (min)", "3,30"),
        ("Quantidade,Tempo por peça (min)", "3,30"),
        ("Menge,Bearbeitungszeit je Stück", "3,0.5"),
        ("Pieces,Cycle time (sec)", "180,30"),
        ("Quantity,min/100 pcs", "300,30"),
        ("Quantity (kg),Speed (kg/min)", "180,2"),
        ("Quantity,Run rate per hour", "300,200"),
        ("Quantity,Duration,Rate", "7,1.5,9"),
    ],
)
def test_an_hour_and_a_half(tmp_path, headers, cells):
    assert numbers(read(tmp_path, f"Job,{headers},Due\nA,{cells},2\n", unit="hours"), "processing") == [[1.5]]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Due", "202603031400"),
        ("Due", "46084.58333"),
        ("Due", "Tue 3 Mar 2026 2 PM"),
        ("Due", '"March 3rd, 2026 14:00"'),
        ("Due", "03-Mar-26 14:00"),
        ("Due", "3 de março de 2026 14:00"),
        ("Due", "3. März 2026 14:00"),
        ("Due", "Di 03.03.2026 14:00 Uhr"),
        ("Due", "38:00"),
        ("Due", "2026-03-02 38:00"),
        ("Due_days", "1.25"),
        ("Due date,Time", "2026-03-03,14:00"),
        ("Hora de entrega,Data de entrega", "14:00,03/03/2026"),
        ("Liefertermin,Uhrzeit", "20260303,14:00"),
    ],
)
def test_thirty_hours_after_the_start(tmp_path, headers, cells):
    assert numbers(read(tmp_path, f"Job,Duration,{headers}\nA,1,{cells}\n", **DATED), "due") == [[30]]


@pytest.mark.parametrize(("due_at", "hours"), [(None, 16), ("end-of-day", 40), ("17:00", 33)])
def test_a_date_without_a_time(tmp_path, due_at, hours):
    rows = [["Job", "Duration", "Due"], ["A", 1, datetime(2026, 3, 3)]]
    for named in (
        read(tmp_path, "Job,Duration,Due\nA,1,2026-03-03\n", due_at=due_at, **DATED),
        schedlab.read(workbook(tmp_path / "plan.xlsx", Jobs=rows), due_at=due_at, **DATED),
    ):
        assert (numbers(named, "due"), says(named, "first minute")) == ([[hours]], due_at is None)


def test_the_end_of_the_day_moves_no_stated_time_and_no_release(tmp_path):
    text = "Job,Duration,Release,Due,Profit\nA,1,2026-03-03,2026-03-03,1\nB,1,2026-03-03,2026-03-04 09:00,1\n"
    assert numbers(read(tmp_path, text, due_at="end-of-day", **DATED), "release", "due") == [[16, 16], [40, 49]]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("Job,Duration,Due\nA,1,20260303\n", {}, "--start"),
        ("Job,Duration,Due\nA,1,46084\n", {}, "Excel's day numbers"),
        ("Job,Duration,Due\nA,1,260303\n", DATED, "years after the start"),
        ("Job,Duration,Due\nA,1,1772546400\n", DATED, "years after the start"),
        ("Job,Duration,Due\nA,1,26-03-04\n", DATED, "read as 2004-03-26"),
        ("Job,Duration,Due\nA,1,1430\n", DATED, "time of day"),
        ("Job,Duration,Due week\nA,1,11\n", DATED, "weeks of the year"),
        ("Job,Duration,Due\nA,1,3 Mar\n", DATED, "not a whole date"),
        ("Job,Duration,Due\nA,1,#N/A\n", {}, "'#N/A' is not a number"),
        ("Job,Duration (shifts),Due\nA,1,2\n", {"unit": "hours"}, "'shifts' cannot be converted"),
        ("Job,Duration (h),Due (working days)\nA,1,2\n", {}, "convert one of them"),
    ],
)
def test_a_doubtful_time_is_refused(tmp_path, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text, **options)


def test_large_plain_due_dates_stay_numbers(tmp_path):
    assert numbers(read(tmp_path, "p,d\n30000,46084\n20000,46085\n"), "due") == [[46084, 46085]]


def test_a_unit_that_is_not_understood_is_said(tmp_path):
    assert says(
        read(tmp_path, "Job,Duration (uur),Due\nA,1,2\n", unit="minutes"), "'Duration (uur)' are not understood"
    )


def test_a_clock_cell_under_minutes_is_refused(tmp_path):
    path = workbook(tmp_path / "plan.xlsx", Jobs=[["Job", "Duration (min)", "Due"], ["A", time(4, 30), 9]])
    with pytest.raises(InputError, match="as hours and minutes"):
        schedlab.read(path)


def test_rounding_is_said_and_keeps_large_tables_within_the_limits(tmp_path):
    named = read(tmp_path, "job,p,due\nA,0.1234567,2\n")
    assert (numbers(named, "processing"), says(named, "rounded, by less than 0.000001: p")) == ([[0.123457]], True)
    rows = "".join(f"{job},{90_000 + job},{7 + job},{1_000 * job},9\n" for job in range(300))
    assert says(read(tmp_path, f"job,quantity,rate,due,weight\n{rows}"), "rounded, by less than 0.0001")
