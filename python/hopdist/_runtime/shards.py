"""One job as the members of a job array: each writes a shard, and a last step merges them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from .paths import PathLike
from .pieces import cut, read_piece, write_piece
from .relay import delivered, run_piece, with_warnings
from .tasks import Task, progress_bar
from .threads import thread_limit
from .warnings import held_so_far


def write_shard(
    task: Task[Any], index: int, count: int, path: PathLike, threads: int | None, progress: bool
) -> None:
    """Run part ``index`` of ``count``, and save it with its warnings.

    Part ``count`` is part 0, so an array may count from either 0 or 1.
    """
    start, stop = span = list(cut(task, 0, task.units, count))[index % count]
    with thread_limit(threads), progress_bar(progress, stop - start, task.unit) as advance:
        job = task.fingerprint()
        piece = run_piece(task, span, advance) if start < stop or not task.units else {}
    facts = {"task": task.kind, "shard": [index, count], "description": task.describe()}
    write_piece(path, job, span, with_warnings(piece, held_so_far()), **facts)
    delivered([piece])


def merge(paths: Sequence[PathLike], kinds: Sequence[type[Task[Any]]]) -> Any:
    """The result of a job of one of some ``kinds``, from each of its shards exactly once."""
    tasks = {task.kind: task for task in kinds}
    shards = [read_piece(path) for path in paths]
    first = shards[0][0]
    for path, (header, _) in zip(paths, shards, strict=True):
        if header.get("task") not in tasks:
            raise ValueError(f"{path} is not a shard")
        if header["job"] != first["job"] or header["shard"][1] != first["shard"][1]:
            raise ValueError(
                f"{path} and {paths[0]} are shards of different jobs: "
                "their inputs, options, seeds or numbers of shards differ"
            )
    count, given = first["shard"][1], [header["shard"][0] for header, _ in shards]
    for index, times in Counter(index % count for index in given).items():
        if times > 1:
            files = ", ".join(
                str(p) for p, i in zip(paths, given, strict=True) if i % count == index
            )
            raise ValueError(f"a shard is repeated: {files}")
    base = int(count in given)
    if missing := sorted(set(range(base, base + count)) - set(given)):
        listed = ", ".join(
            f"{i}/{count}" + (f" (or {count}/{count})" * (i == 0)) for i in missing[:10]
        )
        raise ValueError(f"{len(missing)} of {count} shards are missing: {listed}")
    pieces = delivered(piece for _, piece in sorted(shards, key=lambda shard: shard[0]["span"]))
    return tasks[first["task"]].combine(first["description"], [piece for piece in pieces if piece])
