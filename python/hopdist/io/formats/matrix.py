"""An adjacency matrix as a table."""

import numpy as np

from ..tables.matrix import is_matrix, read_named_matrix
from ..tables.source import require_room
from .listing import Listing, two_sided
from .opened import Opened


def guess(file: Opened) -> Listing | None:
    """The matrix, if the table has the shape of one."""
    return read(file) if file.header is not False and is_matrix(file.table) else None


def read(file: Opened) -> Listing:
    """An empty or infinite cell is no edge."""
    width = max((len(cells) for _, cells in file.table.sample), default=0)
    require_room(50 * min(width**2, len(file.text.data)), file.source.name)
    named = read_named_matrix(file.table, None, likely=".", blank="0")
    if file.bipartite:
        rows, columns = map(range, named.values.shape)
        listing = two_sided(named.rows or rows, named.columns or columns, np.argwhere(named.values))
    else:
        names, values = named.aligned(file.table)
        listing = Listing(names or np.arange(len(values)), np.argwhere(values), matrix=True)
    listing.skipped = named.skipped
    return listing
