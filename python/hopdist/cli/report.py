"""What a command prints, writes and draws."""

import argparse
import math
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import plot
from .._runtime.atomic import write_text
from .._runtime.optional import optional_import
from ..data.distribution import Distribution
from ..io.store.export import csv_text, json_text, json_values
from . import tables
from .digits import FORMULA_ERROR, counted, rounded_up, with_stderr
from .outline import show

_GIVEN = {
    "giant": "for paths that start on the giant component",
    "small": "for paths that start off the giant component",
    None: "for paths that start anywhere",
}


class Report:
    """Collects lines for people and facts for programs, and prints one or the other.

    It checks where output is to go before any work is done. A ``table`` has no saved form.
    """

    def __init__(self, args: argparse.Namespace, table: bool = False) -> None:
        self.as_json, self.output = args.json, args.output
        self.picture = getattr(args, "plot", None)
        self.suffix = Path(self.output or "").suffix.lower()
        self.lines: list[str] = []
        self.facts: dict[str, Any] = {}
        self.notes: list[str] = []  # For standard error, after the result.
        if getattr(args, "shard", None):
            if not self.output or self.suffix in (".csv", ".json"):
                raise ValueError("--shard needs --output, with a name such as part-3.hopdist")
            if args.scheduler or args.checkpoint or self.picture:
                raise ValueError("--shard does not go with --scheduler, --checkpoint or --plot")
        elif self.output and table and self.suffix not in (".csv", ".json"):
            raise ValueError(f"--output must end in .csv or .json here, not {self.output!r}")
        others = (getattr(args, f"{name}_output", None) for name in ("labels", "model"))
        for path in map(Path, filter(None, (self.output, self.picture, *others))):
            if path.is_dir() or not path.parent.is_dir():
                cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
                raise ValueError(f"cannot write {path}: {cause}")
        if self.picture:
            self.figure = optional_import("matplotlib.figure", "--plot").Figure(
                layout="constrained"
            )
            if (
                Path(self.picture).suffix[1:].lower()
                not in self.figure.canvas.get_supported_filetypes()
            ):
                raise ValueError(f"--plot must end in .png, .svg or .pdf, not {self.picture!r}")

    def say(self, line: str, **facts: Any) -> None:
        """Say one thing both ways."""
        self.lines.append(line)
        self.facts.update(facts)

    def finish(self, header: Sequence[str] = (), rows: Iterable[Sequence[Any]] = ()) -> None:
        """Write the facts, or a table, to ``--output`` if its suffix asks; and print."""
        if header and self.suffix in (".csv", ".json"):
            text = csv_text(header, rows) if self.suffix == ".csv" else json_text(self.facts)
            write_text(self.output, text)
        show(json_text(self.facts) if self.as_json else "\n".join(self.lines) + "\n")
        sys.stdout.flush()
        for note in self.notes:
            lines = textwrap.wrap(
                f"note: {note}", 80, subsequent_indent=" " * 6, break_on_hyphens=False
            )
            print("", *lines, sep="\n", file=sys.stderr)
        if self.picture:
            self.figure.savefig(self.picture, dpi=150)

    def distribution(self, result: Distribution, formula_error: float = FORMULA_ERROR) -> None:
        """Report a prediction or a search. ``formula_error`` is for one that states no error."""
        if self.as_json or self.suffix == ".json":
            self.facts |= result_facts(result)
        self.lines.append(heading(result, self.facts.get("giant_fraction") != 0))
        if result.shape:
            self.lines += ["", *tables.of_entries(result, formula_error)]
        else:
            self.lines += tables.of_network(result, formula_error)
        if self.suffix == ".csv":
            result.to_csv(self.output)
        elif self.suffix == ".json":
            write_text(self.output, json_text(self.facts))
        elif self.output:
            result.save(self.output)
        if self.picture:
            ax = self.figure.subplots()
            many = result.by == "pair" and math.prod(result.shape) > 9
            plot.heatmap(result, ax=ax) if many else result.plot("pmf", ax=ax)
        self.finish()

    def sweep(self, table: Any) -> int:
        """Report a sweep, and give the exit status."""
        header, rows = list(table.columns), list(table.itertuples(index=False, name=None))
        self.facts["points"] = [dict(zip(header, row, strict=True)) for row in rows]
        self.lines += tables.of_sweep(table)
        if self.picture:
            _draw_sweep(table, self.figure.subplots())
        self.finish(header, rows)
        return int(table["error"].notna().any())

    def columns(self, columns: Mapping[str, Sequence[Any]]) -> None:
        """Report a table, which the facts hold as a list for each column.

        A column NAME_stderr is shown within the column NAME.
        """
        self.facts["table"] = columns
        shown = {name: column[: tables.MOST_ROWS] for name, column in columns.items()}
        for name in columns:
            if errors := shown.pop(f"{name}_stderr", None):
                shown[name] = list(map(with_stderr, shown[name], errors))
        self.lines += ["", *tables.layout(shown, len(next(iter(columns.values()))))]
        self.finish(list(columns), zip(*columns.values(), strict=True))


def result_facts(result: Distribution) -> dict[str, Any]:
    """A result as ``--json`` gives it."""
    if result.truncated:
        return json_values(result) | {"unresolved": result.unresolved}
    error = {"mean_stderr": result.mean_stderr()} if np.any(result.mean_stderr()) else {}
    spread = {"std": result.std(), "effective_diameter": result.effective_diameter()}
    return json_values(result) | error | spread


def heading(result: Distribution, has_giant: bool = True) -> str:
    """How a result was found, and of which pairs it is."""
    if result.given == "giant" and not has_giant:
        return (
            f"{_how_found(result)}, for paths that start anywhere, as there is no giant component"
        )
    return f"{_how_found(result)}, {_GIVEN[result.given]}"


def _how_found(result: Distribution) -> str:
    count = result.info.get("samples", 0)
    if result.method == "measured":
        return f"measured from {counted(count, 'random source')}" if count else "measured exactly"
    text = counted(count, "simulated graph") if result.method == "simulated" else result.method
    if "error" in result.info:
        return f"method auto ({text}), cdf within {rounded_up(result.info['error'])}"
    return text if result.method == "simulated" else f"method {text}"


def _draw_sweep(table: Any, ax: Any) -> None:
    """The mean against the parameter with most values, and a line for each setting of the rest."""
    names = list(table.columns[: table.columns.get_loc("mean")])
    table = table.assign(
        **{name: table[name].map(tables.cell) for name in names if table[name].dtype == object}
    )
    across = max(names, key=lambda name: table[name].nunique())
    others = [name for name in names if name != across and table[name].nunique() > 1]
    for setting, part in table.groupby(others) if others else [((), table)]:
        label = ", ".join(
            f"{name} = {tables.cell(value)}" for name, value in zip(others, setting, strict=True)
        )
        ax.plot(part[across], part["mean"], ".-", label=label)
    ax.set(xlabel=across.replace("_", " "), ylabel="mean length")
    if others and len(ax.lines) <= 12:
        ax.legend(frameon=False)
