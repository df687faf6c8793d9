"""A graph that `save` wrote."""

from ...data.graph import Graph
from ..store.saved import load
from .opened import Opened, zip_with

recognise = zip_with("hopdist.json")


def read(file: Opened) -> Graph:
    """The graph, whole."""
    if not isinstance(saved := load(file.path), Graph):
        raise ValueError(f"{file.path} holds a saved {type(saved).__name__}, not a graph; use load")
    return saved
