"""A checkpoint or shard is used by the job that made it, and by no other."""

import errno
import os
import stat
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import igraph
import networkx
import numba
import numpy as np
import pandas
import pytest
import scipy.stats

import hopdist as hd
from hopdist._runtime import checkpoints, shards
from hopdist._runtime.archive import read_archive, write_archive
from hopdist._runtime.atomic import write_text
from hopdist.analysis.sweep import SweepTask
from hopdist.theory.discrete import Blocks
from tests.marks import far_off
from tests.runtime.jobs import JOBS, assert_same


def changing_a_dict(x):
    settings = {"n": 100 * x}

    def factory(degree):
        settings["mean_degree"] = degree
        return hd.ErdosRenyi(**settings)

    return factory


def referring_to(value, size):
    return lambda degree: hd.ErdosRenyi(100 * size(value), degree)


FACTORIES = {
    "dict": changing_a_dict,
    "igraph": lambda x: referring_to(igraph.Graph(x), igraph.Graph.vcount),
    "networkx": lambda x: referring_to(networkx.path_graph(x), len),
    "series": lambda x: referring_to(pandas.Series([1, 2], [x, 3 - x]), lambda s: s[1]),
    "no __dict__": lambda x: referring_to(bytearray(x), len),
    "numba": lambda x: referring_to(x, numba.njit(lambda x: x)),
    "the last point": lambda x: lambda degree: hd.ErdosRenyi(99 + x * (degree == 4), degree),
    "now failing": lambda x: lambda degree: hd.ErdosRenyi(99, degree / (2 - x)),
    "kernel": lambda x: lambda degree: hd.Graphon(99, lambda a, b: degree + x * a * b),
}


@pytest.mark.parametrize("name", FACTORIES)
def test_a_sweep_is_known_by_its_models(name, tmp_path):
    def job(x):
        return hd.sweep(FACTORIES[name](x), {"degree": [3, 4]}, checkpoint=tmp_path)

    first = job(1)
    written = [path.stat().st_ino for path in sorted(tmp_path.glob("piece-*"))]
    assert_same(job(1), first)
    assert [path.stat().st_ino for path in sorted(tmp_path.glob("piece-*"))] == written
    with pytest.raises(ValueError, match=r"another job: at degree=[34] the factory now"):
        job(2)


@far_off
def test_only_the_points_that_failed_are_tried_again(tmp_path, monkeypatch):
    def factory(degree):
        return hd.SBM(99, [[degree / (degree not in broken), 1], [1, 2]])

    def predicted(task, index, *rest):
        ran.append(index)
        if index in starved:
            raise MemoryError
        return original(task, index, *rest)

    ran, original = [], SweepTask._predicted
    monkeypatch.setattr(SweepTask, "_predicted", predicted)
    monkeypatch.setattr("hopdist._runtime.runner._CHECKPOINTED_PIECES", 2)
    job = partial(hd.sweep, factory, {"degree": range(12)}, by="source")
    broken, starved = {2, 5}, {8}
    with pytest.warns(RuntimeWarning, match="3 of 12"):
        job(checkpoint=tmp_path)
    broken, starved = {5}, ()
    ran.clear()
    with pytest.warns(RuntimeWarning, match="1 of 12"):
        tables = [job(checkpoint=tmp_path), job(checkpoint=tmp_path), job()]
    assert ran[:3] == [2, 8, 0]
    assert_same(tables[0], tables[2])
    assert_same(tables[1], tables[2])


def near(x, centre, width):
    return abs(x - centre) < width / 2


def graphon(change):
    return hd.Graphon(10**6, lambda x, y: 2 + x * y + change(x, y) + change(y, x))


def histogram(k):
    heights = np.ones(5000)
    heights[[1234, 1235]] += k / 2, -k / 2
    return scipy.stats.rv_histogram((heights, np.linspace(1, 2, 5001)))


CHANGES = {
    "little": lambda k: graphon(lambda x, y: k * 1e-9),
    "patch": lambda k: graphon(lambda x, y: k * near(x, 0.3, 0.002) * near(y, 0.77, 0.002)),
    "strip": lambda k: graphon(lambda x, y: k * near(x, 0.613, 4e-5)),
    "ridge": lambda k: graphon(lambda x, y: k * near(x - y, 0, 1e-4) * near(x, 0.5, 1e-3)),
    "corner": lambda k: graphon(lambda x, y: k * (x < 1e-7) * (y < 1e-7)),
    "tiny values": lambda k: hd.Graphon(99, lambda x, y: np.where(x + y < 1, 3, 1e-15 * (1 + k))),
    "weight": lambda k: hd.MultiplicativeGraphon(99, lambda x: 2 + k * near(x, 0.4, 4e-5)),
    "distribution": lambda k: hd.RDPG(99, histogram(k), 1),
    "axis": lambda k: hd.RDPG(99, [scipy.stats.beta(2, 2), histogram(k)], 1),
    "cloud": lambda k: hd.KernelModel(99, lambda x, y: 2 + k * (x + y == 0), np.arange(5000)),
    "plane": lambda k: hd.KernelModel(
        99, lambda x, y: 2 + k * (x[..., 1] + y[..., 1] > 8), hd.spaces.Gaussian([0, 0])
    ),
}


@pytest.mark.parametrize("name", CHANGES)
def test_functions_that_hardly_differ_are_told_apart(name):
    first, again, other = (CHANGES[name](k).fingerprint() for k in (0, 0, 1))
    assert first == again != other


def test_the_last_bit_of_a_kernel_does_not_count():
    ours = hd.Graphon(99, lambda x, y: 3 * np.exp(-x - y))
    theirs = hd.Graphon(99, lambda x, y: 3 * np.exp(-x) * np.exp(-y))
    assert ours.fingerprint() == theirs.fingerprint()


def test_a_kernel_may_fail_where_the_job_never_looks(tmp_path):
    model = hd.Graphon(50, lambda x, y: 3 + (x + y < 1e-9), bound=3)
    assert_same(model.simulate(2, rng=0, checkpoint=tmp_path), model.simulate(2, rng=0))


@pytest.mark.parametrize("name", ["dict", "the last point"])
def test_shards_of_sweeps_are_known_by_all_their_models(name, tmp_path):
    def shard(x, index):
        task = SweepTask(FACTORIES[name](x), {"degree": [3, 4]}, None, {})
        shards.write_shard(task, index, 2, tmp_path / f"{x}-{index}", None, False)
        return tmp_path / f"{x}-{index}"

    whole = hd.sweep(FACTORIES[name](1), {"degree": [3, 4]})
    assert_same(shards.merge([shard(1, 0), shard(1, 1)], [SweepTask]), whole)
    with pytest.raises(ValueError, match="different jobs"):
        shards.merge([shard(2, 0), shard(1, 1)], [SweepTask])


@pytest.mark.parametrize(("field", "named"), [({}, "0.1.0"), ({"release": "9.1"}, "9.1")])
def test_another_release_is_named(field, named, tmp_path):
    JOBS["simulate"](checkpoint=tmp_path)
    piece = next(tmp_path.glob("piece-*"))
    header, arrays = read_archive(piece)
    del header["release"]
    write_archive(piece, header | field, arrays)
    message = f"another release, hopdist {named}, and this is {hd.__version__}"
    with pytest.raises(ValueError, match=message):
        JOBS["simulate"](checkpoint=tmp_path)
    with pytest.raises(ValueError, match=message):
        shards.merge([piece], [])


@pytest.mark.parametrize("links", [True, False])
def test_runs_that_start_together_share_one_seed(links, tmp_path, monkeypatch):
    def together(*arguments):
        write_archive(*arguments)
        barrier.wait(60)

    def unsupported(*_):
        raise OSError(errno.EPERM, "no hard links")

    barrier = threading.Barrier(4)
    monkeypatch.setattr(checkpoints, "write_archive", together)
    if not links:
        monkeypatch.setattr(os, "link", unsupported)
    with ThreadPoolExecutor(4) as pool:
        seeds = set(pool.map(partial(checkpoints.resumable, None), [tmp_path] * 4))
    assert seeds == {checkpoints.resumable(None, tmp_path)}
    assert os.listdir(tmp_path) == ["seed.hopdist"]


def test_the_folder_is_synced_once_the_file_has_its_name(tmp_path, monkeypatch):
    seen, path = [], tmp_path / "file"
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((stat.S_ISDIR(os.fstat(fd).st_mode), path.exists()))
    )
    write_text(path, "text")
    assert seen == [(False, False), (True, True)]


class Halves(hd.Model):
    """A caller's family, whose argument shows nothing until it is called."""

    directed = False

    def __init__(self, degree):
        self._set(n=100, degree=degree)

    def arguments(self):
        return {"degree": self.degree}

    @property
    def structure(self):
        return Blocks(100, [50, 50], np.full((2, 2), self.degree() / 100), False)


def test_a_callers_family_is_known_by_its_structure(tmp_path):
    def job(x):
        return hd.sweep(lambda k: Halves(lambda: k * x), {"k": [3]}, checkpoint=tmp_path)

    assert_same(job(1), job(1))
    with pytest.raises(ValueError, match="another job"):
        job(2)


def test_a_lazy_structure_that_raises_fails_only_its_point(tmp_path):
    for checkpoint in None, tmp_path, tmp_path:
        with pytest.warns(RuntimeWarning, match="1 of 3.*k=0: ZeroDivisionError"):
            table = hd.sweep(
                lambda k: Halves(lambda: 6 / k), {"k": [1, 0, 2]}, checkpoint=checkpoint
            )
        assert table["mean"].isna().tolist() == [False, True, False]


def test_a_model_with_no_fingerprint_is_never_taken_for_another(tmp_path):
    class Nameless(hd.ErdosRenyi):
        def fingerprint(self):
            raise KeyError

    for x in 1, 2:
        job = partial(hd.sweep, partial(Nameless, 100 * x), {"mean_degree": [3, 4]})
        assert_same(job(checkpoint=tmp_path), job())
    with pytest.warns(RuntimeWarning, match="mean_degree=3 cannot be identified"):
        SweepTask(partial(Nameless, 99), {"mean_degree": [3]}, None, {}).fingerprint()


@pytest.mark.parametrize("error", [ValueError, KeyError])
def test_kernels_that_raise_at_some_places_are_told_apart(error):
    def model(k):
        def kernel(x, y):
            if armed and np.any(np.abs(x - y) < 1e-4):
                raise error
            return k + x * y

        armed = False
        built = hd.Graphon(99, kernel)
        armed = True
        return built

    assert model(2).fingerprint() == model(2).fingerprint() != model(3).fingerprint()


def test_shards_agree_on_an_error_that_quotes_an_address():
    def job(thing):
        return SweepTask(lambda k: thing, {"k": [1]}, None, {}).fingerprint()

    first, second = object(), object()
    assert job(first) == job(second)


@pytest.mark.parametrize("more", [{}, {"by": "pair", "sources": [[1, 0]], "targets": [[1, 1]]}])
def test_a_model_of_moments_alone(more, tmp_path):
    def job(x, **where):
        factory = partial(hd.RDPG.from_moments, 999, [0.5, 0.5], [[0.3 * x, 0.2], [0.2, 0.3]])
        return hd.sweep(factory, {"beta": [8, 9]}, method="approx_closed", **more, **where)

    assert job(1)["mean"].notna().all()
    for _ in range(2):
        assert_same(job(1, checkpoint=tmp_path), job(1))
    with pytest.raises(ValueError, match="another job"):
        job(2, checkpoint=tmp_path)
