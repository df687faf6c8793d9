from enum import Enum

from .._runtime.aliases import Advance, Array, Floats, Ints

class TooLarge(MemoryError):
    lengths: int

class Output(Enum):
    network = 0
    source = 1
    pair = 2
    moments = 3

class Operator:
    def predict(
        self,
        *,
        output: Output,
        sources: Ints,
        source_weights: Floats,
        own_weights: Floats,
        targets: Ints,
        target_weights: Floats,
        on_giant: Floats | None,
        first: Floats | None,
        reversed: Operator | None,
        per_node: bool,
        max_length: int,
        tolerance: float,
        max_bytes: float,
        threads: int,
        progress: Advance | None,
    ) -> tuple[Floats, Floats, Array]: ...

def dense(
    values: Floats,
    *,
    counts: Floats,
    scale: Floats,
    closed: bool,
    drawn: bool,
    precision: float,
    threads: int,
) -> Operator: ...
def sparse(
    indptr: Ints,
    indices: Array,
    values: Floats,
    *,
    counts: Floats,
    scale: Floats,
    closed: bool,
    drawn: bool,
    precision: float,
) -> Operator: ...
def low_rank(
    left: Floats,
    right: Floats,
    *,
    hollow: bool,
    terms: int,
    counts: Floats,
    scale: Floats,
    closed: bool,
    drawn: bool,
    precision: float,
) -> Operator: ...
def predict_models(
    values: Floats,
    *,
    counts: Floats,
    scale: Floats,
    on_giant: Floats,
    source_weights: Floats,
    own_weights: Floats,
    branching: bool,
    closed: bool,
    drawn: bool,
    precision: float,
    max_length: int,
    tolerance: float,
    threads: int,
) -> tuple[Floats, Ints, Floats, Array]: ...
def percolate_models(matrices: Floats, threads: int) -> Floats: ...
