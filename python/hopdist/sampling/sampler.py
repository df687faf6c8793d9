"""What a model declares about drawing its graphs."""

from collections.abc import Callable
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
