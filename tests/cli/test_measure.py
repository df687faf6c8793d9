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


@pytest.fixture
def always_slow(monkeypatch):
    monkeypatch.setattr(notice, "_TIMED_SECONDS", 0.0)
    monkeypatch.setattr(notice, "_LONG_SECONDS", 0.0)


def test_a_slow_shard_names_what_a_shard_can_use(file, capsys, always_slow):
    for part in "01":
        assert main(["measure", file, "--shard", f"{part}/2", "-o", file + part]) == 0
        (note,) = capsys.readouterr().err.splitlines()
        assert "this shard" in note
        assert "--sample 512 with --seed" in note
    assert main(["merge", file + "0", file + "1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["mean"] == hd.measure(hd.load(file)).mean()


def test_a_shard_is_judged_by_its_own_share(file, capsys, monkeypatch):
    monkeypatch.setattr(notice, "_least_seconds", lambda task: 3600.0)
    assert main(["measure", file, "--shard", "0/2", "-o", file + "0"]) == 0
    assert "more than 31 minutes" in capsys.readouterr().err  # It has 2,560 of the 5,000 sources.


def test_a_slow_count_on_a_cluster_is_timed_there(file, capsys, always_slow):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "processes": False}
    local |= dict.fromkeys(["dashboard_address", "worker_dashboard_address"], "127.0.0.1:0")
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        assert main(["measure", file, "--scheduler", cluster.scheduler_address, "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["mean"] == hd.measure(hd.load(file)).mean()
    assert err.count("on the cluster's 2 thread(s); --tol") == 1
