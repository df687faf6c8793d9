"""Shortest-path length distributions: predicted for random network models, measured on graphs."""

import lazy_loader as _lazy_loader

# Loaded at once, so that threadpoolctl finds our OpenMP runtime, its pin is undone before a child
# process can inherit it, and HOPDIST_ISA is checked early.
from ._runtime import affinity as _affinity  # noqa: F401
from ._runtime import isa as _isa  # noqa: F401

__version__ = "0.2.0"

# __init__.pyi lists the public names; each one's module loads on first use.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
