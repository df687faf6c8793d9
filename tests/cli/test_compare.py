import json
import re
from pathlib import Path

import networkx as nx
import pandas
import pytest

import hopdist as hd
from hopdist.cli import fits, main
from hopdist.cli.parser import build_parser

CAVES = hd.Graph(nx.connected_caveman_graph(12, 6))


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    hd.write_graph(CAVES, "caves.txt")
    Path("halves.txt").write_text("".join(f"{i} {i // 36}\n" for i in range(72)))

    def call(line, status=0):
        assert main([*line.split(), "--threads", "1"]) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in line else " ".join((out + err).split())

    return call


def test_blocks_are_found_where_there_are_no_labels(run):
    facts = run("compare caves.txt --json -o table.csv")
    found = facts["found_blocks"]
    assert found["blocks"] == len(set(hd.find_blocks(CAVES, rng=0)))
    assert found["info"]["error"] <= 0.01
    assert abs(found["relative_mean_error"]) < abs(facts["predicted"]["relative_mean_error"]) / 3
    assert list(pandas.read_csv("table.csv"))[2:] == [fits.BLOCK, fits.DEGREE, fits.FOUND]


@pytest.mark.filterwarnings("ignore::hopdist.AccuracyWarning")
def test_the_other_keys_are_of_the_given_labels(run):
    facts = run("compare caves.txt --json --max-blocks 5")
    assert facts["blocks"] == 1 < facts["found_blocks"]["blocks"] <= 5
    for key, family in ("predicted", hd.SBM), ("degree_block_model", hd.DegreeBlockModel):
        assert facts[key]["mean"] == pytest.approx(family.fit(CAVES).geodesics().mean())


@pytest.mark.parametrize(
    ("flags", "found"),
    [
        ("--labels halves.txt", False),
        ("--labels halves.txt --find-blocks", True),
        ("--no-find-blocks", False),
    ],
)
def test_finding_blocks_is_a_choice(run, flags, found):
    assert ("found_blocks" in run(f"compare caves.txt {flags} --json")) == found


def test_a_large_graph_has_blocks_found_only_on_request(run, monkeypatch):
    monkeypatch.setattr(fits, "_MOST_EDGES", 100)
    text = run("compare caves.txt")
    assert "--find-blocks adds" in text
    assert fits.FOUND not in text
    assert fits.FOUND in run("compare caves.txt --max-blocks 2")


def test_auto_answers_for_every_model(run):
    facts = run("compare caves.txt --method auto --tol 0.03 --seed 0 --json")
    for key in "predicted", "degree_block_model", "found_blocks":
        assert facts[key]["info"]["error"] <= 0.03
        assert facts[key]["misfit"]["relative_mean_error"] == facts[key]["relative_mean_error"]


def test_a_method_s_error_is_not_taken_for_misfit(run):
    hd.write_graph(hd.ErdosRenyi(3000, 3).sample(0), "random.txt")
    right = run("compare random.txt --method approx_closed --whole --no-find-blocks --json")[
        "predicted"
    ]
    assert right["misfit"]["max_cdf_gap"] < 0.03 < 0.05 < right["method_error"]["max_cdf_gap"]
    wrong = run("compare caves.txt --no-find-blocks --json")["predicted"]
    misfit, method = (wrong[key]["relative_mean_error"] for key in ("misfit", "method_error"))
    assert misfit < -0.5 < -0.05 < method
    assert misfit + method == pytest.approx(wrong["relative_mean_error"])


def test_a_model_too_large_to_sample_is_not_blamed(run, monkeypatch):
    monkeypatch.setattr(fits, "_MOST_WORK", 0)
    text = run("compare caves.txt --no-find-blocks")
    assert "misfit not checked not checked" in text
    assert "closest" not in text


def test_the_text_has_no_noise_and_only_its_own_flags(run):
    text = run("compare caves.txt")
    assert not re.search(r"\de-\d|0\.\d{5}", text)
    assert "The closest to this graph is 'found blocks'" in text
    assert set(re.findall(r"--[\w-]+", text)) <= set(
        build_parser("compare").parse_args(["compare", "x"]).flags
    )


@pytest.mark.parametrize("edges", ["0 0\n1 1\n", "0 1\n", "0 1\n1 2\n3 4\n"])
@pytest.mark.parametrize("flags", ["", "--whole", "--directed"])
def test_tiny_and_disconnected_graphs(run, edges, flags):
    Path("tiny.txt").write_text(edges)
    text = run(f"compare tiny.txt {flags}")
    assert "error of mean" in text
    assert "by nan" not in text
    assert ("has no edge" in text) == edges.startswith("0 0")


def test_a_directed_graph_gets_every_column(run):
    model = hd.SBM(sizes=[40, 40], affinity=[[8, 0.5], [0.1, 8]], directed=True)
    hd.write_graph(model.sample(0), "arcs.txt")
    facts = run("compare arcs.txt --directed --json")
    assert facts["directed"]
    assert facts["degree_block_model"]["misfit"]["max_cdf_gap"] > 0
    assert abs(facts["found_blocks"]["relative_mean_error"]) < 0.1
    assert 0 < facts["found_blocks"]["shared_edges"] < 1


def test_a_model_whose_only_graph_is_the_graph_has_no_misfit(run):
    Path("star.txt").write_text("".join(f"hub n{i}\n" for i in range(30)))
    facts = run("compare star.txt --directed --json")
    assert facts["measured"]["unreachable"] == 0
    for key in "degree_block_model", "found_blocks":
        assert facts[key]["max_cdf_gap"] == pytest.approx(30 / 31)
        assert facts[key]["misfit"]["max_cdf_gap"] == pytest.approx(0, abs=1e-12)
        assert facts[key]["misfit"]["given"] is None
    text = run("compare star.txt --directed")
    assert "start from 1 of the 31 nodes" in text
    assert "No model here fits" not in text
    everywhere = run("compare star.txt --directed --given none --json")
    assert everywhere["measured"]["unreachable"] == pytest.approx(30 / 31)
    assert everywhere["found_blocks"]["max_cdf_gap"] == pytest.approx(0, abs=1e-12)


def test_a_second_large_component_is_no_misfit(run):
    parts = [nx.complete_graph(12), nx.complete_graph(8)]
    hd.write_graph(hd.Graph(nx.disjoint_union_all(parts)), "two.txt")
    found = run("compare two.txt --whole --json")["found_blocks"]
    assert found["max_cdf_gap"] > 0.05
    assert found["misfit"]["max_cdf_gap"] == pytest.approx(0, abs=1e-12)


def test_a_fit_is_judged_by_the_pairs_that_are_joined(run):
    hd.write_graph(hd.Graph(nx.gn_graph(300, seed=0)), "tree.txt")
    line = "compare tree.txt --directed --given none --max-blocks 1"
    facts = run(f"{line} --json")
    gap, joined = facts["found_blocks"]["max_cdf_gap"], 1 - facts["measured"]["unreachable"]
    assert gap < 0.1 < gap / joined
    shown = re.search(r"by up to ([\d.]+)% of the pairs that a path joins", run(line))
    assert float(shown[1]) > 10


def test_a_poor_fit_is_called_poor(run):
    assert "No model here fits" in run("compare caves.txt --no-find-blocks")


def test_a_stand_in_is_saved_without_edges_and_sampled(run):
    facts = run("blocks caves.txt --seed 3 -o blocks.csv --model-output model.hopdist --json")
    labels = hd.find_blocks(CAVES, rng=3)
    assert dict(hd.read_labels("blocks.csv")) == dict(enumerate(labels))
    assert facts["blocks"] == len(set(labels))
    assert hd.load("model.hopdist").arguments()["example"] is None
    run("sample model.hopdist --seed 0 -o drawn.txt")
    drawn = hd.read_graph("drawn.txt")
    assert drawn.degrees().tolist() == CAVES.degrees().tolist()
    shared = set(map(tuple, drawn.edges())) & set(map(tuple, CAVES.edges()))
    assert facts["shared_edges"] == pytest.approx(len(shared) / CAVES.n_edges, abs=0.1)


def test_a_stand_in_from_one_s_own_labels(run):
    assert "2 blocks of 36 to 36" in run("blocks caves.txt --labels halves.txt --model-output m")
    assert hd.load("m").names == (0, 1)
    assert "--labels gives" in run("blocks caves.txt --labels halves.txt -o halves.txt", status=2)
    assert "no folder" in run("blocks caves.txt --model-output no/where", status=2)
