"""The kinds of table that hopdist reads, and the words by which headers name their columns."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Schema:
    """The columns that a table needs."""

    roles: dict[str, list[str]]  # For each, the header words that name it, the best first.
    keys: int  # How many of the first roles hold names of nodes or regions.
    numeric: bool = False  # Whether the last role holds numbers.
    options: tuple[str, ...] = ("columns",)  # Those by which a caller chooses them.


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
    "station student subject tail var word i j n u v x y connections followers friends neighbors "
    "neighbours"
)
_EXTRAS = (
    "weight type label time timestamp date year value count sign rating key edge unnamed0 notes"
)

# Words for a node that say nothing of which end it is, often numbered: gene1, gene2.
NOUNS = frozenset(f"{_SOURCE} {_TARGET} {_NODE} {_REGION} {_THINGS}".split())
# Words for columns that hold something other than an edge's ends.
EXTRAS = frozenset(["", *_EXTRAS.split()])

EDGES = Schema({"source": _SOURCE.split(), "target": _TARGET.split()}, keys=2)
SIDES = Schema(EDGES.roles, keys=2)  # Those of a bipartite graph, whose ends share no names.
NODES = Schema({"node": ["id", "index", *_NODE.split()]}, keys=1)
LABELS = Schema(
    {"node": _NODE.split(), "label": _LABEL.split()}, keys=1, options=("node_column", "column")
)
POPULATION = Schema(
    {"region": _REGION.split(), "population": _POPULATION.split()},
    keys=1,
    numeric=True,
    options=("population_columns",),
)
CONNECTEDNESS = Schema(
    {**EDGES.roles, "connectedness": _CONNECTEDNESS.split()}, keys=2, numeric=True
)

_MEASURE_WORDS = (
    "weight time timestamp date datetime year month day hour at ts count score rating rank amount "
    "lat latitude lon lng long longitude type kind role layer relation degree "
    "years months days hours minutes seconds age size duration distance length cost price"
)
_MEASURES = frozenset(_MEASURE_WORDS.split())
_PAIRED = (
    "head-tail subject-object bait-prey left-right u-v i-j 0-1 1-2 a-b one-two first-second "
    "winner-loser ego-alter"
)
# Words for the two kinds of node that tables of ratings, purchases and memberships join.
_PEOPLE = "user customer reviewer author actor person member student"
_WARES = "item movie film product book paper article song track artist group"
_OPPOSITES = {
    *itertools.product(_SOURCE.split(), _TARGET.split()),
    *(tuple(pair.split("-")) for pair in _PAIRED.split()),
}


def words(cell: str) -> list[str]:
    """The words and numbers in a header cell: ``fromStation_1`` has from, station and 1."""
    parts = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell))
    return [part.casefold() for part in parts]


def names_an_extra(cell: str) -> bool:
    """Whether a heading ends with a word for a time, a weight or the like."""
    return not _MEASURES.isdisjoint(words(cell)[-1:])


def names_two_kinds(first: str, second: str) -> bool:
    """Whether two headings are those of people and of things, as ``userId`` and ``movieId`` are."""
    kinds = {spellings(first)[1], spellings(second)[1]}
    return all(kinds.intersection(each.split()) for each in (_PEOPLE, _WARES))


def lone_end(header: Sequence[str]) -> int | None:
    """The column whose heading is a word for a source or a target, if there is just one."""
    ends = {*_SOURCE.split(), *_TARGET.split()} - {"start", "end"}
    found = [at for at, cell in enumerate(header) if ends.intersection(spellings(cell))]
    return found[0] if len(found) == 1 else None


def named_pairs(header: Sequence[str]) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """The pairs of columns that a header names as an edge's ends, and those that it hints at.

    Such headings are opposites (``from`` and ``to``), or differ only in a word that is
    (``from_station_id``, ``Gene Interactor A``). The best come first.
    """
    forms = [spellings(cell) for cell in header]
    sources, targets = (
        [at for word in role for at, each in enumerate(forms) if word in each]
        for role in EDGES.roles.values()
    )
    named: list[tuple[int, int]] = []
    hinted: list[tuple[int, int]] = []
    for i, j in zip(sources, targets, strict=False):
        (hinted if (forms[i][0], forms[j][0]) == ("start", "end") else named).append((i, j))
    if named:
        return named, hinted
    split = [
        [] if names_an_extra(cell) or cell.isdecimal() else words(cell) for cell in header[:100]
    ]
    for (i, first), (j, second) in itertools.permutations(enumerate(split), 2):
        differing = [pair for pair in zip(first, second, strict=False) if pair[0] != pair[1]]
        if len(first) != len(second) or len(differing) != 1 or differing[0] not in _OPPOSITES:
            continue
        stem = set(first) - {differing[0][0]}
        if (i, j) in hinted or (stem & _MEASURES and not stem & NOUNS):
            continue
        numbered = differing[0][0] in ("0", "1", "a", "one", "first", "left")
        (hinted if numbered and not stem & NOUNS else named).append((i, j))
    return named, hinted
