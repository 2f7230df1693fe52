"""Which Cesaret instances the shipped records close, as the tables of the benchmarks page."""

import re
from statistics import mean

from schedlab_instances.catalogue.best_known import BestKnown, records_of
from schedlab_instances.catalogue.published_tables import published_value

# Silva, Kramer, Subramanian and Pessoa: the better of their ATIF and RL, with an hour for each instance.
PAPER_BY_SIZE = {10: 250, 15: 248, 20: 226, 25: 200, 50: 69, 100: 0}
PAPER_AT_50 = {1: (0, 0, 0, 2, 2), 3: (0, 0, 0, 1, 0), 5: (0, 2, 0, 0, 0), 7: (0, 2, 1, 6, 7), 9: (10,) * 5}
TENTHS = (1, 3, 5, 7, 9)  # of τ, and of R


def group(size: int, tau: int | str = r"\d", spread: int | str = r"\d") -> list[BestKnown]:
    return [one for one in records_of("cesaret") if re.search(f"_{size}orders_Tao{tau}R{spread}_", one.instance)]


def closed(records: list[BestKnown]) -> list[BestKnown]:
    return [record for record in records if record.bound == record.value]


def was_open(record: BestKnown) -> bool:
    published = published_value("cesaret", record.instance)
    return published is None or published.bound != published.value


def print_table(header: list[str], rows: list[list[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print()


def size_row(size: int) -> list[object]:
    records = group(size)
    proved = closed(records)
    gaps = [100 * (one.bound / one.value - 1) for one in records if one.bound and one not in proved]
    left = f"{mean(gaps):.2f}, {max(gaps):.2f}" if gaps else ""
    return [size, len(proved), PAPER_BY_SIZE[size], sum(map(was_open, proved)), left]


def tau_row(tau: int) -> list[object]:
    cells = [
        f"{len(closed(group(50, tau, spread)))} ({paper}); {len(closed(group(100, tau, spread)))}"
        for spread, paper in zip(TENTHS, PAPER_AT_50[tau], strict=True)
    ]
    return [tau / 10, *cells]


if __name__ == "__main__":
    header = ["n", "closed, of 250", "by the paper", "of ours, open in the tables", "gap of the rest, %: mean, worst"]
    print_table(header, [size_row(size) for size in PAPER_BY_SIZE])
    print_table(["τ", *(f"R = {spread / 10}" for spread in TENTHS)], [tau_row(tau) for tau in TENTHS])
