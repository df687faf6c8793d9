import json

import pytest

import hopdist as hd


@pytest.mark.parametrize(
    ("name", "facts", "mean"),
    [
        ("sif/galFiltered.sif", (False, 330, 358), 9.099405),
        ("gexf/staticTest.gexf", (False, 306, 2148), 2.455319),
        ("pajek/Florida.paj", (True, 128, 2106), None),
    ],
)
def test_real_files(shared, name, facts, mean):
    graph = hd.read_graph(shared / "data/formats" / name)
    assert (graph.directed, graph.n, graph.n_edges) == facts
    if mean is None:
        assert {"ECO types / florida", "bio-masses / florida"} <= set(graph.attributes)
    else:
        assert hd.measure(graph).mean() == pytest.approx(mean, abs=1e-6)


@pytest.mark.parametrize(
    "name",
    [
        "proteins.sif",
        "no-vertices.net",
        "trivial.tgf",
        "partition-first.paj",
        "size-in-comment.mtx",
        "decimal-comma.mtx",
    ],
)
def test_awkward_inputs(shared, name):
    expected = json.loads((shared / "inputs/expected.json").read_text())[name]
    graph = hd.read_graph(shared / "inputs" / name)
    assert [graph.n, graph.n_edges, graph.directed] == [
        expected[key] for key in ("nodes", "edges", "directed")
    ]
    assert hd.measure(graph).mean() == pytest.approx(expected["mean"], abs=1e-6)
