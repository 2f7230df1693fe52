"""The tables of published values that schedlab ships, each with its source. A spec names one as `reference:FILE`."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from schedlab_instances.catalogue.reference_tables import Reference, read_references

PUBLISHED_FOLDER = Path(__file__).with_name("published")


class PublishedTable(NamedTuple):
    file: str
    sets: tuple[str, ...]  # whose default targets it gives; none for a table that is only kept for comparison
    label: str
    source: str


TABLES = (
    PublishedTable(
        "rubin-gagne.csv",
        ("rubin-gagne",),
        "earlier heuristics",
        "the best of older published heuristics and of short runs made for this table; not optima",
    ),
    PublishedTable(
        "cicirello-optima.csv",
        ("cicirello",),
        "Tanaka and Araki",
        "the optima of Tanaka and Araki, as transcribed in fontanf/parallelschedulingsolver",
    ),
    PublishedTable(
        "tanaka.csv",
        ("tanaka",),
        "Tanaka, Fujikuma and Araki",
        "all 875 optima, from wtopt.xls in the set's mirror; those of n = 40, 50 and 100 are OR-Library's instances",
    ),
    PublishedTable(
        "orlib-sch.csv",
        ("orlib",),
        "Biskup and Feldmann",
        "their upper bounds, from OR-Library's schinfo.txt, with a misplaced digit at n = 20, k = 7 put right",
    ),
    PublishedTable(
        "cesaret.csv",
        ("cesaret",),
        "Cesaret et al., de Weerdt et al. and a prototype",
        "cesaret-early.csv, tightened by 75 optima of de Weerdt, Baart and He 2021 and by an independent exact "
        "prototype; for 100orders_Tao9R5_6 it holds 957.75, a checked schedule's value, where they give 957.625",
    ),
    PublishedTable(
        "cesaret-early.csv",
        (),
        "Cesaret et al.",
        "early values and loose bounds, to two decimals, from fontanf/treesearchsolver; their mean gaps at n = 10 and "
        "15 are those given for Cesaret, Oğuz and Salman's tabu search; one inconsistent row is left out",
    ),
    PublishedTable(
        "gomes-jr.csv",
        ("gomes-jr",),
        "a dynamic program and the set's mirror",
        "optima for n ≤ 12 from an independent dynamic program, and 17 feasible values from the set's mirror",
    ),
    PublishedTable(
        "framinan.csv", ("framinan",), "the set's mirror", "its best known values for the large instances; weak"
    ),
    PublishedTable(
        "vallada.csv",
        ("vallada",),
        "the set's mirror",
        "the best value that it lists, beside its figures for an hour of annealing and for Vallada and Ruiz 2011",
    ),
    PublishedTable(
        "pessoa.csv", ("pessoa",), "Kowalczyk's table", "transcribed from DanielKowalczyk1984/PM; 145 of 150 are proved"
    ),
    PublishedTable("atsp.csv", ("atsp",), "TSPLIB", "TSPLIB's optima (Reinelt)"),
    PublishedTable(
        "peer-localsearchsolver.csv",
        (),
        "localsearchsolver",
        "what fontanf/localsearchsolver (237395a, iterated local search, seed 1) reached in the given seconds on "
        "one 2.0 GHz core",
    ),
)


def published_value(public_set: str, instance: str) -> Reference | None:
    for table in TABLES:
        if public_set in table.sets and (entry := _entries(table.file).get(instance)):
            return entry._replace(source=f"{table.file} ({table.label})")
    return None


def all_published_values(instance: str) -> dict[str, Reference]:
    """By table, those kept only for comparison included. No two sets use the same name."""
    return {table.file: entry for table in TABLES if (entry := _entries(table.file).get(instance))}


@cache
def _entries(file: str) -> dict[str, Reference]:
    return read_references(PUBLISHED_FOLDER / file)
