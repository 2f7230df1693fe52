"""Which rows under a header are jobs: not its units, totals or remarks."""

from schedlab_instances.files.numbers import is_number
from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Cell, Row, Sheet, UnsavedFormula, is_blank, is_figure
from schedlab_instances.tables.headers.header import Measure, parse_header
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.shape.unit_columns import absorb_unit_columns
from schedlab_instances.tables.vocabulary import is_among, words, words_of

_ROUNDED_SUM = 0.005  # a total may show fewer decimals than its terms
_ROWS_IN_A_NOTE = 5


def job_block(sheet: Sheet, header: Row, meanings: Meanings, skip_hidden: bool = False) -> Block:
    block = Block(
        sheet, header, [row for row in sheet.rows if row.number > header.number and row.cells != header.cells]
    )
    _absorb_second_header(block)
    named = [meanings.of(parse_header(text)) for text in block.header.texts()]
    job = next((column for column, meaning in enumerate(named) if meaning and meaning.name == "job"), None)
    dates = [at for at, meaning in enumerate(named) if meaning and meanings.columns[meaning.name].kind == "moment"]
    _leave_out_remarks(block, job)
    _leave_out_totals(block, job, dates)
    _account_for_hidden_rows(block, skip_hidden)
    absorb_unit_columns(block)
    for row in block.rows:
        if len(row.cells) > block.width and (sheet.title is None or any(map(is_figure, row.cells[block.width :]))):
            raise InputError(f"{sheet.place(row)}: {len(row.cells)} cells under {block.width} headers")
    return block


def leave_out_dummies(block: Block, job: int | None, processing: int | None) -> None:
    """Research code lists the state before the first job as a job 0 that takes no time, and often an end too."""
    if processing is None or len(block.rows) < 3 or block.rows[0].text(processing) != "0":
        return
    first, last = block.rows[0], block.rows[-1]
    if set(first.texts()) == {"0"} or (
        job is not None and (first.text(job) == "0" or is_among(first.text(job), "initial", "changeovers"))
    ):
        _leave_out(block, [first, last] if last.text(processing) == "0" else [first], "a dummy job")


def is_remark(row: Row) -> bool:
    """A comment, or a sentence in a row of its own."""
    first = row.text(row.filled()[0])
    is_a_sentence = len(row.filled()) == 1 and (len(first.split()) > 2 or ":" in first)
    return is_a_sentence or (first.startswith(("# ", "//")) and not is_figure(row.cells[-1])) or first == "#"


def _absorb_second_header(block: Block) -> None:
    """A row of units joins the header, and one of dashes or data types is dropped."""
    if not block.rows or any(is_figure(cell) for cell in block.rows[0].cells):
        return
    texts = block.rows[0].texts()
    stated = [text.strip("()[]") for text in texts]
    is_unit = [bool(text) and parse_header(f"({text})").measure != Measure() for text in stated]
    if all(map(is_blank, texts)) or sum(is_among(text, "types") for text in texts) >= 2:
        block.rows.pop(0)
    elif any(is_unit[1:]) or (is_unit[0] and len(block.rows) > 1 and is_figure(block.rows[1].cell(0))):
        headers: list[Cell] = list(block.header.cells)
        for column in range(min(len(headers), len(stated))):
            if is_unit[column]:
                headers[column] = f"{block.header.text(column)} ({stated[column]})"
        block.header = block.header._replace(cells=headers)
        block.rows.pop(0)


def _leave_out_remarks(block: Block, job: int | None) -> None:
    """A lone name right under the other jobs is a job whose numbers are missing, and stays to be refused."""
    remarks, above = [], block.header
    for row in block.rows:
        is_lone_text = len(row.filled()) == 1 and not is_number(row.text(row.filled()[0]))
        is_apart = row.number > above.number + 1 or above in remarks or row.filled() != [job]
        if (is_lone_text and is_apart) or is_remark(row):
            remarks.append(row)
        above = row
    _leave_out(block, remarks, "no job")


def _leave_out_totals(block: Block, job: int | None, dates: list[int]) -> None:
    totals, since = [], 0
    for index, row in enumerate(block.rows):
        label = words_of(row.text(row.filled()[0]))
        is_called_so = any(word in words("totals") | words("summaries") for word in label[:1] + label[-1:])
        has_no_date = bool(dates) and all(is_blank(row.cell(column)) for column in dates)
        is_nameless = row.cell(job) == "" if job is not None else has_no_date and index == len(block.rows) - 1
        is_only_called_so = is_called_so and is_among(" ".join(label), "totals") and row is block.rows[-1]
        if is_only_called_so or (is_called_so and has_no_date):
            totals.append(row)
        elif is_called_so or is_nameless:
            jobs = [other for other in block.rows[:index] if other not in totals]
            if _adds_up(block.sheet, row, block.rows[since:index]) or _adds_up(block.sheet, row, jobs):
                totals.append(row)
        since = index + 1 if totals[-1:] == [row] else since
    _leave_out(block, totals, "a total")


def _adds_up(sheet: Sheet, row: Row, terms: list[Row]) -> bool:
    """Whether a cell of the row is the sum of those above it."""
    for column in row.filled() if len(terms) > 1 else ():
        if isinstance(row.cell(column), UnsavedFormula) and row.text(column).upper().startswith(("=SUM", "=SUBTOTAL")):
            return True
        try:
            total = sum(sheet.number(term.cell(column)) for term in terms if not is_blank(term.cell(column)))
            if total > 0 and abs(float(sheet.number(row.cell(column)) - total)) <= _ROUNDED_SUM:
                return True
        except InputError:
            continue
    return False


def _account_for_hidden_rows(block: Block, skip_hidden: bool) -> None:
    hidden = [row for row in block.rows if row.is_hidden]
    if skip_hidden:
        _leave_out(block, hidden, "hidden")
    elif hidden:
        block.notes.append(f"{_places(block, hidden)} is hidden, but was included; --skip-hidden leaves it out")


def _leave_out(block: Block, rows: list[Row], cause: str) -> None:
    if rows:
        numbers = {row.number for row in rows}
        block.rows = [row for row in block.rows if row.number not in numbers]
        block.notes.append(f"{_places(block, rows)} is {cause}, and was left out")


def _places(block: Block, rows: list[Row]) -> str:
    further = [str(row.number) for row in rows[1:_ROWS_IN_A_NOTE]] + ["..."] * (len(rows) > _ROWS_IN_A_NOTE)
    return block.sheet.place(rows[0]) + (f" (like {', '.join(further)})" if further else "")
