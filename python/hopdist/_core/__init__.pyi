from . import chain as chain
from . import degrees as degrees
from . import graph as graph
from . import nodes as nodes
from . import recursion as recursion
from . import sampling as sampling
from . import scan as scan
from . import search as search
from . import thinning as thinning

has_openmp: bool

def openmp_limit() -> int: ...
def best_isa() -> int: ...
def active_isa() -> int: ...
def set_active_isa(isa: int, /) -> None: ...
