"""Batches of runs of the layer chain, as work that can be split."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import __version__, _core
from .._runtime.aliases import Advance, Floats, Ints
from .._runtime.arrays import with_rows
from .._runtime.tasks import Piece, Task, digest
from .._runtime.threads import thread_count

# Batches × rows × columns of weighted pairs, and the work that each batch took.
Batches = tuple[Floats, Floats]


class Call(NamedTuple):
    """Some consecutive batches of one estimate."""

    sources: Floats  # Each type's weight.
    least_share: float
    runs: int  # In a batch.
    seed: int
    first: int
    batches: int
    columns: Ints | None  # Those to keep, or None for all.


@dataclass(eq=False)
class ChainTask(Task[list[Batches]]):
    """The units are the batches of some calls, each with a random stream of its own."""

    kind = "chain"
    unit = "batches"

    chain: dict[str, Any]  # The native arguments that all the calls share.
    calls: Sequence[Call]
    batch_work: float

    def __post_init__(self) -> None:
        self.units = sum(call.batches for call in self.calls)

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        piece, offset = {}, 0
        for number, call in enumerate(self.calls):
            low, high = max(start - offset, 0), min(stop - offset, call.batches)
            offset += call.batches
            if low >= high:
                continue
            mass, piece[f"work{number}"] = _core.chain.batches(
                **self.chain,
                sources=call.sources,
                least_share=call.least_share,
                runs=call.runs,
                seed=call.seed,
                first=call.first + low,
                batches=high - low,
                threads=thread_count(work=(high - low) * self.batch_work),
                progress=advance,
            )
            piece[f"mass{number}"] = mass if call.columns is None else mass[:, :, call.columns]
        return piece

    def describe(self) -> dict[str, Any]:
        return {"calls": len(self.calls)}

    def fingerprint(self) -> str:
        calls = (field for call in self.calls for field in call)
        return digest(self.kind, __version__, *self.chain.values(), *calls)

    @staticmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> list[Batches]:
        found = []
        for number in range(description["calls"]):
            mass, work = f"mass{number}", f"work{number}"
            own = [piece for piece in pieces if mass in piece]
            rows = max(piece[mass].shape[1] for piece in own)
            table = np.concatenate([with_rows(piece[mass], rows, axis=1) for piece in own])
            # The order of a sum, and so its rounding, follows the layout in memory.
            found.append(
                (np.ascontiguousarray(table), np.concatenate([piece[work] for piece in own]))
            )
        return found
