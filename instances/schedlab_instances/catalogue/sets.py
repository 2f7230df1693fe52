"""The catalogue: each set's credit, sources and checksums. It holds none of their files."""

import hashlib
from dataclasses import dataclass
from importlib.resources import files
from typing import NamedTuple

from schedlab_instances.model.errors import InputError, suggest


class Mirror(NamedTuple):
    """A GitHub repository that holds files of a set, at a fixed commit."""

    repository: str
    commit: str


@dataclass(frozen=True)
class PublicSet:
    name: str
    problems: str
    credit: str
    licence: str
    mirrors: tuple[Mirror, ...]
    companions: tuple[str, ...] = ()  # files that hold no instance

    def checksums(self) -> dict[str, str]:
        """By path within the set."""
        listing = files(__package__).joinpath("checksums", f"{self.name}.sha256").read_text(encoding="ascii")
        return {path: digest for digest, path in (line.split("  ") for line in listing.splitlines())}


def checksum(content: bytes) -> str:
    """SHA-256 without carriage returns, which git adds or removes depending on the system."""
    return hashlib.sha256(content.replace(b"\r", b"")).hexdigest()


_CICIRELLO = Mirror("cicirello/scheduling-benchmarks", "e7b6158e4689d80535ae438bf7b8a38d93c07f58")
_PSUMAA = Mirror("brunopego/PSUMAA", "2ef363b7d8beeb96030c5d14f19e57c4fc0cf981")
_RUBIN_GAGNE = (
    Mirror(
        "mateastanisic/abc-algorithm-for-smsp-with-sequence-dependant-setup-times",
        "b1bcf2d00c73eeb47fd828d9d4dcee60accc4949",
    ),
    Mirror("ethicnology/uqac-852-metaheuristics", "594394138a71dc666ae1168872bd61d4a2cf8c4a"),
)
_CESARET = Mirror("Sasanm88/OAS", "795533c9d24e5bafe25cba5f8fb35c74778b45c3")
_FRAMINAN = Mirror("jhonatadam/order-scheduling-problem", "e7583c55b67248d54544aa401359b3b6a60b1f5a")
_UNSTATED = "none stated"

SETS = {
    public.name: public
    for public in (
        PublicSet(
            "rubin-gagne", "tardiness", "Rubin and Ragatz 1995; Gagné, Price and Gravel 2002", _UNSTATED, _RUBIN_GAGNE
        ),
        PublicSet("cicirello", "tardiness", "Cicirello 2003", "MIT", (_CICIRELLO,), ("LICENSE",)),
        PublicSet(
            "orlib",
            "tardiness, due-windows",
            "OR-Library (Beasley); Biskup and Feldmann",
            "MIT",
            (_CICIRELLO,),
            ("wtinfo.txt", "schinfo.txt", "wtopt40.txt", "wtopt50.txt"),
        ),
        PublicSet("cesaret", "acceptance", "Cesaret, Oğuz and Salman 2012", _UNSTATED, (_CESARET,)),
        PublicSet("gomes-jr", "due-windows", "Gomes Jr. et al. 2007", _UNSTATED, (_PSUMAA,)),
        PublicSet("rosa", "due-windows", "Rosa, going by the mirror's folder names", _UNSTATED, (_PSUMAA,)),
        PublicSet(
            "framinan", "orders", "probably Framinan and Perez-Gonzalez 2018 (a sample)", _UNSTATED, (_FRAMINAN,)
        ),
    )
}


def find_set(name: str) -> PublicSet:
    if name not in SETS:
        raise InputError(f"unknown set '{name}'; {suggest(name, SETS)}")
    return SETS[name]
