"""What a model declares about its nodes, and the one place that refuses what it lacks."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from enum import Enum
from typing import Any, TypeVar

from .._runtime.aliases import Array, Floats, Ints, Numbers
from .._runtime.cached import cached_property
from .._runtime.checks import frozen
from .percolation import Percolation
from .spectrum import Spectrum
from .types import Types

T = TypeVar("T")


class Has(Enum):
    """The things that a model can have. The values word a refusal."""

    TYPES = "independent edges between a fixed list of types"
    CELLS = "blocks of interchangeable nodes with independent edges"
    WEIGHTS = "a weight for each node"
    DEGREE_TYPES = "fixed degrees"
    SPACE = "a kernel on a space of positions"
    MOMENTS = "the moments of its positions"


class Structure(ABC):
    """A model's nodes and the chances of their edges. `Model` documents what each method gives.

    ``at`` is the caller's choice of blocks, nodes or points, and None for all of them. ``inward``
    turns every edge round.
    """

    n: int
    directed: bool
    has: tuple[Has, ...]  # The most particular comes first.
    names: tuple[Any, ...] | None = None
    random_growth = True  # Whether the first layers around a source vary in size by chance.
    advice: str | None = None  # In a refusal, this replaces the usual way round.

    def choose(self, what: str, ways: Mapping[Has, T], instead: str) -> T:
        """The way to do ``what`` that suits this model, or a refusal that advises ``instead``."""
        for part in self.has:
            if part in ways:
                return ways[part]
        raise self.refusal(what, ", or ".join(part.value for part in ways), instead)

    def refusal(self, what: str, needs: str, instead: str) -> ValueError:
        """The error for ``what``, which ``needs`` more than this model has."""
        return ValueError(f"{what} needs {needs}, which this model lacks; {self.advice or instead}")

    @cached_property
    def types(self) -> Types:
        """Built on first use, or set by the constructor."""
        raise NotImplementedError

    @cached_property
    def giants(self) -> Percolation:
        return Percolation(self.types)

    @property
    @abstractmethod
    def mean_degree(self) -> float: ...

    @property
    @abstractmethod
    def leading_eigenvalue(self) -> float: ...

    @abstractmethod
    def degrees(
        self, at: Any = None, inward: bool = False, given: str | None = None
    ) -> Numbers: ...

    @abstractmethod
    def degree_distribution(self, degrees: Ints, inward: bool) -> Numbers: ...

    @abstractmethod
    def percolation(
        self, at: Any = None, target: Any = None, inward: bool = False, by_recursion: bool = False
    ) -> Numbers: ...

    @abstractmethod
    def giant_fraction(self) -> float: ...

    @abstractmethod
    def spectrum(self, count: int) -> Spectrum: ...

    @abstractmethod
    def expected(self, function: Callable[[Any], Array]) -> Floats:
        """The mean over the nodes of a function that takes an ``at``."""

    @abstractmethod
    def shaped_like(self, at: Any, values: Array) -> Any:
        """The values for ``at``, as a scalar if it is one."""

    def _spectrum(self, values: Array, functions: Callable[[Any], Array]) -> Spectrum:
        return Spectrum(
            frozen(values), functions, self.n, self.expected, self._allow_spectral_forms
        )

    def _allow_spectral_forms(self) -> None:
        instead = "geodesics('approx_closed') gives the same quantity"
        independent = dict.fromkeys((Has.TYPES, Has.SPACE, Has.MOMENTS))
        self.choose("a spectral closed form", independent, instead)
        if self.directed:
            raise ValueError(f"spectral closed forms need an undirected model; {instead}")
