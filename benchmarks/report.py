"""Runs every benchmark, and writes the tables of docs/performance.md."""

import json
import os
import platform
import subprocess
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import hopdist as hd
from benchmarks.pages import DATA, ROOT, fill, table

Row = dict[str, Any]


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.95 else f"{value:.3g}"


def against_target(row: Row) -> list[str]:
    ratio, target = f"{figure(row['speedup'])}×", row.get("target")
    if target is None:
        return [ratio, ""]
    return [ratio, f"{figure(target)}×" + ", **missed**" * (row["speedup"] < target)]


def beside(row: Row) -> list[str]:
    times = [duration(row[key]) if key in row else "" for key in ("seconds", "peer_seconds")]
    return [row["work"], times[0], row.get("peer", ""), times[1], *against_target(row)]


def budget(row: Row) -> list[str]:
    value, limit = (
        duration(x) if row["unit"] == "s" else f"{figure(x)} {row['unit']}".replace(" ×", "×")
        for x in (row["value"], row["limit"])
    )
    return [row["work"], value, limit + ", **missed**" * (row["value"] > row["limit"])]


PEER_COLUMNS = ["Work", "hopdist", "Peer", "Its time", "Speed-up", "Target"]

LAYOUTS: dict[str, tuple[list[str], Callable[[Row], list[str]]]] = {
    "Beside peers": (PEER_COLUMNS, beside),
    "Reading files": (PEER_COLUMNS, beside),
    "Budgets": (["Work", "Measured", "Budget"], budget),
    "Other times": (["Work", "Time"], lambda r: [r["work"], duration(r["seconds"])]),
    "Threads": (
        ["Work", "1 thread", "2 threads", "Speed-up", "Target"],
        lambda r: [
            r["work"],
            duration(r["one_thread"]),
            duration(r["two_threads"]),
            *against_target(r),
        ],
    ),
    "Instruction sets": (
        ["Work", *hd.instruction_sets()],
        lambda r: [r["work"], *(duration(r[isa]) for isa in hd.instruction_sets())],
    ),
    "Machine limits": (
        ["Work", "Unit", "Reached", "A bare loop", "Share"],
        lambda r: [
            r["work"],
            r["unit"],
            figure(r["reached"]),
            figure(r["limit"]),
            f"{r['share']:.0%}",
        ],
    ),
    "Growth": (
        ["Work", "Size", "Time", "Peak memory"],
        lambda r: [r["work"], f"{r['size']:,}", duration(r["seconds"]), f"{r['peak_mb']:,.0f} MB"],
    ),
}


def hardware() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    peers = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "igraph", "networkit", "pandas")
    )
    return (
        f"Hardware: {names[0] if names else platform.machine()}, {os.cpu_count()} cores, "
        f"{hd.instruction_set()}.\nSoftware: Python {platform.python_version()}, {peers}."
    )


def write(rows: list[Row]) -> None:
    """Fill the page from the rows that the benchmarks recorded."""
    if unknown := {row["table"] for row in rows} - LAYOUTS.keys():
        raise ValueError(f"no layout for the tables {unknown}")
    fill("performance.md", "hardware", hardware())
    for name, (header, cells) in LAYOUTS.items():
        fill("performance.md", name, table(header, (cells(r) for r in rows if r["table"] == name)))


def main() -> None:
    rows = ROOT / "build" / "bench.json"
    rows.parent.mkdir(exist_ok=True)
    command = [sys.executable, "-m", "pytest", "benchmarks", "--timeout=0", "--benchmark-quiet"]
    environment = {"HOPDIST_BENCH_ALL_PEERS": "1", **os.environ, "HOPDIST_BENCH_ROWS": str(rows)}
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    if not DATA.is_dir():
        sys.exit("docs/performance.md is left as it was, since ../shared/data is absent")
    write(json.loads(rows.read_text()))


if __name__ == "__main__":
    main()
