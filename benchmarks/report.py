"""Runs every benchmark, and writes the figures of docs/performance.md and the README.

Given some files or tests as arguments, it runs only those and rewrites only their rows. The
summary of all pairs and the README then stay as they are.

Targets are no part of the pages. Those that were missed are printed at the end.
"""

import json
import os
import platform
import statistics
import subprocess
import sys
from collections.abc import Callable
from importlib.metadata import version
from operator import itemgetter
from pathlib import Path
from typing import Any

import hopdist as hd
from benchmarks.pages import DATA, ROOT, fill, table

Row = dict[str, Any]


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.95 else f"{value:.3g}"


def times(ratio: float) -> str:
    return f"{figure(ratio)}×"


def spread(ratios: list[float]) -> str:
    mean = statistics.geometric_mean(ratios)
    return f"{times(mean)} ({figure(min(ratios))} to {figure(max(ratios))})"


def beside(row: Row) -> list[str]:
    serial = "one_thread" in row
    return [
        row["work"],
        duration(row["seconds"]),
        row["peer"] + ", serial" * serial,
        duration(row["peer_seconds"]),
        times(row["speedup"]),
        times(row["peer_seconds"] / row["one_thread"]) if serial else "",
    ]


def amount(value: float, unit: str) -> str:
    return duration(value) if unit == "s" else f"{figure(value)} {unit}".replace(" ×", "×")


SUMMARY_COLUMNS = ["Work", "Beside", "Speed-up: geometric mean (range)"]
PEER_COLUMNS = ["Work", "hopdist", "Peer", "Its time", "Speed-up", "On 1 thread"]

LAYOUTS: dict[str, tuple[list[str], Callable[[Row], list[str]]]] = {
    "Beside peers": (PEER_COLUMNS, beside),
    "All pairs": (["Graph", *PEER_COLUMNS[1:]], beside),
    "Single nodes": (
        ["Graph", "Nodes", "Peers' share", "Closeness", "Eccentricity", "Diameter"],
        lambda r: [
            r["work"],
            f"{r['size']:,}",
            "all" if r["share"] == 1 else f"{100 * r['share']:.2g}%",
            *(
                f"{duration(seconds)}, {times(speedup)} {peer}"
                for seconds, peer, speedup in (r["closeness"], r["eccentricity"], r["diameter"])
            ),
        ],
    ),
    "Estimates": (
        ["Graph", "Method", "Time", "Runs", "Error of the mean", "Largest CDF gap"],
        lambda r: [
            r["work"],
            r["method"],
            duration(r["seconds"]),
            str(r["runs"]),
            f"{100 * r['mean_error']:.2g}%",
            f"{r['cdf_gap']:.2g}",
        ],
    ),
    "Reading files": (PEER_COLUMNS, beside),
    "Budgets": (["Work", "Measured"], lambda r: [r["work"], amount(r["value"], r["unit"])]),
    "Other times": (["Work", "Time"], lambda r: [r["work"], duration(r["seconds"])]),
    "Threads": (
        ["Work", "1 thread", "2 threads", "Speed-up"],
        lambda r: [
            r["work"],
            duration(r["one_thread"]),
            duration(r["two_threads"]),
            times(r["speedup"]),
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


def summaries(rows: list[Row]) -> list[Row]:
    """The geometric mean and the range of the speed-ups, for each family of graphs and peer."""
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        if row["table"] == "Summary":
            groups.setdefault((row["family"], row["peer"]), []).append(row)
    found = []
    for (family, peer), group in groups.items():
        ratios = [row["speedup"] for row in group]
        mean, text = statistics.geometric_mean(ratios), spread(ratios)
        work = f"All pairs, {family} ({len(group)} graphs)"
        found.append(group[0] | {"work": work, "peer": peer, "speedup": mean, "text": text})
    return found


def headlines(rows: list[Row]) -> str:
    """The README's figures."""
    lines = [[r["work"], r["peer"], r["text"]] for r in summaries(rows) if "target" not in r]
    sampling = [r for r in rows if "peer" in r and r.get("work", "").startswith("sample ")]
    ratios = [r["peer_seconds"] / r["one_thread"] for r in sampling]
    work = f"Sampling a million nodes on 1 thread ({len(ratios)} models)"
    lines.append([work, "igraph, which is serial", spread(ratios)])
    exact = next(r for r in rows if r.get("work") == "all pairs, gowalla")
    sampled = next(r for r in rows if r["table"] == "Estimates" and r["target"])
    return (
        f"{table(SUMMARY_COLUMNS, lines)}\n\n"
        f"On gowalla ({exact['size']:,} nodes), all pairs take {duration(exact['seconds'])}. "
        f"512 sources take {duration(sampled['seconds'])}, and give the mean length\n"
        f"with an error of {100 * sampled['mean_error']:.2g}%."
    )


def missed(rows: list[Row]) -> list[str]:
    """A line for each target that was not reached."""
    lines = []
    for row in [r for r in rows if r["table"] != "Summary"] + summaries(rows):
        if row["table"] == "Budgets":
            figures = [(row["value"], row["limit"])]
        elif row["table"] == "Estimates":
            figures = list(zip((row["mean_error"], row["cdf_gap"]), row["target"], strict=False))
        else:
            figures = [(-row["speedup"], -row["target"])] if row.get("target") else []
        name = ", ".join(row[key] for key in ("table", "work", "peer") if key in row)
        lines += [f"{name}: {abs(x):.3g}, not {abs(y):.3g}" for x, y in figures if x > y]
    return lines


def write(rows: list[Row]) -> None:
    """Fill the pages from the rows that the benchmarks recorded."""
    if unknown := {row["table"] for row in rows} - {*LAYOUTS, "Summary", "Release"}:
        raise ValueError(f"no layout for the tables {unknown}")
    fill("performance.md", "hardware", hardware())
    for name, (header, cells) in LAYOUTS.items():
        fill("performance.md", name, table(header, (cells(r) for r in rows if r["table"] == name)))
    means = ([r["work"], r["peer"], r["text"]] for r in summaries(rows))
    fill("performance.md", "Summary", table(SUMMARY_COLUMNS, means))
    fill("../README.md", "speed", headlines(rows))
    print("Missed targets", *missed(rows), sep="\n")


def amend(rows: list[Row]) -> None:
    """Put some rows in place of the page's rows for the same work, or else below them."""
    page = (ROOT / "docs" / "performance.md").read_text()
    for name, (header, cells) in LAYOUTS.items():
        if fresh := [cells(row) for row in rows if row["table"] == name]:
            lines = page.split(f"<!-- {name} -->\n")[1].split("\n<!-- end -->")[0].split("\n")
            old = [line[2:-2].split(" | ") for line in lines[2:]]
            key = itemgetter(
                0, *(i for i, x in enumerate(header) if x in {"Peer", "Method", "Size"})
            )
            merged = {key(line): line for line in old + fresh}
            fill("performance.md", name, table(header, merged.values()))
    print("Missed targets", *missed([r for r in rows if r["table"] != "Summary"]), sep="\n")


def main() -> None:
    chosen = sys.argv[1:]
    rows = ROOT / "build" / "bench.json"
    rows.parent.mkdir(exist_ok=True)
    command = [sys.executable, "-m", "pytest", *(chosen or ["benchmarks"])]
    command += ["--timeout=0", "--benchmark-quiet", "--durations=10"]
    environment = {**os.environ, "HOPDIST_BENCH_ROWS": str(rows)}
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    if not DATA.is_dir():
        sys.exit("the pages are left as they were, since ../shared/data is absent")
    (amend if chosen else write)(json.loads(rows.read_text()))


if __name__ == "__main__":
    main()
