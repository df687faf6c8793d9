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


def parse_names(text, delimiter, width, columns):
    """The same for names that are text, none of which holds a delimiter."""
    names = []
    for line in text.split("\n"):
        if not line.strip() or re.match(r"\s*[#%]([ #%]|$)", line):
            continue
        cells = line.split(None if delimiter == " " else delimiter)
        cells = [re.fullmatch(r'"([^"]*)"|([^"]*)', cell.strip()) for cell in cells]
        if line.strip()[0] in "#%" or len(cells) != width or None in cells:
            return None
        names += [cells[column][0].strip('"') for column in columns]
    return None if "" in names else names


def build_rows(n, edges, directed):
    """Each node's sorted neighbours, and the number of loops."""
    rows = [set() for _ in range(n)]
    for tail, head in edges:
        if tail != head:
            rows[tail].add(head)
            if not directed:
                rows[head].add(tail)
    return [sorted(row) for row in rows], sum(tail == head for tail, head in edges)
