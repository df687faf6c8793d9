"""What the operating system allows this process: cores and memory."""

import math
import os
import resource
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_ROOT = Path("/")

# Requests below this are granted without reading any limit.
_SMALL_BYTES = 32 << 20


def available_cores() -> int:
    """The least of the CPU affinity, the cgroup quota and ``SLURM_CPUS_PER_TASK``."""
    affinity = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = (affinity or 1, _cpu_quota(), environment_count("SLURM_CPUS_PER_TASK"))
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
    mapped, resident = (page * int(w) for w in _words(_ROOT / "proc/self/statm")[:2] or (0, 0))
    for folder in _cgroups("memory"):
        words = _words(folder / "memory.max") or _words(folder / "memory.limit_in_bytes")
        if words and words[0].isdecimal():
            limits.append(int(words[0]) - resident)
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        limits.append(address_space - mapped)
    return max(min(limits), 0)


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
