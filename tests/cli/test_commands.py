import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas
import pytest
import scipy.integrate
import scipy.sparse
from numpy.testing import assert_allclose

import hopdist as hd
from hopdist._runtime.wording import Placeholder
from hopdist.cli import main
from hopdist.cli.families import FAMILIES
from hopdist.cli.parser import build_parser
from hopdist.cli.wording import FlagSpelling

ER = "er --n 300 --mean-degree 3"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = hd.SBM(sizes=[500, 700], affinity=[[9, 1], [1, 5]]).sample(0)
    hd.write_graph(graph, "graph.txt")
    Path("labels.txt").write_text("".join(f"{i} {b}\n" for i, b in enumerate(graph.labels)))
    Path("mine.py").write_text("def kernel(x, y): return 9 * x * y\ndef weight(x): return 3 * x\n")
    Path("links.csv").write_text("from,to,sci\nA,A,9\nA,B,1\nB,A,1\nB,B,4\n")
    Path("people.csv").write_text("region,population\nA,300\nB,500\n")
    Path("degrees.csv").write_text("degree\n" + "3\n" * 50)
    scipy.sparse.save_npz("ensemble.npz", scipy.sparse.random_array((99, 99), density=0.1, rng=0))


@pytest.fixture
def run(capsys):
    def call(line, status=0):
        try:
            code = main(line.split())
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        assert code == status, err
        return json.loads(out) if "--json" in line and out else out if status < 2 else err

    return call


def degree_of_the_graph():
    return hd.read_graph("graph.txt").degrees().mean()


def degree_of_the_ensemble():
    matrix = scipy.sparse.load_npz("ensemble.npz")
    return (matrix.sum() - matrix.trace()) / 99


def degree_of_the_exponential():
    def weighted(x, y):
        return 2 * np.exp(x * y) * 0.75 * (1 - x * x) * 0.75 * (1 - y * y)

    return scipy.integrate.dblquad(weighted, -1, 1, -1, 1)[0]


EXAMPLES = {
    "er": ("--n 1e9 --mean-degree 4", 4),
    "sbm": ("--n 99 --affinity 0,8;8,0 --proportions 0.2,0.8 --names x,y", 2.56),
    "planted": ("--n 99 --blocks 2 --mean-degree 4 --homophily -3", 4),
    "fitted": ("--graph graph.txt --labels labels.txt", degree_of_the_graph),
    "connectedness": ("--table links.csv --population people.csv --mean-degree 7", 7),
    "ensemble": ("--probabilities ensemble.npz", degree_of_the_ensemble),
    "chung-lu": ("--degrees degrees.csv", 2.94),
    "degree-block": ("--graph graph.txt --labels labels.txt", degree_of_the_graph),
    "degree-sequence": ("--degrees degrees.csv", 3),
    "regular": ("--n 100 --degree 3", 3),
    "rdpg": ("--n 99 --positions [[1,0],[1,1]] --beta 4", 5),
    "moments": ("--n 99 --mean 1 --second-moment 2 --beta 3 --method approx_closed", 3),
    "dirichlet": ("--n 99 --alpha 0.8,0.8,2 --mean-degree 4", 4),
    "exponential": ("--n 99 --beta 2 --space beta(2,2,loc=-1,scale=2)", degree_of_the_exponential),
    "gaussian": ("--n 99 --scale 1 --mean-degree 4 --sources -1,1", 4),
    "max": ("--n 99 --beta 9", 3),
    "scale-free": ("--n 99 --alpha 0.5 --beta 50 --mean-degree 4", 4),
    "multiplicative": ("--n 99 --weight mine.py:weight", 2.25),
    "graphon": ("--n 99 --kernel mine.py:kernel", 2.25),
    "kernel": ("--n 99 --kernel mine.py:kernel --space interval(0,2)", 9),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_by_flags(run, family):
    flags, degree = EXAMPLES[family]
    result = run(f"predict {family} {flags} --json")
    assert result["mean"] > 1
    assert result["mean_degree"] == pytest.approx(degree() if callable(degree) else degree)


def test_a_toml_file_and_flags_that_override_it(run):
    Path("models").mkdir()
    Path("models/b.csv").write_text("0,8\n8,0\n")
    Path("models/m.toml").write_text(
        'family = "SBM"\nn = 50\naffinity = "b.csv"\nproportions = [0.2, 0.8]'
    )
    expected = hd.SBM(1024, [[0, 8], [8, 0]], [0.2, 0.8]).geodesics("closed", given=None, by="pair")
    result = run("predict models/m.toml --n 1024 --method closed --given none --by pair --json")
    assert_allclose(result["mean"], expected.mean())


def test_results_go_to_files(run):
    expected = hd.ErdosRenyi(300, 3).geodesics()
    hd.ErdosRenyi(300, 3).save("model")
    for name in "d.csv", "d.json", "d.hopdist":
        assert f" {expected.mean():.2f} " in run(f"predict model --output {name} --plot d.png")
    assert (
        hd.load("d.hopdist").mean()
        == json.loads(Path("d.json").read_text())["mean"]
        == expected.mean()
    )
    assert_allclose(pandas.read_csv("d.csv")["cdf"], expected.cdf(expected.lengths))
    assert Path("d.png").read_bytes().startswith(b"\x89PNG")


def test_a_strained_model_gets_a_note(capsys):
    for degree, noted in (2, True), (30, False):
        main(f"predict er --n 1e6 --mean-degree {degree} --json".split())
        assert ("chain" in capsys.readouterr().err) == noted


def test_measure(run):
    Path("path.txt").write_text("a b\nb c\n")
    keys = "nodes", "edges", "directed", "counts", "unreachable_pairs", "mean"
    result = run("measure path.txt --directed --json")
    assert [result[key] for key in keys] == [3, 2, True, [0, 2, 1], 3, pytest.approx(4 / 3)]
    assert "undirected, as the file declares no direction" in run("measure path.txt")
    assert run("measure path.txt --by pair --sources a --targets c --json")["mean"] == [[2]]
    assert run("measure graph.txt --sample 50 --seed 0 --json")["mean_stderr"] > 0
    assert "target" in run("measure graph.txt --labels labels.txt --by pair --plot pairs.svg")


def test_sample_and_compare(run):
    run(
        "sample planted --n 2000 --blocks 2 --mean-degree 20 --homophily 30 --seed 1 "
        "-o g.gz --labels-output l.csv"
    )
    result = run("compare g.gz --labels l.csv --json --output c.csv --plot c.png")
    assert (result["nodes"], result["blocks"]) == (2000, 2)
    assert result["predicted"]["max_cdf_gap"] < 0.02
    assert result["degree_block_model"]["max_cdf_gap"] < 0.02
    Path("piped.txt").write_text(run(f"sample {ER} --seed 1"))
    assert np.array_equal(
        hd.read_graph("piped.txt").edges(), hd.ErdosRenyi(300, 3).sample(1).edges()
    )


def test_compare_on_the_email_network(run, shared):
    stem = shared / "data" / "email-eu-core" / "email-Eu-core"
    result = run(f"compare {stem}.txt --labels {stem}-department-labels.txt --json")
    assert (result["nodes"], round(result["measured"]["mean"], 5)) == (986, 2.58693)
    assert result["predicted"]["mean"] == pytest.approx(2.341, abs=0.005)
    assert abs(result["degree_block_model"]["relative_mean_error"]) < 0.025


def test_sweep(run):
    Path("s.toml").write_text('family = "er"\n[grid]\nn = [100, 1000]')
    run("sweep s.toml --vary mean-degree=2:4:3 --output s.csv --plot s.png")
    expected = hd.sweep(hd.ErdosRenyi, {"n": [100, 1000], "mean_degree": [2, 3, 4]})
    assert_allclose(pandas.read_csv("s.csv")["mean"], expected["mean"])
    assert "at least 0" in run("sweep er --n 9 --vary mean-degree=2,-1", status=1)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    "command",
    [
        "measure graph.txt --labels labels.txt --by pair",
        f"simulate {ER} --seed 4",
        "predict ensemble --probabilities ensemble.npz --by source",
        "sweep er --n 99 --vary mean-degree=2,3,4",
    ],
)
def test_shards_merge_to_the_whole(run, command, first):
    for index in range(first, first + 4):
        run(f"{command} --shard {index}/4 --output part{index % 4}")
    merged, whole = run("merge part2 part0 part3 part1 --json"), run(f"{command} --json")
    assert len(merged) > 0
    assert merged == {key: whole[key] for key in merged}


def test_merging_refuses_bad_sets_of_shards(run):
    for name, flags in {
        "a": "1/3",
        "b": "2/3",
        "c": "3/3",
        "d": "3/4",
        "e": "3/3 --samples 11",
    }.items():
        run(f"simulate {ER} --seed 1 --output {name} --shard {flags}")
    run(f"simulate {ER} --output whole")
    assert "missing: 2/3" in run("merge a c", status=2)
    assert "repeated" in run("merge a b b c", status=2)
    assert "different jobs" in run("merge a b d", status=2)
    assert "different jobs" in run("merge a b e", status=2)
    assert "not a shard" in run("merge a b whole", status=2)


def test_checkpoint(run):
    first, second = (run(f"simulate {ER} --checkpoint saved --json") for _ in range(2))
    assert first == second
    assert "another job" in run(f"simulate {ER} --checkpoint saved --samples 3", status=2)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "COMMAND"),
        ("predict nothing", "none of: er, sbm"),
        ("predict er --n 9", "er needs --mean-degree"),
        (f"predict {ER} --beta 2", "no parameter --beta"),
        ("predict er --n nine --mean-degree 2", "n must be a number"),
        ("predict er --n 9 --mean-degree nan", "finite"),
        (f"predict {ER} --threads 0", "threads"),
        (f"predict {ER} --method guess", "invalid choice"),
        (f"predict {ER} --output no/where.csv", "no folder"),
        (f"predict {ER} --plot p.txt", "--plot must end"),
        ("predict absent.toml", "No such file"),
        ("predict graph.txt", "not saved by hopdist"),
        ("predict graphon --n 9 --kernel mine.py:other", "could not be loaded"),
        ("predict exponential --n 9 --beta 1 --space describe(1)", "no space"),
        ("predict sbm --n 9 --affinity 1,2;3,4", "unless --directed, but"),
        ("predict chung-lu --degrees links.csv", "links.csv, line 2"),
        ("measure absent.txt", "absent.txt: No such file"),
        ("compare graph.txt --labels absent.txt", "absent.txt: No such file"),
        ("compare graph.txt --labels colour", "not a node attribute"),
        ("sample er --n 1e12 --mean-degree 3", "1000000000000"),
        (f"simulate {ER} --shard 1/2 --output x", "--seed"),
        (f"simulate {ER} --shard 3/2", "i/N"),
        (f"sweep {ER}", "--vary"),
    ],
)
def test_bad_input_is_one_line(run, line, message):
    error = run(line, status=2)
    assert error.count("\n") == 1
    assert message in error.replace(",000", "000")


@pytest.mark.parametrize(
    ("flag", "shown"), [("--version", f"hopdist {hd.__version__}\n"), ("--help", "shards")]
)
def test_the_program_starts_without_numpy(flag, shown):
    command = [sys.executable, "-X", "importtime", "-m", "hopdist", flag]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert shown in done.stdout
    assert "hopdist.cli" in done.stderr
    assert "numpy" not in done.stderr


def test_help_comes_from_signatures_and_the_table_of_formats(run):
    assert "sbm --affinity [--n] [--proportions]" in " ".join(run("predict --help").split())
    assert "pajek" in run("measure --help")


def test_an_exported_model_needs_no_line(run, monkeypatch):
    class Doubled(hd.ErdosRenyi):
        def __init__(self, n: int, half: float, *, one_way: bool = False, note: str = ""):
            super().__init__(n, 2 * half + len(note), one_way)

    monkeypatch.setattr(hd, "Doubled", Doubled, raising=False)
    monkeypatch.setattr(hd, "__all__", [*hd.__all__, "Doubled"])
    result = run("predict doubled --n 99 --half 2 --one-way --note 100 --json")
    assert (result["mean_degree"], result["directed"]) == (pytest.approx(7), True)
    assert "Doubled needs --half" in run("predict Doubled --n 99", status=2)


def test_parameters_that_take_lists(run):
    Path("wide.csv").write_text("region,area,people\nA,1,300\nB,1,500\n")
    tables = "--table links.csv --population wide.csv --population-columns region,2"
    assert run(f"predict connectedness {tables} --mean-degree 7 --json")["nodes"] == 800


@pytest.mark.parametrize(
    ("command", "name", "value", "expected"),
    [
        ("measure", "header", False, "--no-header"),
        ("measure", "directed", False, "--undirected"),
        ("measure", "columns", (0, 1), "--columns 0 1"),
        ("measure", "comments", "#", "--comments '#'"),
        ("measure", "given", None, "--given none"),
        ("measure", "by", Placeholder(), "--by"),
        ("measure", "decimal", ",", "decimal=','"),
        ("predict", "drop_missing", True, "--drop-missing"),
        ("predict", "directed", False, "directed=False"),
        ("predict", "header", True, "header=True"),
        ("predict", "by", "block", "by='block'"),
        ("simulate", "method", "chain", "the method 'chain'"),
        ("merge", "samples", Placeholder(), "samples"),
    ],
)
def test_advice_names_only_flags_that_the_command_has(command, name, value, expected):
    spelling = FlagSpelling(build_parser().parse_args([command, "x"]).flags)
    assert spelling.option(name, value) == expected


def test_a_file_s_own_text_is_not_reworded(run):
    Path("odd.txt").write_text("a,b\nb,c\nc,a\nby=pair\n")
    assert "'by=pair'" in run("measure odd.txt", status=2)
    Path("odd.txt").write_text("alpha beta\n" + "".join(f"n{i} n{i + 1}\n" for i in range(9)))
    assert "give --no-header or --header" in run("measure odd.txt", status=2)
