"""Draws the paper's figures, prints their gaps, and rewrites them in docs/gallery.md.

It fails if "auto" is further from the sampled graphs than it vouches for.
"""

import argparse
import contextlib
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from PIL import Image

import hopdist as hd
from benchmarks.pages import DATA, ROOT, fill
from benchmarks.paper import blocks, continuous, geometric, networks, uniform
from benchmarks.paper.gaps import Gap, summary
from benchmarks.paper.style import SETTINGS

Experiment = Callable[[Any], Iterator[Gap]]

SYNTHETIC: list[Experiment] = [
    uniform.erdos_renyi,
    uniform.across_degrees,
    uniform.subcritical,
    uniform.finite_size,
    uniform.giant_degrees,
    uniform.percolation,
    uniform.random_regular,
    blocks.bipartite,
    blocks.bipartite_subcritical,
    blocks.directed,
    blocks.chain_model,
    continuous.illustrations,
    continuous.pair_means,
    continuous.scale_free_degrees,
    continuous.fourier_features,
    geometric.geometric_to_rank_one,
    geometric.eigenfunctions,
]
WITH_DATA: list[Experiment] = [networks.email, networks.uk_regions]
EXPERIMENTS = {experiment.__name__: experiment for experiment in SYNTHETIC + WITH_DATA}


def draw(name: str, folder: Path) -> list[Gap]:
    """Draw one figure into the folder and the gallery. Print its gaps and hopdist's warnings."""
    figure, gaps = Figure(), []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hd.AccuracyWarning)
        for gap in EXPERIMENTS[name](figure):
            print(f"  {gap}", flush=True)
            gaps.append(gap)
    for message in dict.fromkeys(f"{w.category.__name__}: {w.message}" for w in caught):
        print(f"  {message}")
    figure.savefig(folder / f"{name}.png", dpi=200)
    with Image.open(folder / f"{name}.png") as large:
        small = large.convert("RGB").reduce(2).quantize(256, Image.Quantize.MAXCOVERAGE)
    small.save(ROOT / "docs" / "gallery" / f"{name}.png", optimize=True)
    return gaps


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.paper", description=__doc__)
    parser.add_argument("folder", nargs="?", default="build/paper", help="for the large pictures")
    parser.add_argument("names", nargs="*", help=f"all, or some of: {', '.join(EXPERIMENTS)}")
    arguments = parser.parse_args()
    if arguments.folder in EXPERIMENTS:
        parser.error(f"give a folder before the names, as in: build/paper {arguments.folder}")
    if unknown := [name for name in arguments.names if name not in EXPERIMENTS]:
        parser.error(f"no figure is named {unknown[0]!r}; choose from {', '.join(EXPERIMENTS)}")
    folder, missed = Path(arguments.folder), []
    folder.mkdir(parents=True, exist_ok=True)
    matplotlib.style.use(["default", SETTINGS])
    for name in arguments.names or EXPERIMENTS:
        if EXPERIMENTS[name] in WITH_DATA and not DATA.is_dir():
            print(f"{name}: skipped, since ../shared/data is absent")
            continue
        print(f"{name}: {EXPERIMENTS[name].__doc__}")
        gaps = draw(name, folder)
        with contextlib.redirect_stdout(None):  # The gaps have been printed in full.
            fill("gallery.md", name, f"\n{summary(gaps)}\n")
        missed += [f"{name} ({gap.case})" for gap in gaps if gap.missed]
    if missed:
        sys.exit(f'"auto" missed the error that it vouches for in: {", ".join(missed)}')


if __name__ == "__main__":
    main()
