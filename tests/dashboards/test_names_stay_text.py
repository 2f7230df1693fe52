import csv
import io
from xml.etree import ElementTree

from openpyxl import load_workbook

from schedlab_dashboards.gantt import Gantt, Operation
from schedlab_dashboards.page import Page, Section
from schedlab_dashboards.tables import Table
from schedlab_dashboards.workbook import to_xlsx
from schedlab_instances.model.job_dates import JobOutline

NAMES = ["=A1", "<script>alert(1)</script>", r"50% of a_b & $\input{x}$", "a|b"]
TABLE = Table("Names", ["name", "value"], [(name, -1.5) for name in NAMES])


def test_csv_guards_formulas_but_not_negative_numbers():
    rows = list(csv.reader(io.StringIO(TABLE.render("csv"))))
    assert rows[1:] == [["'=A1", "-1.5"], *([name, "-1.5"] for name in NAMES[1:])]


def test_xlsx_cells_are_strings():
    cells = load_workbook(io.BytesIO(to_xlsx([TABLE]))).active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]


def test_latex_and_markdown_escape():
    assert r"50\% of a\_b \& \$\textbackslash{}input\{x\}\$ & -1.50 \\" in TABLE.render("latex")
    assert r"| a\|b | -1.50 |" in TABLE.render("markdown")
    assert "<script" not in TABLE.render("markdown")


def test_a_gantt_chart_and_its_page_show_names_as_text():
    jobs = [JobOutline(name, 1, None, 4, 9) for name in NAMES]
    chart = Gantt(NAMES[1], [Operation(2, 1, 2, 5, 1), Operation(3, 1, 5, 6, 0)], jobs, ["1"]).draw().decode()
    texts = set(ElementTree.fromstring(chart).itertext())
    assert {NAMES[1], NAMES[2], "=A1 (rejected)", "setup", "late"} <= texts
    html = Page(NAMES[1], "", [(NAMES[1], "")], [NAMES[1]], [Section("a", "A", "", [chart], [TABLE])]).html()
    assert "<script>alert" not in html
