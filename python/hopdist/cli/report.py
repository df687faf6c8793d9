"""What a command prints, writes and draws."""

import argparse
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import plot
from .._runtime.atomic import write_text
from .._runtime.optional import optional_import
from ..data.comparison import Comparison
from ..data.distribution import Distribution
from ..io.store.export import csv_text, json_text, json_values

_MOST_ROWS = 40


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
        if getattr(args, "shard", None):
            if not self.output or self.suffix in (".csv", ".json"):
                raise ValueError("--shard needs --output, with a name such as part-3.hopdist")
            if args.scheduler or args.checkpoint or self.picture:
                raise ValueError("--shard does not go with --scheduler, --checkpoint or --plot")
        elif (
            self.output
            and (table or args.command == "compare")
            and self.suffix not in (".csv", ".json")
        ):
            raise ValueError(f"--output must end in .csv or .json here, not {self.output!r}")
        for path in map(Path, filter(None, (self.output, self.picture))):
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

    def note(self, line: str, **facts: Any) -> None:
        """Say one thing both ways."""
        self.lines.append(line)
        self.facts.update(facts)

    def finish(self, header: Sequence[str] = (), rows: Iterable[Sequence[Any]] = ()) -> None:
        """Write the facts, or a table, to ``--output`` if its suffix asks; and print."""
        if header and self.suffix in (".csv", ".json"):
            text = csv_text(header, rows) if self.suffix == ".csv" else json_text(self.facts)
            write_text(self.output, text)
        print(json_text(self.facts) if self.as_json else "\n".join(self.lines) + "\n", end="")
        if self.picture:
            self.figure.savefig(self.picture, dpi=150)

    def distribution(self, result: Distribution) -> None:
        """Report a prediction or a search."""
        summary = _summary(result)
        if self.as_json or self.suffix == ".json":
            self.facts |= json_values(result) | summary
        given = {
            "giant": "sources on the giant component",
            "small": "sources off the giant component",
        }
        self.lines += [f"{result.method}, {given.get(result.given or '', 'all sources')}", ""]
        if result.shape:
            axes = [axis for axis in (result.sources, result.targets) if axis is not None]
            entries = [
                np.unravel_index(i, result.shape)
                for i in range(min(math.prod(result.shape), _MOST_ROWS))
            ]
            rows = [
                [
                    *(axis[i] for axis, i in zip(axes, entry, strict=True)),
                    *(v[entry] for v in summary.values()),
                ]
                for entry in entries
            ]
            self._table(
                [*("source", "target")[: len(axes)], *summary], rows, math.prod(result.shape)
            )
        else:
            lengths = _shown_lengths([result])
            columns = {"length": lengths, "pmf": result.pmf(lengths), "cdf": result.cdf(lengths)}
            if result.stderr(lengths).any():
                columns["stderr"] = result.stderr(lengths)
            if result.counts is not None:
                columns["pairs"] = result.counts[lengths]
            self._table(list(columns), list(zip(*columns.values(), strict=True)))
            self.lines += ["", *(f"{name:19} {_cell(value)}" for name, value in summary.items())]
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

    def comparison(
        self,
        measured: Distribution,
        predicted: Mapping[str, Distribution],
        gaps: Mapping[str, Comparison],
    ) -> None:
        """Report predictions beside a measurement."""
        results = {"measured": measured, **predicted}
        for name, result in results.items():
            facts = json_values(result) | _summary(result)
            if name in gaps:
                facts |= {
                    key: getattr(gaps[name], key)
                    for key in ("max_cdf_gap", "mean_gap", "relative_mean_error")
                }
            self.facts["predicted" if name == "block model" else name.replace(" ", "_")] = facts

        def rows(lengths: Iterable[int]) -> list[list[Any]]:
            return [[length, *(d.pmf(length) for d in results.values())] for length in lengths]

        self.lines.append("")
        self._table(
            ["length", *results],
            [
                *rows(_shown_lengths(list(results.values()))),
                ["unreachable", *(d.unreachable for d in results.values())],
                ["mean", *(d.mean() for d in results.values())],
                [
                    "error of mean",
                    "",
                    *(f"{gap.relative_mean_error:+.1%}" for gap in gaps.values()),
                ],
                ["largest CDF gap", "", *(f"{gap.max_cdf_gap:.3f}" for gap in gaps.values())],
            ],
        )
        if self.picture:
            plot.comparison(predicted, measured, ax=self.figure.subplots())
        self.finish(
            ["length", *results], rows(range(max(len(d.lengths) for d in results.values())))
        )

    def sweep(self, table: Any) -> int:
        """Report a sweep, and give the exit status."""
        header, rows = list(table.columns), list(table.itertuples(index=False, name=None))
        self.facts["points"] = [dict(zip(header, row, strict=True)) for row in rows]
        idle = [
            name
            for name in ("mean_stderr", "unresolved", "error")
            if not table[name].dropna().astype(bool).any()
        ]
        shown = table.drop(columns=idle).head(_MOST_ROWS)
        self._table(list(shown.columns), list(shown.itertuples(index=False, name=None)), len(table))
        if self.picture:
            _draw_sweep(table, self.figure.subplots())
        self.finish(header, rows)
        return int("error" not in idle)

    def columns(self, columns: Mapping[str, Sequence[Any]]) -> None:
        """Report a table, which the facts hold as a list for each column."""
        self.facts["table"] = columns
        header, total = list(columns), len(next(iter(columns.values())))
        self.lines.append("")
        shown = zip(*(column[:_MOST_ROWS] for column in columns.values()), strict=True)
        self._table(header, list(shown), total)
        self.finish(header, zip(*columns.values(), strict=True))

    def _table(self, header: Sequence[str], rows: Sequence[Sequence[Any]], total: int = 0) -> None:
        cells = [list(header), *([_cell(value) for value in row] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        self.lines += ["  ".join(map(str.rjust, row, widths)) for row in cells]
        if total > len(rows):
            self.lines.append(f"... {total:,} rows in all; --output and --json give every one")


def _summary(result: Distribution) -> dict[str, Any]:
    if result.truncated:
        return {"unresolved": result.unresolved}
    error = {"mean_stderr": result.mean_stderr()} if np.any(result.mean_stderr()) else {}
    return {
        "mean": result.mean(),
        **error,
        "std": result.std(),
        "effective_diameter": result.effective_diameter(),
        "unreachable": result.unreachable,
    }


def _shown_lengths(results: Sequence[Distribution]) -> Any:
    """All the lengths of a search, or the body of a prediction; evenly thinned if too many."""
    ends = []
    for result in results:
        cdf = np.asarray(result.cdf(result.lengths))
        whole = result.counts is not None or result.truncated
        ends.append(len(cdf) - 1 if whole else np.searchsorted(cdf, 0.9999 * cdf[-1]))
    return np.unique(np.linspace(1, max(ends), min(max(ends), _MOST_ROWS)).round().astype(int))


def _draw_sweep(table: Any, ax: Any) -> None:
    """The mean against the parameter with most values, and a line for each setting of the rest."""
    names = list(table.columns[: table.columns.get_loc("mean")])
    table = table.assign(
        **{name: table[name].map(_cell) for name in names if table[name].dtype == object}
    )
    across = max(names, key=lambda name: table[name].nunique())
    others = [name for name in names if name != across and table[name].nunique() > 1]
    for setting, part in table.groupby(others) if others else [((), table)]:
        label = ", ".join(
            f"{name} = {_cell(value)}" for name, value in zip(others, setting, strict=True)
        )
        ax.plot(part[across], part["mean"], ".-", label=label)
    ax.set(xlabel=across.replace("_", " "), ylabel="mean length")
    if others and len(ax.lines) <= 12:
        ax.legend(frameon=False)


def _cell(value: Any) -> str:
    if isinstance(value, tuple | list):
        return f"[{','.join(map(_cell, value))}]"
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
