"""What a method is given: a model, and the checked options of one call."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

from .._runtime import checks
from .._runtime.aliases import Rng
from .._runtime.runner import execute
from .._runtime.tasks import Result, Task
from ..data.distribution import Distribution
from ..sampling.sampler import Sampler
from ..theory.structure import Structure

S_co = TypeVar("S_co", bound=Structure, covariant=True)


class Declared(Protocol[S_co]):
    """All that a method sees of a model. It pickles as its parameters."""

    @property
    def structure(self) -> S_co: ...

    @property
    def sampler(self) -> Sampler: ...

    def fingerprint(self) -> str: ...


class Form(NamedTuple):
    """One of the paper's four forms."""

    closed: bool  # Whether the recursion is made linear.
    on_giant: bool  # Whether the first step knows that the source is on a giant component.


FORMS: dict[str, Form] = {
    "analytic": Form(closed=False, on_giant=True),
    "approx_analytic": Form(closed=False, on_giant=False),
    "closed": Form(closed=True, on_giant=True),
    "approx_closed": Form(closed=True, on_giant=False),
}


@dataclass
class Request:
    """The arguments of `Model.geodesics` or `Model.simulate`."""

    method: str = "analytic"
    given: str | None = "giant"
    by: str = "network"
    sources: Any = None
    targets: Any = None
    max_length: int | None = None
    tol: float | None = None
    samples: int = 10
    rng: Rng = None
    progress: bool = False
    executor: Any = None
    checkpoint: Any = None
    sample: int | None = None
    mean_tol: float | None = None  # Stands for ``tol`` in the chain's aim for the mean.
    runs: int | None = None  # For a quick look: the chain makes so many, whatever its error.
    # If positive, the chain finds the largest component by exploring, for up to this work a run.
    exploring: float = 0.0

    def __post_init__(self) -> None:
        checks.choice("given", self.given, checks.GIVEN)
        checks.choice("by", self.by, checks.BY)
        checks.flag("progress", self.progress)
        self.samples = checks.integer("samples", self.samples, 1, 2**40)
        if self.sample is not None:
            self.sample = checks.integer("sample", self.sample, 1)
        if self.max_length is not None:
            self.max_length = checks.integer("max_length", self.max_length, 1)
        if self.tol is not None:
            self.tol = checks.real("tol", self.tol, maximum=0.5, positive=True)

    @property
    def form(self) -> Form:
        """The form that runs. The branching method falls back on the analytic one."""
        return FORMS["analytic" if self.branching else self.method]

    @property
    def branching(self) -> bool:
        return self.method == "branching"

    @property
    def whole(self) -> bool:
        """Whether all pairs are to be pooled."""
        return self.by == "network" and self.sources is None and self.targets is None

    @property
    def local(self) -> bool:
        """Whether the work is to run in one piece, with no executor or checkpoint."""
        return self.executor is None and self.checkpoint is None

    def execute(self, task: Task[Result]) -> Result:
        """Run a task where and how this request asks."""
        return execute(
            task, progress=self.progress, executor=self.executor, checkpoint=self.checkpoint
        )


# Runs the method that a request names, for the methods that are made of others.
Predict: TypeAlias = Callable[[Declared[Any], Request], Distribution]
