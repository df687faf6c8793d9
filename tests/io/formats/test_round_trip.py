"""What other libraries write comes back as that graph, or as a message; never as another graph."""

import json
import warnings

import igraph
import networkit
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopdist as hd
from tests.reference.graphs_by_name import both_ways, edge_set


def by_networkx(name, **options):
    return lambda graph, path: getattr(nx, name)(graph, path, **options)


def as_json(name):
    return lambda graph, path: path.write_text(json.dumps(getattr(nx, name)(graph)))


def by_igraph(name, *arguments):
    def write(graph, path):
        other = igraph.Graph.from_networkx(graph)
        del other.vs["_nx_name"]
        other.vs["name"] = list(map(str, graph))
        if name == "write_pajek" and igraph.__version__.startswith("0."):
            other.vs["id"] = other.vs["name"]  # Where older releases look for a node's name.
        getattr(other, name)(str(path), *arguments)

    return write


def by_networkit(name):
    def write(graph, path):
        other = networkit.nxadapter.nx2nk(nx.convert_node_labels_to_integers(graph))
        other.indexEdges()
        networkit.writeGraph(other, str(path), getattr(networkit.Format, name))

    return write


def by_pandas(shape, name, **options):
    def write(graph, path):
        frame = getattr(nx, f"to_pandas_{shape}")(graph)
        getattr(frame.rename(columns=str), name)(path, **options)

    return write


def simple(name):
    return lambda graph, path: getattr(nx, name)(graph.to_undirected(), path, header=False)


def undirected(write):
    write.undirected = True
    return write


# A suffix and a writer; the number of the first node, if nodes lose their names; and what the file
# must give: "all" of the graph, its "nodes" and edges, its "edges", or "maybe" only a message.
WRITERS = {
    "nx.adjlist": (by_networkx("write_adjlist"), None, "nodes"),
    "nx-multiline.adjlist": (by_networkx("write_multiline_adjlist"), None, "maybe"),
    "nx.edgelist": (by_networkx("write_edgelist"), None, "edges"),
    "nx-bare.txt": (by_networkx("write_edgelist", data=False), None, "edges"),
    "nx-weighted.txt": (by_networkx("write_weighted_edgelist"), None, "maybe"),
    "nx.gexf": (by_networkx("write_gexf"), None, "all"),
    "nx.gml": (by_networkx("write_gml"), None, "all"),
    "nx.graphml": (by_networkx("write_graphml"), None, "all"),
    "nx.net": (by_networkx("write_pajek"), None, "all"),
    "nx.g6": (simple("write_graph6"), 0, "maybe"),
    "nx.s6": (simple("write_sparse6"), 0, "maybe"),
    "nx.tex": (lambda graph, path: path.write_text(nx.to_latex(graph)), None, "maybe"),
    "nx-drawing.txt": (by_networkx("write_network_text"), None, "maybe"),
    "nx-links.json": (as_json("node_link_data"), None, "all"),
    "nx-adjacency.json": (as_json("adjacency_data"), None, "all"),
    "nx.cyjs": (as_json("cytoscape_data"), None, "all"),
    "igraph-matrix.txt": (by_igraph("write_adjacency"), 0, "maybe"),
    "igraph.dimacs": (by_igraph("write_dimacs", 0, 1, "weight"), 1, "maybe"),
    "igraph.dot": (by_igraph("write_dot"), 0, "maybe"),
    "igraph.txt": (by_igraph("write_edgelist"), 0, "edges"),
    "igraph.gml": (by_igraph("write_gml"), 0, "all"),
    "igraph.graphml": (by_igraph("write_graphml"), 0, "all"),
    "igraph.graphmlz": (by_igraph("write_graphmlz"), 0, "all"),
    "igraph.gw": (by_igraph("write_leda"), 1, "maybe"),
    "igraph.lgl": (by_igraph("write_lgl"), None, "maybe"),
    "igraph.ncol": (by_igraph("write_ncol"), None, "maybe"),
    "igraph.net": (by_igraph("write_pajek"), None, "all"),
    "igraph.pickle": (by_igraph("write_pickle"), None, "maybe"),
    "igraph.picklez": (by_igraph("write_picklez"), None, "maybe"),
    "networkit.dot": (by_networkit("DOT"), 0, "maybe"),
    "networkit.csv": (by_networkit("EdgeListCommaOne"), 1, "edges"),
    "networkit.txt": (by_networkit("EdgeListSpaceZero"), 0, "edges"),
    "networkit.lfr": (by_networkit("LFR"), 1, "edges"),
    "networkit.gexf": (by_networkit("GEXF"), 0, "all"),
    "networkit.gml": (by_networkit("GML"), 0, "all"),
    "networkit.graphml": (by_networkit("GraphML"), 0, "all"),
    "networkit.gt": (by_networkit("GraphToolBinary"), 0, "maybe"),
    "networkit.graph": (undirected(by_networkit("METIS")), 1, "all"),
    "networkit.mat": (by_networkit("MAT"), 1, "nodes"),
    "networkit.nkb": (by_networkit("NetworkitBinary"), 0, "maybe"),
    "networkit.snap": (by_networkit("SNAP"), 0, "maybe"),
    "networkit.thrill": (by_networkit("ThrillBinary"), 0, "maybe"),
    "pandas.csv": (by_pandas("edgelist", "to_csv"), None, "edges"),
    "pandas.tsv": (by_pandas("edgelist", "to_csv", sep="\t", index=False), None, "edges"),
    "pandas.txt": (by_pandas("edgelist", "to_string"), None, "maybe"),
    "pandas.parquet": (by_pandas("edgelist", "to_parquet"), None, "edges"),
    "pandas.feather": (by_pandas("edgelist", "to_feather"), None, "edges"),
    "pandas.xlsx": (by_pandas("edgelist", "to_excel", engine="openpyxl"), None, "edges"),
    "pandas.json": (by_pandas("edgelist", "to_json"), None, "maybe"),
    "pandas-records.json": (by_pandas("edgelist", "to_json", orient="records"), None, "edges"),
    "pandas-table.json": (by_pandas("edgelist", "to_json", orient="table"), None, "maybe"),
    "pandas.html": (by_pandas("edgelist", "to_html"), None, "maybe"),
    "pandas.xml": (by_pandas("edgelist", "to_xml", parser="etree"), None, "maybe"),
    "pandas.dta": (by_pandas("edgelist", "to_stata", version=118), None, "maybe"),
    "pandas.pkl": (by_pandas("edgelist", "to_pickle"), None, "maybe"),
    "pandas-matrix.csv": (by_pandas("adjacency", "to_csv"), None, "nodes"),
    "pandas-matrix.txt": (by_pandas("adjacency", "to_string"), None, "maybe"),
    "pandas-matrix.parquet": (by_pandas("adjacency", "to_parquet"), None, "nodes"),
}
SLOW = "networkit.mat", "pandas.xlsx"  # Each file starts a process.


@st.composite
def graphs(draw):
    n, directed = draw(st.integers(2, 14)), draw(st.booleans())
    graph = nx.gnp_random_graph(n, draw(st.floats(0.1, 0.8)), draw(st.integers(0, 99)), directed)
    graph.add_edge(0, n - 1)
    whole = draw(st.booleans())
    for at, (_, _, data) in enumerate(graph.edges(data=True)):
        data["weight"] = 1 + at * at % 5 if whole else 0.25 + at / 2
    pattern = draw(st.sampled_from([None, "v{}", "né{}"]))
    return nx.relabel_nodes(graph, pattern.format) if pattern else graph


def check(folder, name, graph):
    write, first, promise = WRITERS[name]
    graph = graph.to_undirected() if hasattr(write, "undirected") else graph
    if name in ("igraph.lgl", "igraph.ncol"):  # These take ASCII alone.
        graph = nx.relabel_nodes(graph, lambda node: str(node).replace("é", "e"))
    with warnings.catch_warnings(action="ignore"):
        (path := folder / name).unlink(missing_ok=True)
        write(graph, path)
    names = {node: str(node if first is None else first + at) for at, node in enumerate(graph)}
    if name.startswith("igraph.graphml"):
        names = {node: f"n{number}" for node, number in names.items()}
    arcs = {(names[tail], names[head]) for tail, head in graph.edges}
    (bare := folder / "bare").write_bytes(path.read_bytes())
    for each in (path,) if name in (*SLOW, "networkit.graph") else (path, bare):
        try:
            read = hd.read_graph(each, None if promise == "all" else graph.is_directed())
        except (ValueError, hd.ReadWarning) as message:
            if promise != "maybe" or str(each) not in str(message):
                raise
            continue
        found = {(str(tail), str(head)) for tail, head in edge_set(read)}
        assert found == (arcs if graph.is_directed() else both_ways(arcs))
        assert read.directed == graph.is_directed()
        joined = len(set().union(*arcs))
        assert read.n in (len(graph), joined if promise in ("edges", "maybe") else None)


@pytest.mark.parametrize("name", WRITERS)
def test_round_trip(tmp_path, name):
    @settings(max_examples=2 if name in SLOW else 8)
    @given(graphs())
    def run(graph):
        check(tmp_path, name, graph)

    run()
