"""The catalogue: each set's credit, sources and checksums. It holds none of their files."""

from dataclasses import dataclass
from typing import NamedTuple

from schedlab_instances.catalogue.checksum_lists import listed_checksums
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
    companions: tuple[str, ...] = ()  # notes, licences and lists of values: installed if found, but never needed

    def checksums(self) -> dict[str, str]:
        """By path within the set."""
        return listed_checksums(self.name)

    def instance_files(self) -> list[str]:
        return [path for path in self.checksums() if path not in self.companions]


_UNSTATED = "none stated"
_CICIRELLO = Mirror("cicirello/scheduling-benchmarks", "e7b6158e4689d80535ae438bf7b8a38d93c07f58")
_PSUMAA = Mirror("brunopego/PSUMAA", "2ef363b7d8beeb96030c5d14f19e57c4fc0cf981")
_ALL = (
    PublicSet(
        "rubin-gagne",
        "tardiness",
        "Rubin and Ragatz 1995; Gagné, Price and Gravel 2002",
        _UNSTATED,
        (
            Mirror(
                "mateastanisic/abc-algorithm-for-smsp-with-sequence-dependant-setup-times",
                "b1bcf2d00c73eeb47fd828d9d4dcee60accc4949",
            ),
            Mirror("ethicnology/uqac-852-metaheuristics", "594394138a71dc666ae1168872bd61d4a2cf8c4a"),
        ),
    ),
    PublicSet("cicirello", "tardiness", "Cicirello 2003", "MIT", (_CICIRELLO,), ("LICENSE",)),
    PublicSet(
        "orlib",
        "tardiness, due-windows",
        "OR-Library (Beasley); Biskup and Feldmann",
        "MIT",
        (_CICIRELLO,),
        ("wtinfo.txt", "schinfo.txt", "wtopt40.txt", "wtopt50.txt", "wtbest100a.txt", "wtbest100b.txt"),
    ),
    PublicSet(
        "tanaka",
        "tardiness",
        "Tanaka, Fujikuma and Araki 2009, going by the files",
        _UNSTATED,
        (Mirror("lafilledepondy/weightedTardinessPB_progDynamique", "76722eef47be5a010dbe6ac77bb133cb146d2401"),),
    ),
    PublicSet(
        "cesaret",
        "acceptance",
        "Cesaret, Oğuz and Salman 2012",
        _UNSTATED,
        (Mirror("Sasanm88/OAS", "795533c9d24e5bafe25cba5f8fb35c74778b45c3"),),
    ),
    PublicSet("gomes-jr", "due-windows", "Gomes Jr. et al. 2007", _UNSTATED, (_PSUMAA,)),
    PublicSet("rosa", "due-windows", "Rosa, going by the mirror's folder names", _UNSTATED, (_PSUMAA,)),
    PublicSet(
        "framinan",
        "orders",
        "probably Framinan and Perez-Gonzalez 2018 (a sample)",
        _UNSTATED,
        (Mirror("jhonatadam/order-scheduling-problem", "e7583c55b67248d54544aa401359b3b6a60b1f5a"),),
    ),
    PublicSet(
        "vallada",
        "parallel",
        "Vallada and Ruiz 2011",
        _UNSTATED,
        (Mirror("Baumgratz/math-heuristic_to_upmsp", "19f16181afee34cc2692e0937ddb2bdc89802b8c"),),
    ),
    PublicSet(
        "pessoa",
        "parallel",
        "Pessoa, Uchoa, Poggi de Aragão and Rodrigues 2010",
        _UNSTATED,
        (Mirror("artalvpes/VRPSolverDemos", "14a29d44eb569cd52b04d5a93c2440ed5dad3b9e"),),
    ),
    PublicSet(
        "atsp",
        "parallel",
        "TSPLIB (Reinelt)",
        _UNSTATED,
        (Mirror("pdrozdowski/TSPLib.Net", "5cb1449963fa56176c062ff806eb831dcbc07c54"),),
    ),
)
SETS = {public.name: public for public in _ALL}


def find_set(name: str) -> PublicSet:
    if name not in SETS:
        raise InputError(f"unknown set '{name}'; {suggest(name, SETS)}")
    return SETS[name]
