"""Reading an edge list of integers, and building a graph's rows, the obvious way."""

import re


def parse_edges(text, delimiter, width, columns, comments="#%"):
    """The ends of the edges in turn, or None unless every line is plain."""
    ids = []
    for line in text.split("\n"):
        if not line.strip() or line.strip()[0] in comments:
            continue
        if delimiter == " ":
            cells = re.split(r"[ \t][#%{]", line)[0].split()
        else:
            cells = [cell.strip() for cell in line.split(delimiter)]
        if len(cells) != width or any('"' in cell for cell in cells):
            return None
        for cell in (cells[column] for column in columns):
            if not re.fullmatch("0|[1-9][0-9]*", cell) or int(cell) >= 2**63:
                return None
            ids.append(int(cell))
    return ids


def build_rows(n, edges, directed):
    """Each node's sorted neighbours, and the number of loops."""
    rows = [set() for _ in range(n)]
    for tail, head in edges:
        if tail != head:
            rows[tail].add(head)
            if not directed:
                rows[head].add(tail)
    return [sorted(row) for row in rows], sum(tail == head for tail, head in edges)
