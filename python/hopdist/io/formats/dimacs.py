"""DIMACS: a line ``p KIND nodes edges``, then ``e`` for each edge or ``a`` for each arc."""

from array import array

import numpy as np

from ..._runtime import checks
from ..tables.cells import is_count
from .listing import Listing, check_node_count, mixed
from .opened import Opened, starts_like

_DIRECTED = ("sp", "max", "min", "asn")
# The PACE challenges write an edge without its letter.
_BARE = ("tw", "td", "tdp", "cep", "ds", "tww", "vc")

recognise = starts_like(
    r"\s*+(c\b.*+\s*+)*+p[ \t]+(?!cnf)[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*+\n(?!\s*[b-df-mo-z]\s)"
    r"|\s*+(c\b.*+\s*+)*+p[ \t]+(edges?|col|sp|max|min)[ \t]+\d+[ \t]+\d+\s"
)


def read(file: Opened) -> Listing:
    """Nodes are named from 1."""
    text = file.text
    rows = ((number, line.split()) for number, line in text.lines())
    filled = (row for row in rows if row[1] and row[1][0][0] not in "cC#%")
    top, words = next(filled, (1, []))
    if len(words) != 4 or words[0].lower() != "p" or not all(map(is_count, words[2:])):
        raise text.error(top, "expected DIMACS's line of sizes, such as 'p edge 5 8'")
    kind, n, m = words[1].lower(), int(words[2]), int(words[3])
    check_node_count(n, len(text.data), f"{text.name}, line {top}")
    ends = {"a": array("i"), "e": array("i")}
    for number, words in filled:
        letter, *pair = ["e", *words[:2]] if kind in _BARE else [words[0].lower(), *words[1:3]]
        if letter in ("n", "v", "d", "x"):  # Values of nodes, and parameters.
            continue
        if letter not in ends or len(pair) < 2:
            shown = checks.quote(" ".join(words))
            raise text.error(number, f"expected DIMACS's 'e' or 'a' and two nodes, not {shown}")
        for word in pair:
            if not is_count(word) or not 1 <= (node := int(word)) <= n:
                cause = (
                    f"DIMACS numbers the nodes from 1 to {n}, so {checks.quote(word)} is not one"
                )
                raise text.error(number, cause)
            ends[letter].append(node - 1)
    listing = mixed(np.arange(1, n + 1), ends["a"], ends["e"], kind in _DIRECTED)
    listed = (len(ends["a"]) + len(ends["e"])) // 2
    # Files for colouring differ on whether an edge is listed, and counted, once or twice.
    if m != listed and (ends["a"] or (m != 2 * listed and 2 * m != listed)):
        raise text.error(top, f"{m:,} edges are announced, but {listed:,} follow")
    return listing
