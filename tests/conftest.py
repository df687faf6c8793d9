import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import hopdist as hd

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference values and public data, which lies beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "reference.json").is_file():
        pytest.skip("../shared (reference values and public data) is absent")
    return folder


@pytest.fixture(scope="session")
def reference(shared):
    return json.loads((shared / "reference.json").read_text())


@pytest.fixture(params=hd.instruction_sets())
def isa(request):
    """Runs a test once on each instruction set that this machine has."""
    with hd.use_instruction_set(request.param):
        yield request.param
