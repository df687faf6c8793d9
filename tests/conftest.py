import json
import signal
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

# A job that a shell starts in the background ignores SIGINT, which the tests of Ctrl-C must hear.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def shared():
    """The folder of public data, which lies beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("../shared (public data) is absent")
    return folder


@pytest.fixture(scope="session")
def reference():
    """Block models evaluated literally with NumPy, and public graphs' lengths counted by igraph."""
    return json.loads((Path(__file__).parent / "reference" / "values.json").read_text())


@pytest.fixture(params=hd.instruction_sets())
def isa(request):
    """Runs a test once on each instruction set that this machine has."""
    with hd.use_instruction_set(request.param):
        yield request.param
