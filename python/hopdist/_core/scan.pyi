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

class NameNumbering:
    def add(
        self,
        text: bytes,
        *,
        skipped_lines: int,
        delimiter: str,
        width: int,
        tail_column: int,
        head_column: int,
        comments: str,
        threads: int,
    ) -> NDArray[np.int32] | None: ...
    def finish(self, codes: NDArray[np.int32], threads: int) -> list[str]: ...
    def __len__(self) -> int: ...

class IdNumbering:
    def __init__(self, threads: int) -> None: ...
    def add(self, ids: Ints, threads: int) -> NDArray[np.int32]: ...
    def finish(self, codes: NDArray[np.int32], threads: int) -> Ints: ...
    def __len__(self) -> int: ...

def renumber(ids: Ints, threads: int) -> tuple[Ints, NDArray[np.int32]]: ...
