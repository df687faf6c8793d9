"""``python -m benchmarks.paper FOLDER [NAME ...]`` draws the figures, and prints their gaps."""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.pages import DATA
from benchmarks.paper import blocks, continuous, networks

SYNTHETIC = [
    blocks.erdos_renyi,
    blocks.finite_size,
    blocks.block_models,
    blocks.chain_model,
    blocks.random_regular,
    continuous.illustrations,
    continuous.fourier_features,
]
WITH_DATA = [networks.email, networks.uk_regions]


def main(folder: str = "build/paper", *names: str) -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    for experiment in SYNTHETIC + WITH_DATA:
        name = experiment.__name__
        if names and name not in names:
            continue
        if experiment in WITH_DATA and not DATA.is_dir():
            print(f"{name}: skipped, since ../shared/data is absent")
            continue
        print(f"{name}: {experiment.__doc__}")
        figure = Figure(layout="constrained")
        for line in experiment(figure):
            print(f"  {line}", flush=True)
        figure.savefig(Path(folder) / f"{name}.png", dpi=110)


main(*sys.argv[1:])
