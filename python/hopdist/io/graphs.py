"""Reading a graph from a file."""

import gzip
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..graph import Graph, as_graph
from .paths import PathLike, checked_path


@dataclass(frozen=True)
class GraphFile:
    """A graph, and how its file was read."""

    graph: Graph
    format: str
    direction: str  # "declared", "forced" or "default"
    reason: str  # The same in words, to follow "directed, " or "undirected, ".
    loops: int
    repeats: int


def read_graph(path: PathLike, directed: bool | None = None) -> Graph:
    """The graph in an edge list."""
    return read_graph_file(path, directed).graph


def read_graph_file(path: PathLike, directed: bool | None = None) -> GraphFile:
    """`read_graph`, with the facts that the command line reports."""
    lines = read_lines(path)
    ends = [name for row in plain_rows(lines) for name in row[:2]]
    names, codes = np.unique(typed(ends), return_inverse=True)
    edges = codes.reshape(-1, 2)
    graph = Graph.from_edges(edges, n=len(names), directed=True, names=names)
    direction, reason = "forced", "as asked"
    if directed is None:
        direction, reason, directed = "default", "as the file declares no direction", False
        if lines and lines[0].startswith("# Directed"):
            direction, reason = "declared", "as the file declares"
            directed = Graph(graph.adjacency).directed
    graph = as_graph(graph, directed)
    loops = int((edges[:, 0] == edges[:, 1]).sum())
    repeats = len(edges) - loops - graph.n_edges
    return GraphFile(graph, "edgelist", direction, reason, loops, repeats)


def read_lines(path: PathLike) -> list[str]:
    with open(checked_path(path), "rb") as file:
        data = file.read()
    return (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode().splitlines()


def plain_rows(lines: list[str]) -> list[list[str]]:
    return [line.replace(",", " ").split() for line in lines if line.strip()[:1] not in "#%"]


def typed(names: list[str]) -> list[Any]:
    whole = all(name.isdecimal() and str(int(name)) == name for name in names)
    return list(map(int, names)) if whole else list(names)
