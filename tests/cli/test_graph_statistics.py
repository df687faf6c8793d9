"""The commands ``nodes`` and ``small-world``."""

import json
from pathlib import Path

import networkx as nx
import pandas
import pytest
from numpy.testing import assert_allclose

import hopdist as hd
from hopdist.cli import main

RING = hd.Graph(nx.watts_strogatz_graph(100, 6, 0.1, seed=0))


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    hd.write_graph(RING, "ring.txt")
    Path("halves.txt").write_text("".join(f"{i} {'ab'[i // 50]}\n" for i in range(100)))
    Path("names.csv").write_text('source,target\nann,bo\nbo,"cy, jr"\ndi,ed\n')

    def call(line, status=0):
        assert main(line.split()) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return call


def test_nodes_are_tabulated_by_name(run):
    assert "diameter 2" in run("nodes names.csv --directed -o table.csv")
    table = pandas.read_csv("table.csv", index_col="node")
    assert table.eccentricity.to_dict() == {"ann": 2, "bo": 1, "cy, jr": 0, "di": 1, "ed": 0}
    assert table.closeness.dropna().to_dict() == {"ann": 2 / 3, "bo": 1, "di": 1}


def test_sampled_closeness_comes_with_its_errors(run):
    line = "nodes ring.txt --statistics harmonic --sample 30 --seed 1 --labels halves.txt --json"
    table = json.loads(run(line))["table"]
    assert list(table) == ["node", "label", "harmonic", "harmonic_stderr"]
    assert table["label"] == ["ab"[node // 50] for node in table["node"]]
    expected = hd.closeness(hd.read_graph("ring.txt"), True, sample=30, rng=1, return_stderr=True)
    assert_allclose([table["harmonic"], table["harmonic_stderr"]], expected)


def test_a_long_table_is_cut_on_the_screen(run):
    assert "100 rows in all" in run("nodes ring.txt")


def test_the_diameter_alone(run):
    facts = json.loads(run("nodes ring.txt --statistics diameter --json"))
    assert facts["diameter"] == hd.diameter(RING)
    assert "table" not in facts


def test_small_world_gives_the_librarys_figures(run):
    expected = hd.small_world(hd.read_graph("ring.txt"), rng=2)
    assert json.loads(run("small-world ring.txt --seed 2 --json"))["sigma"] == expected.sigma
    printed = run("small-world ring.txt --seed 2 -o one.csv")
    assert f"sigma = {expected.sigma:.1f} ± {expected.sigma_stderr:.1f}\n" in printed
    assert pandas.read_csv("one.csv").null_length[0] == pytest.approx(expected.null_length)


def test_labels_keep_the_directions(run):
    Path("cycle.txt").write_text("".join(f"{i} {(i + 1) % 100}\n" for i in range(100)))
    facts = json.loads(run("small-world cycle.txt --directed --labels halves.txt --seed 0 --json"))
    assert (facts["directed"], facts["length"]) == (True, pytest.approx(50))


def test_null_graphs_that_agree_have_no_spread(run):
    facts = json.loads(run("small-world names.csv --giant --json"))
    assert (facts["null_length"], facts["null_length_std"]) == (facts["length"], 0)


def test_other_nulls(run):
    def clustering(flags):
        return json.loads(run(f"small-world ring.txt --seed 0 --json {flags}"))["null_clustering"]

    hd.ErdosRenyi(100, 50).save("dense.hopdist")
    assert clustering("--null dense.hopdist") == pytest.approx(0.5, rel=0.02)
    assert clustering("--null er") == pytest.approx(6 / 99, rel=0.15)
    assert clustering("--labels halves.txt") > 1.3 * clustering("")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("nodes ring.txt -o table.txt", ".csv or .json"),
        ("nodes ring.txt --statistics diameter --sample 9", "--sample"),
        ("small-world ring.txt --null lattice", "--null must be"),
        ("small-world ring.txt --null er --labels halves.txt", "--labels"),
        ("small-world ring.txt --samples 1", "samples"),
    ],
)
def test_bad_input_is_named(run, line, message):
    assert message in run(line, status=2)
