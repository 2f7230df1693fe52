"""The format of Rubin and Ragatz and of Gagné et al.: n, processing times, due dates, (n + 1) × n setups."""

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.lines import count_cells, join_rows
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems.tardiness.instance import TardinessInstance


def _match(source: Source) -> Match:
    n, (first, second) = source.leading_integer(), source.widths(2)
    if n == 0:
        return Match.NONE
    if count_cells(source.lines[1:]) == n * (n + 3):
        return Match.NONE if _is_a_row_a_job(source, n) else Match.EXACT
    return Match.LIKELY if second == n and first != n else Match.WEAK if first < 10 else Match.NONE


def _is_a_row_a_job(source: Source, n: int) -> bool:
    """Rows of n fields can have the right count by chance, but a matrix of setups has one value on its diagonal."""
    if n < 2 or any(len(line.cells) != n for line in source.lines):
        return False
    return len({line.cells[job] for job, line in enumerate(source.lines[-n:])}) > 1


def _read(source: Source) -> list[NamedInstance]:
    cursor = source.cursor()
    (n,) = cursor.integers(1, "the number of jobs")
    with located(f"line {source.lines[0].number}"):
        check_size(n)
    cursor.skip_rest_of_line()
    processing = cursor.integers(n, "the processing times")
    due = cursor.integers(n, "the due dates", signed=True)
    initial = cursor.integers(n, "the initial setups")
    setup = [cursor.integers(n, f"the setups after job {job + 1}") for job in range(n)]
    cursor.finish()
    instance = TardinessInstance.of(processing=processing, due=due, setup=setup, initial_setup=initial)
    return [NamedInstance(source.stem, instance)]


def _write(instance: TardinessInstance) -> str:
    if (instance.weight != 1).any():
        raise InputError("the rubin-gagne format holds no weights; use cicirello or json")
    rows = [instance.processing, instance.due, instance.initial_setup, *instance.setup]
    return join_rows([[instance.n, 0, 0], *(row.tolist() for row in rows)])


RUBIN_GAGNE = TextFormat(
    "rubin-gagne", _match, _read, _write, order="n, processing times, due dates, first setups, then n × n setups"
)
