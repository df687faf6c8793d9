import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Ints

def parse_edges(
    text: bytes,
    *,
    skipped_lines: int,
    delimiter: str,
    width: int,
    tail_column: int,
    head_column: int,
    comments: str,
    threads: int,
) -> Ints | None: ...
def parse_names(
    text: bytes,
    *,
    skipped_lines: int,
    delimiter: str,
    width: int,
    tail_column: int,
    head_column: int,
    comments: str,
    threads: int,
) -> tuple[list[str], NDArray[np.int32]] | None: ...
def renumber(ids: Ints, threads: int) -> tuple[Ints, NDArray[np.int32]]: ...
