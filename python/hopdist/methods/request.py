"""The checked options of one prediction."""

from dataclasses import dataclass
from typing import Any

from .._runtime import checks
from .._runtime.aliases import Rng
from .._runtime.runner import execute
from .._runtime.tasks import Result, Task

FORMS = ("analytic", "approx_analytic", "closed", "approx_closed")
METHODS = (*FORMS, "chain")


@dataclass
class Request:
    """The arguments of `Model.geodesics` that do not depend on the model."""

    method: str = "analytic"
    given: str | None = "giant"
    by: str = "network"
    max_length: int | None = None
    tol: float | None = None
    rng: Rng = None
    progress: bool = False
    executor: Any = None
    checkpoint: Any = None

    def __post_init__(self) -> None:
        checks.choice("method", self.method, METHODS)
        checks.choice("given", self.given, checks.GIVEN)
        checks.choice("by", self.by, checks.BY)
        checks.flag("progress", self.progress)
        if self.max_length is not None:
            self.max_length = checks.integer("max_length", self.max_length, 1)
        if self.tol is not None:
            self.tol = checks.real("tol", self.tol, maximum=0.5, positive=True)

    @property
    def closed(self) -> bool:
        """Whether the method is one of the two closed forms."""
        return self.method.endswith("closed")

    @property
    def local(self) -> bool:
        """Whether the work is to run whole, with no executor or checkpoint."""
        return self.executor is None and self.checkpoint is None

    def require_local(self, reason: str) -> None:
        """Refuse an executor or a checkpoint."""
        if not self.local:
            raise ValueError(
                f"executor and checkpoint do not apply here, because {reason}; "
                "use hopdist.sweep to spread many such predictions over workers"
            )

    def execute(self, task: Task[Result]) -> Result:
        """Run a task where and how this request asks."""
        return execute(
            task, progress=self.progress, executor=self.executor, checkpoint=self.checkpoint
        )
