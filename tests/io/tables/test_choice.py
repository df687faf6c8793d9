"""Whatever else a table holds, it gives its graph or a message, and never another graph."""

import itertools
import random
import warnings

import pandas as pd
import pytest

import hopdist as hd
from tests.reference.graphs_by_name import edge_set

# For each sort of column, its heading and its cell in the row i of an edge that starts at u.
EXTRAS = {
    "row": lambda rng, i, u: i,
    "edge_id": lambda rng, i, u: 500 + 3 * i,
    "key": lambda rng, i, u: f"e{rng.getrandbits(32):x}",
    "second": lambda rng, i, u: 1000 + 20 * (i // 2),
    "timestamp": lambda rng, i, u: rng.randrange(1_500_000_000, 1_600_000_000),
    "day": lambda rng, i, u: f"2021-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}",
    "strength": lambda rng, i, u: round(rng.uniform(0.01, 0.99), 3),
    "calls": lambda rng, i, u: rng.randint(1, 5),
    "one": lambda rng, i, u: 1,
    "layer": lambda rng, i, u: 1 + i % 3,
    "sign": lambda rng, i, u: rng.choice([-1, 1]),
    "how": lambda rng, i, u: rng.choice(["near", "feeds", "likes"]),
    "job": lambda rng, i, u: ["NUR", "PAT", "MED"][u % 3],
}
HEADINGS = [
    ("source", "target"),
    ("from_station_id", "to_station_id"),
    ("Gene_Interactor_A", "Gene_Interactor_B"),
    ("head", "tail"),
    ("wer", "wen"),
]
NAMES = [int, lambda i: i + 1, lambda i: 10**14 + i * 7919**3 % 10**13, "n{}".format]


def random_graph(rng):
    n = rng.choice([12, 20, 40, 100])
    edges = rng.sample(list(itertools.combinations(range(n), 2)), rng.randint(3 * n // 2, 3 * n))
    if rng.random() < 0.5:
        edges = [edge[:: rng.choice([1, -1])] for edge in edges]
    return sorted(edges) if rng.random() < 0.5 else edges


def random_table(rng):
    """A header, rows, and the edges that they hold."""
    name, sorts = rng.choice(NAMES), rng.sample(list(EXTRAS), rng.randint(1, 4))
    source, target = sorted(rng.sample(range(len(sorts) + 2), 2))

    def placed(extras, tail, head):
        extras.insert(source, tail)
        extras.insert(target, head)
        return extras

    edges = random_graph(rng)
    rows = [
        placed([EXTRAS[sort](rng, i, u) for sort in sorts], name(u), name(v))
        for i, (u, v) in enumerate(edges)
    ]
    return placed(sorts, *rng.choice(HEADINGS)), rows, {(name(u), name(v)) for u, v in edges}


def outcome(read, edges):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hd.ReadWarning)
        try:
            graph, messages = read(), [each.message for each in caught]
        except ValueError as error:
            messages = [error]
    if messages:
        assert "=" in str(messages[0])  # It names an option.
        return "message"
    return "silent" if edge_set(graph) == edges else "wrong"


def text_of(rows, delimiter):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("headed", [False, True])
@pytest.mark.parametrize("in_memory", [False, True])
def test_extra_columns_never_give_another_graph(file, headed, in_memory):
    cases, silent = 150, 0
    for seed in range(cases):
        header, rows, edges = random_table(rng := random.Random(seed))
        if in_memory:
            table, read = (
                pd.DataFrame(rows, columns=header if headed else None),
                hd.Graph.from_edges,
            )
        else:
            table, read = (
                file(text_of([header] * headed + rows, rng.choice(",\t ;"))),
                hd.read_graph,
            )
        found = outcome(lambda: read(table, directed=True), edges)  # noqa: B023
        assert found != "wrong", seed
        silent += found == "silent"
    assert silent > (0.9 if headed else 0.7) * cases


def plain_graph(rng, shape, n):
    if shape == "star":
        return [(0, i) for i in range(1, n)]
    if shape == "path":
        return [(i, i + 1) for i in range(n - 1)]
    if shape in ("tree", "parents"):
        return [(rng.randrange(i), i)[:: 1 if shape == "tree" else -1] for i in range(1, n)]
    if shape == "simple":
        return sorted(
            rng.sample(list(itertools.combinations(range(n), 2)), min(2 * n, n * (n - 1) // 2))
        )
    start = {"two sides": n // 2, "sides from 0": 0, "sides apart": 1000}[shape]
    pairs = list(itertools.product(range(n // 2), range(start, start + n)))
    return sorted(rng.sample(pairs, min(len(pairs), 2 * n)))


SHAPES = ["star", "path", "tree", "parents", "simple", "two sides", "sides from 0", "sides apart"]


@pytest.mark.parametrize("shape", SHAPES)
def test_ends_and_then_a_weight_or_time_are_read_silently(file, shape):
    sorts = [None, "strength", "calls", "one", "sign", "second", "timestamp", "day"]
    for n, sort, name in itertools.product([3, 6, 30], sorts, [int, "n{}".format]):
        rng = random.Random(f"{n} {sort}")
        pairs = [(name(u), name(v)) for u, v in plain_graph(rng, shape, n)]
        rows = [
            [*pair, *([EXTRAS[sort](rng, i, 0)] if sort else [])] for i, pair in enumerate(pairs)
        ]
        graph = hd.read_graph(file(text_of(rows, " ")), directed=True)
        assert edge_set(graph) == {(u, v) for u, v in pairs if u != v}, rows


@pytest.mark.parametrize("name", [int, "n{}".format])
@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1), (0, 2, 1)])
def test_a_long_sorted_table_is_judged_by_all_its_length(file, name, order):
    rng = random.Random(0)
    pairs = sorted((rng.randrange(20_000), rng.randrange(20_000)) for _ in range(30_000))
    rows = [(name(u), name(v), rng.randint(1, 100)) for u, v in pairs if u < v]
    graph = hd.read_graph(file(text_of(([row[at] for at in order] for row in rows), " ")), True)
    assert edge_set(graph) == {row[:2] for row in rows}


def test_two_sides_need_share_no_names(file):
    rows = [(u, 100 + u * k % 7, (u + k) % 20) for u in range(20) for k in (1, 2)]
    graph = hd.read_graph(file(text_of(rows, " ")), bipartite=True)
    assert graph.reading.columns == (0, 1)


@pytest.mark.parametrize(("shape", "heaviest"), [("tree", 100), ("two sides", 20), ("simple", 40)])
def test_weights_with_the_range_of_the_nodes_are_read_silently(file, shape, heaviest):
    for seed in range(10):
        pairs = plain_graph(rng := random.Random(seed), shape, 100 if shape == "tree" else 40)
        if shape == "two sides":
            pairs = sorted({(rng.randint(1, 20), rng.randint(21, 60)) for _ in range(120)})
        rows = [(*pair, rng.randint(1, heaviest)) for pair in pairs]
        assert edge_set(hd.read_graph(file(text_of(rows, " ")), True)) == set(pairs)


@pytest.mark.parametrize("shape", ["simple", "tree", "parents", "sides apart"])
@pytest.mark.parametrize("base", [0, 1])
def test_leading_row_numbers_are_never_silently_nodes(file, shape, base):
    for seed in range(5):
        pairs = [(u + 1, v + 1) for u, v in plain_graph(random.Random(seed), shape, 30)]
        path = file(text_of(((i, *pair) for i, pair in enumerate(pairs, base)), " "))
        assert outcome(lambda: hd.read_graph(path, True), set(pairs)) != "wrong"  # noqa: B023


@pytest.mark.parametrize("header", [None, "day,sender,contact", "desk,colleague,target"])
def test_a_leading_column_with_the_range_of_the_nodes(file, header):
    for seed in range(20):
        pairs = plain_graph(rng := random.Random(seed), "simple", 20)
        rows = [(rng.randrange(20), *pair) for pair in pairs]
        path = file(text_of([[header]] * bool(header) + rows, ","))
        assert outcome(lambda: hd.read_graph(path, True), set(pairs)) != "wrong"  # noqa: B023


@pytest.mark.parametrize(
    ("top", "name"),
    [("0,1", lambda i: i + 1), ("0,1", lambda i: i + 500), ("Meister,Lehrling", "n{}x".format)],
)
def test_a_first_edge_that_is_out_of_place_may_be_a_header(file, top, name):
    pairs = [(name(u), name(v)) for u, v in plain_graph(random.Random(0), "simple", 200)]
    pairs = [*pairs, (name(300), name(301))]
    path = file(text_of([[top], *pairs], ","))
    assert outcome(lambda: hd.read_graph(path, True), set(pairs)) == "message"
    assert edge_set(hd.read_graph(path, True, header=True)) == set(pairs)


@pytest.mark.parametrize("shape", ["star", "path", "tree", "simple"])
def test_an_edge_from_0_to_1_is_usually_an_edge(file, shape):
    pairs = sorted({(0, 1), *plain_graph(random.Random(0), shape, 30)})
    assert edge_set(hd.read_graph(file(text_of(pairs, ",")), True)) == set(pairs)


def test_numbers_of_people_and_of_things_are_not_merged_silently(file):
    path = file("userId,movieId,rating\n1,2,4.5\n2,1,3.0\n2,3,5.0\n")
    with pytest.warns(hd.ReadWarning, match="bipartite=True"):
        hd.read_graph(path)
    assert hd.read_graph(path, bipartite=True).n == 5
