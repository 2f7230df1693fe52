"""A column is used, harmless, or refused by name."""

import pytest

from planning import numbers, read, says
from schedlab import InputError
from schedlab_instances.tables.vocabulary import COLUMNS, plain_header


def with_column(header, *cells):
    rows = (f"{job},{cell}" for job, cell in zip(("A,4,5", "B,3,6", "C,2,7"), cells, strict=True))
    return f"Job,Duration,Due,{header}\n" + "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    "header",
    [
        "Tâche,Durée,Date d'échéance,Poids",
        "Nº do pedido,Tempo (h),Data de Entrega,Multa por atraso",
        "Auftrags-Nr.,Bearbeitungszeit in Stunden,Fälligkeit,Gewichtung",
        "ORDEN,DURACION,FECHA_ENTREGA,PENALIZACION",
        "job_code,ProcessingTimeHours,dueDate,latePenalty",
        "WO#,Est. duration,Customer due date,Penalty (€/h)",
        "Job j,Processing time p_j,Due date (dj),Weight w_j",
        "Unnamed: 0,p_i,d_i,w_i",
        "Task,t,d,w",
        "Customer,Hours,Ship by,Late fee",
    ],
)
def test_headers_in_many_spellings(tmp_path, header):
    named = read(tmp_path, f"{header}\nA,4,5,1\nB,3,6,2\n")
    assert (named.job_names, numbers(named, "processing", "due", "weight")) == (("A", "B"), [[4, 3], [5, 6], [1, 2]])


def test_no_spelling_has_two_meanings():
    owners = {}
    for column in COLUMNS.values():
        for spelling in (*column.usual, *column.translated, *column.weak):
            assert owners.setdefault(plain_header(spelling), column.name) == column.name, spelling


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Customer", ("Acme", "Bolt", "Acme")),
        ("Order date", ("2026-01-05", "2026-01-06", "2026-01-07")),
        ("Machine", ("Press", "Press", "Press")),
        ("Release date", (0, 0, 0)),
        ("Predecessor", ("-", "", "none")),
        ("Priority", (1, 1, 1)),
        ("Weight_kg", (20, 30, 5)),
        ("Weight (metric tons)", (20, 30, 5)),
        ("Weight (pcs)", (20, 30, 5)),
        ("Gewicht in t", (20, 30, 5)),
        ("Weight", ("20 kg", "30 kg", "5 kg")),
        ("Quantity", (20, 30, 5)),
        ("Processing cost", (20, 30, 5)),
        ("Setup notes", ("2 clamps", "", "")),
        ("Operator", ("Ana", "Ana", "Rui")),
        ("Status", ("open", "released", "open")),
        ("Start,Completion", ("0,4", "4,7", "7,9")),
        ("Line", (1, 2, 3)),
    ],
)
def test_a_harmless_column_changes_nothing(tmp_path, header, cells):
    plain = read(tmp_path, "Job,Duration,Due\nA,4,5\nB,3,6\nC,2,7\n")
    assert read(tmp_path, with_column(header, *cells)).content_hash() == plain.content_hash()


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Priority", (1, 3, 2), '--column "weight=Priority", where more means more urgent'),
        ("Weight (1=highest)", (1, 3, 2), "may give costs of lateness"),
        ("Cell", ("Press 1", "Press 2", "Press 1"), "machine=Cell"),
        ("Frozen", ("yes", "no", "no"), "a fixed place"),
        ("Rush order", ("yes", "", "no"), "weight=Rush order"),
        ("Material arrives", (0, 5, 0), "release=Material arrives"),
        ("Start", (0, 5, 0), "release=Start"),
        ("Cleaning (min)", (5, 0, 5), "setup=Cleaning"),
        ("Required machine", ("saw", "drill", "saw"), "machine=Required machine"),
        ("Must follow", ("", "A", ""), "precedence"),
        ("Waits for", ("", "A", ""), "precedence"),
        ("Vorgänger", ("", "A", ""), "precedence"),
        ("Routing", ("saw>drill", "saw", "drill"), "several operations in a row"),
        ("Oven capacity", (2, 2, 2), "batching"),
        ("Cost if rejected", (5, 6, 7), "rejection_cost=Cost if rejected"),
        ("Status", ("open", "Done", "open"), "line 3 'Done'"),
    ],
)
def test_a_column_that_could_change_the_plan_is_refused_until_it_is_settled(tmp_path, header, cells, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, with_column(header, *cells))
    assert read(tmp_path, with_column(header, *cells), columns={header: ""}).instance.problem == "tardiness"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Job,Operation,Duration,Due\nA,1,4,9\nA,2,3,9\n", "several operations in a row"),
        ("Job,Machine,Duration,Due\nA,saw,4,9\nA,drill,3,9\n", "several operations in a row"),
        ("Job,Processing fee,Due\nA,4,5\n", "no column gives processing_time"),
        ("Job,Processing humidity,Processing viscosity,Due\nA,4,3,5\n", "no column gives processing_time"),
        ("Job,Duraton,Due\nA,4,5\n", "the headers are Job, Duraton, Due, and the nearest to processing is 'Duraton'"),
        ("Job,M1,M2,Duration,Due\nA,1,2,3,4\n", "keep the first"),
        ("Job,p,d,Window start,Window end\nA,1,2,3,4\n", "would play no part"),
        ("Job,Time per piece,Due\nA,1,2\n", "needs a quantity"),
        ("Job,Quantity (t),Rate (kg/h),Due\nA,1,2,3\n", "counts in kg"),
        ("Job,Quantity,Time (min/batch),Due\nA,1,2,3\n", "counts in batch"),
    ],
)
def test_doubt_about_the_columns_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_numbered_jobs_are_said_to_be_so(tmp_path):
    assert says(read(tmp_path, "Duration,Due\n4,5\n3,6\n"), "numbered by their row")


def test_a_constant_stands_for_a_missing_column(tmp_path):
    named = read(tmp_path, "Job,Duration\nA,4\nB,3\n", columns={"due": 6, "setup": 1})
    assert numbers(named, "due", "setup", "initial_setup") == [[6, 6], [[0, 1], [1, 0]], [1, 1]]


def test_an_order_that_never_loses_its_revenue_can_always_be_accepted(tmp_path):
    named = read(tmp_path, "Order,p,due,profit,penalty\nA,1.5,1,10,0\nB,2,2,10,3\n")
    assert numbers(named, "deadline") == [[3.5, 5]]
