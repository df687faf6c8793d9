"""What the operating system allows this process: cores and memory."""

import math
import os
import resource
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from .affinity import unpin

_ROOT = Path("/")

# Requests below this are granted without reading any limit.
_SMALL_BYTES = 32 << 20


def allowed_cores() -> list[int]:
    """The CPU affinity, without any pin of OpenMP's."""
    unpin()
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def available_cores() -> int:
    """The least of the CPU affinity, the cgroup quota and ``SLURM_CPUS_PER_TASK``."""
    limits = (len(allowed_cores()), _cpu_quota(), environment_count("SLURM_CPUS_PER_TASK"))
    return min(limit for limit in limits if limit)


def environment_count(name: str) -> int | None:
    """The positive integer that a variable holds, or starts its list with."""
    text = os.environ.get(name, "").split(",")[0].strip()
    return (int(text) or None) if text.isdecimal() else None


def available_memory() -> int:
    """Bytes that the process can still take: the least that RAM, cgroups and ulimit allow."""
    page = os.sysconf("SC_PAGE_SIZE")
    limits = [page * os.sysconf("SC_PHYS_PAGES")]
    words = _words(_ROOT / "proc/meminfo")
    if "MemAvailable:" in words:
        limits.append(1024 * int(words[words.index("MemAvailable:") + 1]))
    resident = _own_use()[1]
    for folder in _cgroups("memory"):
        words = _words(folder / "memory.max") or _words(folder / "memory.limit_in_bytes")
        if words and words[0].isdecimal():
            limits.append(int(words[0]) - _cgroup_use(folder, resident))
    if (left := address_space_left()) is not None:
        limits.append(left)
    return max(min(limits), 0)


def address_space_left() -> int | None:
    """Bytes that ``ulimit -v`` still allows, if it is set."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else max(limit - _own_use()[0], 0)


def require_memory(size: float, what: str, remedy: str) -> None:
    """Refuse ``what`` if its ``size`` in bytes cannot fit, saying how to avoid it."""
    if size > _SMALL_BYTES and size > (free := available_memory()):
        raise MemoryError(
            f"{what} needs about {_readable(size)} of memory, and {_readable(free)} is free; "
            f"{remedy}"
        )


def _readable(size: float) -> str:
    for unit in ("MB", "GB", "TB"):
        if size < 1e9 or unit == "TB":
            break
        size /= 1e3
    return f"{size / 1e6:,.1f} {unit}"


def _own_use() -> list[int]:
    """The bytes that this process has mapped, and those that are resident."""
    pages = _words(_ROOT / "proc/self/statm")[:2] or ["0", "0"]
    return [resource.getpagesize() * int(count) for count in pages]


def _cgroup_use(folder: Path, resident: int) -> int:
    """What all of a cgroup's processes hold, less the cached files that the kernel can drop."""
    words = _words(folder / "memory.current") or _words(folder / "memory.usage_in_bytes")
    if not (words and words[0].isdecimal()):
        return resident
    stat = _words(folder / "memory.stat")
    sizes = dict(zip(stat[::2], stat[1::2], strict=False))
    # In version 1 only the totals include the groups below.
    names = "active_file", "inactive_file", "slab_reclaimable"
    cached = (sizes.get(f"total_{name}", sizes.get(name, "")) for name in names)
    return max(int(words[0]) - sum(int(size) for size in cached if size.isdecimal()), 0)


@cache
def _cpu_quota() -> int | None:
    quotas = []
    for folder in _cgroups("cpu"):
        words = _words(folder / "cpu.max") or (
            _words(folder / "cpu.cfs_quota_us") + _words(folder / "cpu.cfs_period_us")
        )
        if len(words) == 2 and all(word.isdecimal() for word in words):
            quotas.append(math.ceil(int(words[0]) / int(words[1])))
    return min(quotas, default=None)


def _cgroups(controller: str) -> Iterator[Path]:
    """This process's cgroup folder and those above it, in version 1 or 2."""
    for line in _words(_ROOT / "proc/self/cgroup"):
        _, _, rest = line.partition(":")
        controllers, _, group = rest.partition(":")
        if group and (not controllers or controller in controllers.split(",")):
            top = _ROOT / "sys/fs/cgroup" / (controller if controllers else "")
            path = Path(group.lstrip("/"))
            yield from (top / part for part in (path, *path.parents))


def _words(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []
