"""Matrix Market files. SciPy parses the entries, once the header has been checked and tidied."""

import io
import re

import numpy as np
import scipy

from ..._runtime.wording import option
from ..tables.cells import is_count
from ..tables.text import Text
from .listing import Listing, check_node_count, two_sided
from .opened import Opened, starts_like

# Network Repository writes the banner with one percent sign.
_BANNER = r"\s*%+ *MatrixMarket\b"

recognise = starts_like(_BANNER)


def read(file: Opened) -> Listing:
    """Nodes are named from 1. A matrix that is not square is a bipartite graph."""
    entries, symmetric = market_entries(file.text)
    rows, columns = entries.shape
    ends = np.column_stack(entries.coords)[entries.data != 0]
    if rows != columns or file.bipartite:
        return two_sided(range(1, rows + 1), range(1, columns + 1), ends)
    if symmetric:  # SciPy has added the other triangle.
        return Listing(np.arange(1, rows + 1), ends[ends[:, 0] >= ends[:, 1]], directed=False)
    return Listing(np.arange(1, rows + 1), ends, matrix=True)


def market_entries(text: Text) -> tuple[scipy.sparse.coo_array, bool]:
    """The matrix in a Matrix Market file, and whether the file declares it symmetric."""
    filled = ((number, line.split()) for number, line in text.lines() if line.strip())
    first, words = next(filled, (1, [""]))
    banner = " ".join(words)
    if not (found := re.match(_BANNER, banner, re.IGNORECASE)):
        raise text.error(
            first,
            f"expected %%MatrixMarket; for a list of edges give {option('format', 'edgelist')}",
        )
    kind = banner[found.end() :].lower().split()
    line, sizes = next((row for row in filled if row[1][0][0] != "%"), (first, []))
    if len(sizes) != (2 if "array" in kind else 3) or not all(map(is_count, sizes)):
        raise text.error(line, f"expected the size of the matrix, not {' '.join(sizes)!r}")
    rows, columns, *stored = map(int, sizes)
    check_node_count(max(rows, columns), len(text.data), f"{text.name}, line {line}")
    symmetric = "general" not in kind
    if symmetric and rows != columns:
        raise text.error(line, f"a symmetric matrix cannot be {rows} by {columns}")
    if (stored[0] if stored else rows * (columns - 1) // 2) > len(text.data):
        raise text.error(line, "the file is too short for the entries that this line announces")
    # SciPy wants the banner exact, and no comments among the entries. Lines keep their numbers.
    body = text.content.split("\n", line)[-1]
    body = re.sub(r"(?m)^\s*?%.*", "", body) if "%" in body else body
    clean = f"%%MatrixMarket {' '.join(kind)}\n" + "%\n" * (line - 2) + f"{' '.join(sizes)}\n{body}"
    try:
        entries = scipy.sparse.coo_array(
            scipy.io.mmread(io.BytesIO(clean.encode()), spmatrix=False)
        )
    except (OverflowError, ValueError) as error:
        where, cause = re.fullmatch(r"(?:Line (\d+): )?(.*)", str(error), re.DOTALL).groups()  # type: ignore[union-attr]
        hint = " (Matrix Market numbers rows and columns from 1)" if "bounds" in cause else ""
        raise text.error(int(where) if where else line, cause + hint) from None
    if np.isnan(entries.data).any():
        at = re.search("nan", body, re.IGNORECASE)
        raise text.error(line + 1 + body.count("\n", 0, at.start() if at else 0), "an entry is NaN")
    return entries, symmetric
