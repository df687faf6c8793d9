"""Spreadsheets, Parquet and Feather. Their shapes and columns are chosen as those of text are."""

from dataclasses import replace

from ..tables import frames
from .arrays import from_array, from_frame
from .listing import Listing
from .opened import Opened


def read_sheet(file: Opened) -> Opened:
    """The sheet as a text table."""
    return replace(file, source=frames.sheet_text(file.source), encoding=None)


def read_frame(file: Opened) -> Listing | Opened:
    """The graph in a Parquet or Feather file, or its text."""
    frame = frames.read_frame(file.source)
    bare = not frames.has_header(frame) and not frames.has_side(frame)
    if bare and len(frame) <= frame.shape[1] and all(kind.kind in "biuf" for kind in frame.dtypes):
        return from_array(file, frame.to_numpy(float if len(set(frame.dtypes)) > 1 else None), 0)
    return from_frame(file, frame)
