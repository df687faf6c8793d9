"""Matrix Market files.

SciPy parses the entries. It stops at the first character that it does not expect, so that 0,5
would be 0, and it trusts the sizes. So a regular expression checks every line first.
"""

import io
import itertools
import re
from collections.abc import Iterator

import numpy as np
import scipy

from ..._runtime import checks
from ..._runtime.wording import option
from ..tables.cells import is_count
from ..tables.source import require_room
from ..tables.text import Text
from .listing import Listing, check_node_count, two_sided
from .opened import Opened, starts_like

# Network Repository writes the banner with one percent sign.
_BANNER = r"\s*%+ *MatrixMarket\b"
_KINDS = re.compile(
    r"matrix (coordinate|array) (pattern|integer|unsigned-integer|real|double|complex) "
    r"(general|symmetric|skew-symmetric|hermitian)\b"
)
_NUMBER = rb"[-+]?+(?:\d++(?:%b\d*+)?+|%b\d++)(?:[eEdD][-+]?+\d++)?+"
# A comma that cannot be a mark between thousands.
_DECIMAL_COMMA = re.compile(rb",(?:(?<=\s0,)|(?!\d{3}(?!\d))\d)")
_SIZES_IN_A_COMMENT = re.compile(r"\s*%+" + r"\s*(\d{1,18})\b" * 3 + r"\s*")
_PLAIN = bytes.maketrans(b",dD\r\t+", b".ee\n 0")

recognise = starts_like(_BANNER)


def read(file: Opened) -> Listing:
    """Nodes are named from 1. A matrix that is not square is a bipartite graph."""
    entries, symmetric = market_entries(file.text)
    rows, columns = entries.shape
    two_sides, kept = rows != columns or file.bipartite, entries.data != 0
    if symmetric and not two_sides:  # SciPy has added the other triangle.
        kept &= entries.row >= entries.col
    ends = np.column_stack([entries.row[kept], entries.col[kept]])
    if two_sides:
        return two_sided(range(1, rows + 1), range(1, columns + 1), ends)
    if symmetric:
        return Listing(np.arange(1, rows + 1), ends, directed=False)
    return Listing(np.arange(1, rows + 1), ends, matrix=True)


def market_entries(text: Text) -> tuple[scipy.sparse.coo_array, bool]:
    """The matrix in a Matrix Market file, and whether the file declares it symmetric."""
    first, layout, field, symmetry = _banner(text)
    dense, symmetric = layout == "array", symmetry != "general"
    line, sizes = _sizes(text, first, 2 if dense else 3)
    rows, columns, count = (*sizes, sizes[0] * sizes[1])[:3]
    check_node_count(max(rows, columns), len(text.data), f"{text.name}, line {line}")
    if symmetric and rows != columns:
        raise text.error(line, f"a symmetric matrix cannot be {rows} by {columns}")
    if dense and symmetric:
        count = rows * (rows + (-1 if "skew" in symmetry else 1)) // 2
    if count > len(text.data):
        raise text.error(line, "the file is too short for the entries that this line announces")
    if dense and not count:
        raise text.error(line, f"an array of size {rows} by {columns} has no entries")
    if dense and count != (found := sum(1 for _ in _rows(text, line))):
        raise text.error(line, f"{count:,} entries are announced, but {found:,} lines follow")
    require_room(3 * len(text.data) + (100 if symmetric else 50) * count, text.name)
    body = _checked_body(text, line, dense, {"pattern": 0, "complex": 2}.get(field, 1))
    whole, field = "integer" in field, field if field in ("pattern", "complex") else "real"
    head = f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{' '.join(map(str, sizes))}\n"
    body = head.encode() + body
    try:
        matrix = scipy.io.mmread(io.BytesIO(body), spmatrix=False)
    except (OverflowError, ValueError) as error:
        if not dense:
            _check_places(text, line, rows, columns, count)
        raise text.error(None, f"SciPy cannot read the entries: {error}") from None
    del body
    entries = scipy.sparse.coo_array(matrix)
    if not np.isfinite(entries.data).all() or (whole and (entries.data % 1).any()):
        for number, words in _rows(text, line):
            value = float(words[0 if dense else 2].encode().translate(_PLAIN))
            if not np.isfinite(value) or (whole and value % 1):
                kind = "an integer, as the first line declares" if whole else "finite"
                raise text.error(number, f"the entry {checks.quote(' '.join(words))} is not {kind}")
        raise text.error(None, "an entry is not finite")
    return entries, symmetric


def _check_places(text: Text, sizes: int, rows: int, columns: int, count: int) -> None:
    """Refuse an entry outside the matrix, or another count than the line ``sizes`` announces."""
    found = 0
    for line, words in _rows(text, sizes):
        found += 1
        if not (1 <= float(words[0]) <= rows and 1 <= float(words[1].partition("%")[0]) <= columns):
            cause = f"the entry is outside a matrix of {rows} by {columns}, numbered from 1"
            raise text.error(line, cause) from None
    if found != count:
        cause = f"{count:,} entries are announced, but {found:,} lines follow"
        raise text.error(sizes, cause) from None


def _rows(text: Text, after: int) -> Iterator[tuple[int, list[str]]]:
    lines = ((number, line.split(None, 5)) for number, line in text.lines(after + 1))
    return (row for row in lines if row[1] and row[1][0][0] != "%")


def _banner(text: Text) -> tuple[int, str, str, str]:
    """Its line, and the matrix's layout, field and symmetry."""
    line, banner = next((row for row in text.lines() if row[1].strip()), (1, ""))
    if not (found := re.match(_BANNER, banner, re.IGNORECASE)):
        cause = f"expected %%MatrixMarket; for a list of edges give {option('format', 'edgelist')}"
        raise text.error(line, cause)
    words = " ".join(banner[found.end() :].lower().split())
    if not (kind := _KINDS.match(words)) or "array pattern" in words:
        cause = f"expected words like 'matrix coordinate real general', not {checks.quote(words)}"
        raise text.error(line, cause)
    return line, kind[1], kind[2], kind[3]


def _sizes(text: Text, banner: int, width: int) -> tuple[int, list[int]]:
    """The line of sizes, which some files of Network Repository have turned into a comment."""
    line, words = next(_rows(text, banner), (banner, []))
    sound = len(words) == width and all(map(is_count, words))
    for number, comment in itertools.islice(text.lines(banner + 1), max(line - banner - 1, 0)):
        if comment and width == 3 and (found := _SIZES_IN_A_COMMENT.fullmatch(comment)):
            count = sum(1 for _ in _rows(text, banner))
            if int(found[3]) == count and sound and int(words[2]) == count - 1:
                raise text.error(line, f"the sizes could be here or in line {number}; remove one")
            if int(found[3]) == count:
                return number, list(map(int, found.groups()))
            break
    if not sound:
        shown = checks.quote(" ".join(words))
        raise text.error(line, f"expected the size of the matrix, not {shown}")
    return line, list(map(int, words))


def _checked_body(text: Text, after: int, dense: bool, values: int) -> bytes:
    """The lines below the sizes, as SciPy wants them: without comments, signs or odd marks."""
    data, start = text.data, text.offset(after + 1)
    mark = b"," if data.find(b".", start) < 0 and _DECIMAL_COMMA.search(data, start) else rb"\."
    number = _NUMBER % (mark, mark)
    cells = ([] if dense else [rb"\d++"] * 2) + [number] * values
    spare = b"" if dense else rb"(?:[ \t]++%b){0,2}+" % number  # Such as times.
    entry = rb"[ \t]++".join(cells)
    lines = rb"(?:%b\n|[ \t]*+(?:%b%b[ \t]*+)?+(?:%%[^\r\n]*+)?+[\r\n])*+" % (entry, entry, spare)
    if (end := re.compile(lines).match(data, start).end()) < len(data):  # type: ignore[union-attr]
        line, found = next(text.lines(text.line_at(end)))
        cause = f"expected {len(cells)} number(s), not {checks.quote(found)}"
        if re.search("nan|inf", found, re.IGNORECASE):
            cause = "an entry is NaN or infinite"
        raise text.error(line, cause)
    body = data[start:].replace(b"\r\n", b"\n")
    if b"%" in body:
        body = re.sub(rb"%[^\r\n]*", b"", body)
    return body.translate(_PLAIN)  # A plus sign becomes a leading zero.
