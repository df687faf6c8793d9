import json
import os
import stat
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import hopdist as hd
from hopdist._runtime.archive import read_archive, write_archive
from hopdist._runtime.atomic import atomic_writer, write_text

VERSION_1 = Path(__file__).parent / "version1"


def plain(value):
    """A value as nested lists that are equal only if kinds and contents are."""
    if hasattr(value, "arguments"):
        return [type(value), plain(value.arguments())]
    if scipy.sparse.issparse(value):
        return ["sparse", value.toarray().tolist()]
    if isinstance(value, np.ndarray):
        return [value.dtype, value.shape, plain(value.tolist())]
    if isinstance(value, dict):
        return plain(list(value.items()))
    if isinstance(value, list | tuple):
        return [type(value), *map(plain, value)]
    return repr(value.item() if isinstance(value, np.generic) else value)


def graph():
    return hd.Graph.from_edges(
        [(0, 1), (1, 2)],
        n=4,
        directed=True,
        names=["a", 2, ("c", 3), "é"],
        labels=["x", "x", "y", "y"],
        positions=np.arange(8.0).reshape(4, 2),
        attributes={"age": [1.5, None, float("nan"), 10**30]},
    )


OBJECTS = {
    "graph": graph,
    "empty graph": lambda: hd.Graph(np.zeros((0, 0))),
    "measured": lambda: hd.measure(graph(), graph().labels, by="pair"),
    "truncated": lambda: hd.Distribution(
        [[0.0], [0.5]], 0.1, method="m", given="giant", unresolved=0.4, info={"e": np.inf, 1: (2,)}
    ),
    "Erdős–Rényi": lambda: hd.ErdosRenyi(n=10**12, mean_degree=2.5),
    "blocks": lambda: hd.SBM(sizes=[20, 30], affinity=[[4, 1], [1, 3]], names=["a", "b"]),
    "ensemble": lambda: hd.Ensemble(scipy.sparse.csr_array([[0, 0.5], [0.25, 0]])),
}


@pytest.mark.parametrize("mmap", [False, True])
@pytest.mark.parametrize("name", OBJECTS)
def test_round_trip(tmp_path, name, mmap):
    original = OBJECTS[name]()
    original.save(tmp_path / "a")
    loaded = hd.load(tmp_path / "a", mmap=mmap)
    assert plain(loaded) == plain(original)
    hd.save(loaded, tmp_path / "b")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_version_1_files_still_open():
    assert plain(hd.load(VERSION_1 / "graph.hopdist")) == plain(graph())
    assert plain(hd.load(VERSION_1 / "graph.hopdist", mmap=True)) == plain(graph())
    assert hd.read_graph(VERSION_1 / "graph.hopdist", directed=False).n_edges == 2
    result = hd.load(VERSION_1 / "result.hopdist")
    assert (result.method, result.sources) == ("measured", ("x", "y"))
    assert result.counts[1:].tolist() == [[[1, 1], [0, 0]], [[0, 1], [0, 0]]]
    model = hd.load(VERSION_1 / "model.hopdist")
    assert (type(model), model.n, model.names) == (hd.SBM, 50, ("a", "b"))
    assert model.affinity.tolist() == [[4, 1], [1, 3]]


@pytest.mark.parametrize("mmap", [False, True])
def test_every_changed_or_lost_byte_is_harmless_or_detected(tmp_path, mmap):
    path = tmp_path / "a"
    write_archive(path, {"a": 1}, {"x": np.arange(3)})
    data = path.read_bytes()
    flipped = [data[:at] + bytes([data[at] ^ 0x41]) + data[at + 1 :] for at in range(len(data))]
    detected = 0
    for damaged in flipped + [data[:at] for at in range(0, len(data), 7)]:
        path.write_bytes(damaged)
        try:
            header, arrays = read_archive(path, mmap)
        except ValueError as error:
            detected += "damaged" in str(error)
        else:
            assert (header, arrays["x"].tolist()) == ({"a": 1}, [0, 1, 2])
    assert detected > len(data) / 2


def test_newer_and_foreign_files(tmp_path):
    with zipfile.ZipFile(tmp_path / "new", "w") as archive:
        archive.writestr("hopdist.json", json.dumps({"version": 2}))
    with pytest.raises(ValueError, match=r"version 2 .* upgrade"):
        hd.load(tmp_path / "new")
    np.savez(tmp_path / "other.npz", a=[1])
    with pytest.raises(ValueError, match="not saved by hopdist"):
        hd.load(tmp_path / "other.npz")
    with pytest.raises(ValueError, match="saved SBM, not a graph"):
        hd.read_graph(VERSION_1 / "model.hopdist")


@pytest.mark.parametrize("name", ["read_graph", "Future", "os.system", "data.reading.Reading"])
def test_only_public_classes_are_built(tmp_path, name):
    write_archive(tmp_path / "a", {"object": {"class": [name, {}]}}, {})
    with pytest.raises(ValueError, match="no class"):
        hd.load(tmp_path / "a")


def test_what_cannot_be_saved_leaves_no_file(tmp_path):
    class Mine(hd.ErdosRenyi):
        pass

    for obj in ([1], Mine(n=5, mean_degree=1)):
        with pytest.raises(TypeError, match="obj must be"):
            hd.save(obj, tmp_path / "a")
    with pytest.raises(TypeError, match=r"Graph\.attributes\['f'\] is a function"):
        hd.Graph([[0]], attributes={"f": [len]}).save(tmp_path / "a")
    assert not list(tmp_path.iterdir())


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    def interrupted():
        with atomic_writer(tmp_path / "a") as file:
            file.write(b"half")
            raise KeyboardInterrupt

    write_text(tmp_path / "a", "old")
    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_links_permissions_and_pipes_survive(tmp_path):
    (tmp_path / "a").touch(0o600)
    (tmp_path / "link").symlink_to("a")
    write_text(tmp_path / "link", "new")
    assert (tmp_path / "a").read_text() == "new"
    assert stat.S_IMODE((tmp_path / "a").stat().st_mode) == 0o600
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_text(tmp_path / "pipe", "through")
        assert reader.read() == "through"


def test_a_missing_folder_is_reported_with_the_path_given(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent/a'"):
        write_text(tmp_path / "absent/a", "")
