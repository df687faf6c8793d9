"""Which assumptions of the four forms a model strains."""

from typing import Any

Diagnosis = Any


def diagnose(model: Any) -> Any:
    raise NotImplementedError
