from .._runtime.aliases import Advance, Floats, Ints

class TooMuchWork(Exception): ...

def batches(
    *,
    hazards: Floats,
    counts: Floats,
    drawn: bool,
    given: str | None,
    exposure: Floats,
    part: Ints,
    thresholds: list[float],
    sources: Floats,
    targets: Floats,
    pooled: bool,
    max_length: int,
    least_share: float,
    runs: int,
    seed: int,
    first: int,
    batches: int,
    threads: int,
    progress: Advance | None,
    exploring: float = 0.0,
) -> tuple[Floats, Floats]: ...
def binomials(trials: int, probability: float, size: int, seed: int) -> Ints: ...
