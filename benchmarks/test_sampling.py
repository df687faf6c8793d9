"""Sampling and simulation beside igraph, on one and two threads, and at two sizes."""

import random

import igraph
import numpy as np
import pytest

import hopdist as hd
from benchmarks.conftest import in_fresh_process, in_turns

NODES, DEGREE, BLOCKS = 10**6, 8, 10


def heavy_tailed_degrees(n):
    """A Pareto law of exponent 3 and mean 8, cut off so that no probability exceeds 1."""
    return np.minimum(DEGREE / 2 * (1 + np.random.default_rng(0).pareto(2, n)), n**0.5)


def planted(n):
    return hd.SBM.planted(n, BLOCKS, DEGREE, homophily=40)


MODELS = {
    "Erdős–Rényi": lambda n: hd.ErdosRenyi(n, DEGREE),
    "SBM": planted,
    "Chung–Lu": lambda n: hd.ChungLu(heavy_tailed_degrees(n)),
}


def igraph_sampler(model):
    if isinstance(model, hd.ErdosRenyi):
        return lambda: igraph.Graph.Erdos_Renyi(model.n, model.mean_degree / model.n)
    if isinstance(model, hd.SBM):
        # igraph takes fixed sizes only; ours also draws each node's block.
        probabilities = (model.affinity / model.n).tolist()
        return lambda: igraph.Graph.SBM(probabilities, [model.n // BLOCKS] * BLOCKS)
    degrees = model.weights.tolist()
    return lambda: igraph.Graph.Chung_Lu(degrees, loops=False)


@pytest.fixture(autouse=True)
def native_igraph_random():
    """igraph's own generator, which is faster than the Python one that it uses by default."""
    igraph.set_random_number_generator(None)
    yield
    igraph.set_random_number_generator(random)


@pytest.mark.parametrize("name", MODELS)
def test_sampling(race, name):
    model = MODELS[name](NODES)
    expected = model.n * model.mean_degree / 2
    # igraph 1.0's Chung–Lu graphs have about 6% fewer edges than the model expects.
    slack = 0.1 if isinstance(model, hd.ChungLu) else 0.005

    def check(ours, theirs):
        assert ours.n == theirs.vcount()
        assert abs(ours.n_edges - expected) < 5 * np.sqrt(expected)
        assert theirs.ecount() == pytest.approx(expected, rel=slack)
        assert np.std(theirs.degree()) == pytest.approx(ours.degrees().std(), rel=slack)

    peers = {"igraph": igraph_sampler(model)}
    race(f"sample {name}, n = 10⁶", lambda: model.sample(0), peers, check=check, target=8)


@pytest.mark.parametrize("degree", [2, 4])
def test_simulate(race, degree):
    """The igraph loop takes a minute and is linear, so a twentieth of it is timed."""
    model, samples, share = hd.ErdosRenyi(1024, degree), 1000, 20
    sample = igraph_sampler(model)

    def loop():
        counts = np.zeros(model.n)
        for _ in range(samples // share):
            for length, _, pairs in sample().path_length_hist(directed=False).bins():
                counts[int(length)] += 2 * pairs
        return np.cumsum(counts) / (samples // share * model.n * (model.n - 1))

    def check(ours, cdf):
        lengths = np.arange(model.n)
        assert (abs(ours.cdf(lengths) - cdf) <= 6 * np.sqrt(1 + share) * ours.stderr(lengths)).all()

    race(
        f"simulate 1000 Erdős–Rényi graphs, n = 1024, mean degree {degree}",
        lambda: model.simulate(samples, given=None, rng=0),
        {f"igraph ({share} × its time for {samples // share} graphs)": loop},
        check=check,
        target=100,
        scale=share,
    )


@pytest.mark.parametrize("name", [*MODELS, "simulate"])
def test_threads(record, name):
    if name == "simulate":
        work, model = "simulate 1000 graphs, n = 1024", hd.ErdosRenyi(1024, 2)

        def run(threads):
            return model.simulate(1000, rng=0, threads=threads).counts
    else:
        work, model = f"sample {name}, n = 10⁶", MODELS[name](NODES)

        def run(threads):
            return model.sample(0, threads=threads).indices

    times, results = in_turns({1: lambda: run(1), 2: lambda: run(2)})
    assert np.array_equal(results[1], results[2])
    one, two = times.values()
    record("Threads", work=work, one_thread=one, two_threads=two, speedup=one / two, target=1.8)


@pytest.mark.parametrize(
    ("work", "model", "call", "size"),
    [
        ("sample Erdős–Rényi", "hd.ErdosRenyi({size}, 8)", "sample(0)", NODES),
        ("sample SBM", "hd.SBM.planted({size}, 10, 8, 40)", "sample(0)", NODES),
        ("sample Chung–Lu", "hd.ChungLu(np.geomspace(1, 27, {size}))", "sample(0)", NODES),
        ("simulate, by graphs", "hd.ErdosRenyi(1024, 2)", "simulate({size}, rng=0)", 1000),
    ],
)
def test_growth(record, work, model, call, size):
    warm_up = "hd.ErdosRenyi(9, 2).simulate(); hd.ChungLu([1, 1]).sample()"
    for scaled in (size, 10 * size):
        setup = f"{warm_up}; model = {model.format(size=scaled)}"
        seconds, peak = in_fresh_process(setup, f"model.{call.format(size=scaled)}")
        record("Growth", work=work, size=scaled, seconds=seconds, peak_mb=peak)
