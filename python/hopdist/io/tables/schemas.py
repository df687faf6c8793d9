"""The kinds of table that hopdist reads, and the words by which headers name their columns."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Schema:
    """The columns that a table needs."""

    roles: dict[str, list[str]]  # For each, the header words that name it, the best first.
    keys: int  # How many of the first roles hold names of nodes or regions.
    numeric: bool = False  # Whether the last role holds numbers.


def spellings(cell: str) -> tuple[str, str]:
    """A header cell's letters and digits, and the core of those: From-Node ID has ``from``."""
    word = re.sub(r"[\W_]+", "", cell.casefold())
    core = re.sub(r"node|vertex|name$|ids?$|(19|20)\d\d$", "", word)
    return word, core or word


_SOURCE = "source src from origin sender citing caller follower parent start userloc userregion"
_TARGET = (
    "target dst dest destination tgt to receiver recipient cited callee followee followed child "
    "end frloc friendregion"
)
_NODE = "node nodeid vertex vertexid id index user person member name"
_LABEL = (
    "label community block group class cluster department dept category partition membership "
    "modularityclass type team party value"
)
_REGION = "region regioncode geo code nuts nuts2 nuts3 fips iso iso2 iso3 county country area name"
_POPULATION = (
    "population pop totalpopulation inhabitants residents people size obsvalue value count"
)
_CONNECTEDNESS = "scaledsci sci connectedness socialconnectedness affinity value weight"

_THINGS = (
    "account actor airport alter article author character city coauthor col column contact "
    "customer ego employee entity friend gene head interactor item left link loc location movie "
    "neighbor neighbour object page paper partner peer player predator prey product protein right "
    "station student subject tail var word i j n u v x y"
)
_EXTRAS = (
    "weight type label time timestamp date year value count sign rating key edge unnamed0 notes"
)

# Words for a node that say nothing of which end it is, often numbered: gene1, gene2.
NOUNS = frozenset(f"{_SOURCE} {_TARGET} {_NODE} {_REGION} {_THINGS}".split())
# Words for columns that hold something other than an edge's ends.
EXTRAS = frozenset(["", *_EXTRAS.split()])

EDGES = Schema({"source": _SOURCE.split(), "target": _TARGET.split()}, keys=2)
NODES = Schema({"node": ["id", "index", *_NODE.split()]}, keys=1)
LABELS = Schema({"node": _NODE.split(), "label": _LABEL.split()}, keys=1)
POPULATION = Schema(
    {"region": _REGION.split(), "population": _POPULATION.split()}, keys=1, numeric=True
)
CONNECTEDNESS = Schema(
    {**EDGES.roles, "connectedness": _CONNECTEDNESS.split()}, keys=2, numeric=True
)
