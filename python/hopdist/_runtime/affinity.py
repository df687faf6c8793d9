"""Undoing the pin that an OpenMP runtime puts on the thread that loads it.

Under ``OMP_PROC_BIND`` or ``OMP_PLACES`` that thread is bound to the first place. It would then
count one core, and so would every thread and process that it starts.
"""

import ctypes
import os
from functools import cache

from .. import _core  # noqa: F401  (our own runtime must be among those that are asked)

_BINDING = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY")
_IS_ASKED = hasattr(os, "sched_setaffinity") and any(name in os.environ for name in _BINDING)


def unpin() -> None:
    """If this thread is bound to OpenMP's first place, let it use all the places."""
    if _IS_ASKED and (runtimes := _places()):
        cores = os.sched_getaffinity(0)
        if any(cores == places[0] for places in runtimes):
            os.sched_setaffinity(0, cores.union(*(p for places in runtimes for p in places)))


@cache
def _places() -> list[list[set[int]]]:
    """Those of each runtime. One that was loaded after another has seen only the pin."""
    from threadpoolctl import ThreadpoolController

    found = []
    for library in ThreadpoolController().select(user_api="openmp").lib_controllers:
        runtime = library.dynlib
        count = runtime.omp_get_num_places() if hasattr(runtime, "omp_get_num_places") else 0
        places = []
        for place in range(count):
            cores = (ctypes.c_int * runtime.omp_get_place_num_procs(place))()
            runtime.omp_get_place_proc_ids(place, cores)
            places.append(set(cores))
        if places:
            found.append(places)
    return found


unpin()
