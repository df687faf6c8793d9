"""The record of how a graph's file was read."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How `read_graph` read a file. `Graph.reading` holds it."""

    format: str
    directed: bool
    direction: str  # "declared", "forced" or "default"
    reason: str  # The same in words, to follow "directed, " or "undirected, ".
    columns: tuple[str | int, ...] = ()  # A table's source and target, by heading or position.
    loops: int = 0
    repeats: int = 0
    encoding: str | None = None
    skipped: tuple[int, ...] = ()  # The lines that were read as titles or a header.

    def __str__(self) -> str:
        way = "directed" if self.directed else "undirected"
        ends = f"; ends in columns {', '.join(map(repr, self.columns))}" if self.columns else ""
        return f"{self.format}, {way}, {self.reason}{ends}"
