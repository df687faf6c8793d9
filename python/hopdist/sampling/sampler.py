"""What a model declares about drawing its graphs."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .._runtime.aliases import Ints
from ..data.graph import Graph


class Sampler(NamedTuple):
    """A way to draw one graph, and what `simulate` can know or do besides."""

    draw: Callable[[np.random.Generator], Graph]
    # The type of each node of a sample, where all samples have the same types.
    node_types: Callable[[Graph], Ints] | None = None
    # A native loop that draws many graphs and counts their pairs.
    native_loop: Callable[..., tuple[Ints, Ints]] | None = None
    # The pairs at which a draw evaluates a kernel, if they are known.
    kernel_pairs: float | None = None
    # Where graphs are best drawn several at a time: how many, and the way. A simulation takes such
    # a group as one sample.
    group_size: int = 1
    draw_group: Callable[[np.random.Generator], Iterable[Graph]] | None = None
