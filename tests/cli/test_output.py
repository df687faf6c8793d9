"""What people read: rows, digits and notes."""

import re
import sys

import networkx as nx
import numpy as np
import pytest

import hopdist as hd
from hopdist.cli import digits, main, tables
from hopdist.cli.wording import FlagSpelling

pytestmark = pytest.mark.filterwarnings("ignore::hopdist.AccuracyWarning")


@pytest.mark.parametrize(
    "make",
    [
        lambda: hd.measure(nx.path_graph(47)),
        lambda: hd.measure(nx.path_graph(52)),
        lambda: hd.measure(nx.path_graph(1000)),
        lambda: hd.measure(nx.path_graph(2)),
        lambda: hd.measure(nx.grid_2d_graph(40, 40), sample=30, rng=0),
        lambda: hd.ErdosRenyi(1e9, 1.01).geodesics(),
        lambda: hd.ErdosRenyi(1e9, 0.5).geodesics(),
        lambda: hd.ErdosRenyi(1e9, 3).geodesics(max_length=18),
    ],
)
def test_rows_hold_every_length_once(make):
    result = make()
    lines = tables.of_network(result, 0.01)
    rows = [line.split() for line in lines if re.match(r" *\d", line)]
    assert 0 < len(rows) <= tables.MOST_ROWS
    reached, last, total = result.cdf(result.lengths[-1]), 0, 0.0
    for span, pmf, *_ in rows:
        first, *_, end = map(int, re.findall(r"\d+", span) * 2)
        end = result.lengths[-1] if span.endswith("+") else end
        assert first == last + 1
        shown, last = 0.0 if pmf[0] == "<" else float(pmf), end
        assert shown == pytest.approx(
            result.pmf(np.arange(first, end + 1)).sum(), abs=0.005 * reached
        )
        total += shown
    assert last == result.lengths[-1]
    assert total == pytest.approx(reached, rel=0.02)
    if "pairs" in lines[2]:
        assert sum(int(row[-1]) for row in rows) == result.counts.sum()


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (digits.number(18.98918542), "18.9892"),
        (digits.number(18.98918542, 0.02), "18.99"),
        (digits.number(18.98918542, 5), "19.0"),
        (digits.number(1156.3, np.nan), "1156"),
        (digits.with_stderr(6.25515, 0.04298), "6.26 ± 0.04"),
        (digits.with_stderr(6.25515, 0.0142), "6.255 ± 0.014"),
        (digits.with_stderr(np.nan, 0.1), "nan"),
        (digits.shares([0, 1e-15, 0.53521, np.nan], 0.04), ["0", "<0.001", "0.535", "nan"]),
        (digits.shares([0.53521], 0.0003), ["0.5352"]),
        (digits.shares([5e-10, 1e-20], 1e-11, 9.9e-10), ["5.00e-10", "<1e-12"]),
        (digits.complement(1 - 2e-6, 2e-8), "0.99999800"),
        (digits.rounded_up(0.00112), "0.002"),
        (digits.percent(-1e-9), "+0.0%"),
    ],
)
def test_digits_follow_the_error(found, expected):
    assert found == expected


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("predict er --n 1e6 --mean-degree 2", "note:"),
        ("sweep er --n 1e6 --vary mean-degree=2,3", "note:"),
        ("simulate chung-lu --degrees 1,9,9 --seed 0", "hopdist: warning:"),
    ],
)
def test_notes_follow_the_result(line, start, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stderr", sys.stdout)
    assert main(line.split()) == 0
    text = capsys.readouterr().out
    assert text.index("unreachable") < text.index(start)


def test_advice_without_a_flag_says_that_it_is_for_python():
    spelling = FlagSpelling({})
    message = f"give {spelling.option('decimal', ',')}"
    assert spelling.line(message) == f"{message} (in Python: there is no flag for decimal here)"
    assert spelling.line("another\nmatter") == "another matter"


@pytest.mark.parametrize("command", ["predict", "predict --method chain", "simulate"])
def test_without_a_giant_component_paths_start_anywhere(command, capsys):
    assert main(f"{command} er --n 99 --mean-degree 0.5".split()) == 0
    assert "start anywhere, as there is no giant" in capsys.readouterr().out
