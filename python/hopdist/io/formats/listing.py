"""What the reader of each graph format returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._runtime.aliases import Array, Ints
from ..._runtime.limits import require_memory
from ..tables.cells import typed_names

# A file may declare this many more nodes than it has bytes. Past that, its header is not believed.
_SPARE_NODES = 10_000_000
# What it takes to type, sort and index a name, beyond holding it.
BYTES_A_NAME = 250


@dataclass
class Listing:
    """The nodes and edges that a file lists, loops and repeats included."""

    names: Sequence[Any] | Array
    ends: Array  # Each edge's tail and head in turn, as positions among the names.
    directed: bool | None = None  # What the file declares.
    matrix: bool = False  # The edges are a matrix's entries: directed unless symmetric.
    mutual: Array | None = None  # The undirected edges of a file that has both kinds.
    attributes: dict[str, Any] = field(default_factory=dict)
    skipped: Sequence[int] = ()  # Lines that were read as titles or a header.
    columns: tuple[str | int, ...] = ()  # Those of a table that hold the ends.


class Numbering(dict[str, int]):
    """Numbers names as they come."""

    def __missing__(self, name: str) -> int:
        self[name] = count = len(self)
        if not count % 65536:
            require_memory(BYTES_A_NAME * count, f"naming {count:,} nodes", "use a larger machine")
        return count

    def sorted(self, ends: Any) -> tuple[list[Any], Array]:
        """The names in order, as integers if they are, and ``ends`` as positions among them."""
        typed = typed_names(list(self))
        position = {name: at for at, name in enumerate(sorted(set(typed)))}
        codes = np.array([position[name] for name in typed], dtype=np.int32)
        return list(position), codes[np.asarray(ends, dtype=np.int32)]


def distinct_names(cells: Sequence[str]) -> list[Any]:
    """As `typed_names`, for nodes that a file declares one by one: 1 and 1.0 stay two."""
    typed = typed_names(cells)
    return typed if len(set(typed)) == len(typed) else list(cells)


def mixed(
    names: Sequence[Any] | Array, arcs: Any, edges: Any, directed: bool, **more: Any
) -> Listing:
    """For a file that can hold both kinds of edge; with neither, ``directed`` decides."""
    arcs, edges = (np.asarray(ends, dtype=np.int32).ravel() for ends in (arcs, edges))
    if arcs.size:
        return Listing(names, arcs, True, mutual=edges, **more)
    return Listing(names, edges, directed and not edges.size, **more)


def two_sided(left: Sequence[Any], right: Sequence[Any], ends: Array) -> Listing:
    """A bipartite graph whose tails are positions in ``left``, and heads in ``right``."""
    require_memory(BYTES_A_NAME * (len(left) + len(right)), "naming nodes", "use a larger machine")
    names = [f"L{name}" for name in left] + [f"R{name}" for name in right]
    pairs = ends.reshape(-1, 2) + np.array([0, len(left)])
    return Listing(names, pairs, False, attributes=sides(len(left), len(right)))


def sides(left: int, right: int) -> dict[str, Ints]:
    """The attribute that tells a bipartite graph's sides apart."""
    return {"side": np.repeat([0, 1], [left, right])}


def check_node_count(n: int, size: int, where: str) -> None:
    """Refuse a number of nodes that is out of all proportion to the file's ``size`` in bytes."""
    if n > size + _SPARE_NODES:
        raise ValueError(f"{where}: a file of {size:,} bytes cannot plausibly have {n:,} nodes")
