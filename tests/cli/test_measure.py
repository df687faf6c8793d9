import json

import pytest

import hopdist as hd
from hopdist.cli import main, notice


@pytest.fixture
def file(tmp_path):
    hd.ErdosRenyi(n=5000, mean_degree=6).sample(0).save(path := tmp_path / "graph.hopdist")
    return str(path)


def test_tol_samples(file, capsys):
    assert main(["measure", file, "--tol", "0.01", "--seed", "1", "--json"]) == 0
    expected = hd.measure(hd.load(file), tol=0.01, rng=1)
    printed = json.loads(capsys.readouterr().out)
    assert (printed["mean"], printed["info"]["samples"]) == (expected.mean(), 512)
    assert main(["measure", file, "--tol", "0.01", "--shard", "1/2", "-o", file + "1"]) == 2
    assert "--sample" in capsys.readouterr().err


def test_shards_of_a_sample_merge(file, capsys):
    for part in "01":
        shard = ["--shard", f"{part}/2", "-o", file + part]
        assert main(["measure", file, "--directed", "--sample", "600", "--seed", "1", *shard]) == 0
    assert main(["merge", file + "0", file + "1", "--json"]) == 0
    expected = hd.measure(hd.load(file), directed=True, sample=600, rng=1)
    assert json.loads(capsys.readouterr().out)["mean"] == expected.mean()


@pytest.mark.parametrize(("edge_seconds", "words"), [(1.0, "more than"), (0.0, "about")])
def test_a_slow_count_names_tol(file, capsys, monkeypatch, edge_seconds, words):
    line = ["measure", file, "--threads", "1"]
    assert main(line) == 0
    quick = capsys.readouterr()
    assert not quick.err
    monkeypatch.setattr(notice, "_EDGE_SECONDS", edge_seconds)
    monkeypatch.setattr(notice, "_TIMED_SECONDS", 0.0)
    monkeypatch.setattr(notice, "_LONG_SECONDS", 0.0)
    assert main([*line, "--checkpoint", file + ".pieces"]) == 0
    slow = capsys.readouterr()
    assert slow.out == quick.out
    assert slow.err.count("--tol") == 1
    assert f"will take {words}" in slow.err
