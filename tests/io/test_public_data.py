import json
import warnings

import pytest

import hopdist as hd

# Format, direction, nodes, edges without loops or repeats, and the largest weak component.
FILES = {
    "email-eu-core/email-Eu-core.txt": ("edgelist", False, 1005, 16064, 986),
    "graphs/CA-GrQc.txt": ("edgelist", False, 5242, 14484, 4158),
    "graphs/CA-CondMat_tab-sep.edgelist": ("edgelist", False, 23133, 93439, 21363),
    "graphs/facebook_combined.txt": ("edgelist", False, 4039, 88234, 4039),
    "graphs/wiki-Vote.txt": ("edgelist", True, 7115, 103689, 7066),
    "graphs/gowalla.txt.gz": ("edgelist", False, 196591, 950327, 196591),
    "graphs/power.graph": ("metis", False, 4941, 6594, 4941),
    "graphs/polblogs.gml": ("gml", True, 1490, 19090 - 3 - 65, 1222),
    "graphs/minnesota.txt.gz": ("edgelist", False, 2642, 3303, 2640),
    "formats/snap/p2p-Gnutella08.txt": ("edgelist", True, 6301, 20777, 6299),
    "formats/konect/out.arenas-jazz": ("edgelist", False, 198, 2742, None),
    "formats/konect/foodweb-baydry.konect": ("edgelist", True, 128, 2137, None),
    "formats/networkrepository/ca-netscience.mtx": ("mtx", False, 379, 914, None),
    "formats/networkrepository/cora.edges": ("edgelist", False, 2708, 5278, 2485),
    "formats/matrixmarket/soc-dolphins.mtx": ("mtx", False, 62, 159, None),
    "formats/matrixmarket/GD01_b.mtx": ("mtx", True, 18, 37 - 2, None),
    "formats/matrixmarket/LFAT5.mtx": ("mtx", False, 14, 30 - 14, None),
    "formats/netzschleuder/edges.csv": ("edgelist", False, 94, 271, None),
    "formats/graphml/lesmis.graphml": ("graphml", False, 77, 254, None),
    "formats/gml/karate.gml": ("gml", False, 34, 78, None),
    "formats/pajek/USAir97.net": ("pajek", False, 332, 2126, None),
    "formats/metis/lesmis.graph": ("metis", False, 77, 254, None),
    "formats/adjacency-csv/sci_matrix_top50.csv": ("matrix", False, 50, (2116 - 46) // 2, 46),
}


@pytest.mark.parametrize("name", FILES)
def test_counts_from_the_content_alone(shared, file, name):
    *facts, largest = FILES[name]
    path = shared / "data" / name
    for each in (path, file(path.read_bytes(), "unnamed")):
        graph = hd.read_graph(each)
        assert [graph.reading.format, graph.directed, graph.n, graph.n_edges] == facts
    assert largest in (None, hd.Graph(graph, directed=False).giant().n)


def test_reference_distance_counts(shared, reference):
    for key, expected in reference["graphs"].items():
        name, _, directed = key.partition(" ")
        undeclared = directed and name.startswith("email")
        graph = hd.read_graph(shared / "data" / name, directed=True if undeclared else None)
        assert (graph.n, graph.n_edges) == (expected["nodes"], expected["edges"])
        result = hd.measure(graph)
        assert result.counts.tolist() == expected["counts"]
        assert result.unreachable_pairs == expected["unreachable_pairs"]


def test_attributes_serve_as_labels(shared):
    graph = hd.read_graph(shared / "data/graphs/polblogs.gml")
    read = graph.reading
    assert (read.loops, read.repeats, read.direction) == (3, 65, "declared")
    assert hd.SBM.fit(graph, "value").sizes.tolist() == [758, 732]


def test_label_and_node_tables(shared):
    labels = hd.read_labels(shared / "data/email-eu-core/email-Eu-core-department-labels.txt")
    assert (len(labels), len(set(labels.values())), labels[2]) == (1005, 42, 21)
    folder = shared / "data/formats/netzschleuder"
    assert hd.read_labels(folder / "nodes.csv")[1] == "AGING HIPPIE"
    graph = hd.read_graph(folder / "edges.csv", nodes=folder / "nodes.csv")
    assert (graph.n, graph.attributes["label"][1]) == (94, "AGING HIPPIE")


@pytest.mark.parametrize(
    ("name", "facts", "mean"),
    [
        ("contacts/detailed_list_of_contacts_Hospital.dat_.gz", (False, 75, 1139), 1.597838),
        ("networkrepository/celegansneural.edges", (True, 297, 2345), 3.991884),
    ],
)
def test_real_tables_are_read_silently(shared, name, facts, mean):
    graph = hd.read_graph(shared / "data/formats" / name)
    assert (graph.directed, graph.n, graph.n_edges) == facts
    assert hd.measure(graph).mean() == pytest.approx(mean, abs=1e-6)


TABLES = (
    "index-and-id.csv.zip triples.txt triples.csv contacts.dat routes.dat trips.csv declared.edges "
    "interactions.tab3.txt r-matrix.csv named-matrix.csv infinite-matrix.txt edge-index.txt "
    "spaced-names.edgelist pandas-default-header.csv"
)


@pytest.mark.parametrize("name", TABLES.split())
def test_awkward_tables_give_their_graph(shared, name):
    expected = json.loads((shared / "inputs/expected.json").read_text())[name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore" if expected["message_will_do"] else "error", hd.ReadWarning)
        graph = hd.read_graph(shared / "inputs" / name)
    facts = [expected[key] for key in ("nodes", "edges", "directed")]
    assert [graph.n, graph.n_edges, graph.directed] == facts
    assert hd.measure(graph).mean() == pytest.approx(expected["mean"], abs=1e-6)


def test_index_names_the_nodes_of_an_archive(shared):
    path = shared / "inputs/index-and-id.csv.zip"
    assert hd.read_labels(path)[0] == hd.read_graph(path).attributes["group"][0] == "g0"
