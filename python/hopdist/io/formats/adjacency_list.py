"""Adjacency lists: each line is a node and then its neighbours."""

from array import array

from .listing import Listing, Numbering
from .opened import Opened


def read(file: Opened) -> Listing:
    """Nodes are sorted by name."""
    number = Numbering()
    ends = array("i")
    for _, cells in file.table.rows():
        node, *neighbours = (number[cell] for cell in cells if cell)
        for neighbour in neighbours:
            ends.extend((node, neighbour))
    if not number:
        raise file.text.error(None, "there are no rows of data")
    return Listing(*number.sorted(ends))
