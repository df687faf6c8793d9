"""Every name, parameter, default and flag of the release still works."""

import json
import re
from functools import reduce
from inspect import Parameter, signature
from pathlib import Path

import pytest

import hopdist as hd
from hopdist.cli import main
from hopdist.cli.parser import build_parser


def released_names():
    """Each dotted name in released.txt with its signature, or with None if it is not called."""
    text = (Path(__file__).parent / "reference" / "released.txt").read_text()
    names = {}
    for section in text.replace("\n    ", " ").split("\n\n")[1:]:
        heading, *members = section.splitlines()
        for member in members:
            name, called, parameters = member.removesuffix(")").partition("(")
            for owner in heading.strip("[]").split():
                dotted = f"{owner}.{name}".removeprefix("hopdist.")
                names[dotted] = signature(eval(f"lambda {parameters}: 0")) if called else None
    return names


NAMES = released_names()
# What a released **options took, where a signature now spells it out.
OPTIONS = {"SBM.from_connectedness": "columns population_columns drop_missing encoding decimal"}

# Between them, these lines give each family every flag that it had.
FAMILIES = [
    "er --n 30 --mean-degree 3 --directed",
    "sbm --affinity 1,8;2,1 --n 30 --proportions 0.2,0.8 --directed --names x,y",
    "sbm --affinity 1,8;8,1 --sizes 10,20",
    "planted --n 30 --blocks 2 --mean-degree 4 --homophily 2 --directed",
    "fitted --graph graph.txt --labels labels.txt --unlabelled rest",
    "connectedness --table links.csv --population people.csv --mean-degree 3 --drop-missing"
    " --decimal . --encoding utf-8",
    "ensemble --probabilities 0,1;1,0 --directed",
    "chung-lu --degrees 2,2,2,2,2",
    "degree-block --graph graph.txt --labels labels.txt --unlabelled rest",
    "degree-sequence --degrees 2,2,2,2",
    "regular --n 30 --degree 3",
    "rdpg --n 30 --positions 1,0;1,1 --beta 4",
    "moments --n 30 --mean 1 --second-moment 2 --beta 3",
    "dirichlet --n 30 --alpha 1,2 --mean-degree 4",
    "dirichlet --n 30 --alpha 1,2 --beta 4",
    "exponential --n 30 --beta 2 --space interval(0,1)",
    "gaussian --n 30 --scale 1 --mean-degree 4 --mean 1 --cov 2",
    "gaussian --n 30 --scale 1 --beta 4",
    "max --n 30 --beta 9",
    "scale-free --n 99 --alpha 0.5 --beta 50 --mean-degree 4",
    "scale-free --n 99 --alpha 0.5 --beta 50 --h 0.1",
    "multiplicative --n 30 --weight mine.py:weight",
    "graphon --n 30 --kernel mine.py:kernel --directed --bound 9",
    "kernel --n 30 --kernel mine.py:kernel --space interval(0,1) --directed --bound 9",
]

COMMON = "--json --threads 1 --output out.csv -o out.csv"
SEED = "--seed 1 --rng 1"
PLOT = "--plot out.png"
SCHEDULER = "--scheduler address"
JOB = (
    f"{COMMON} {SEED} {PLOT} {SCHEDULER} --checkpoint folder --shard 1/2"
    " --given giant --given small --given none --by network --by source --by pair"
)
ENDS = "--sources 0 --targets 0"
METHODS = (
    "--method analytic --method approx_analytic --method closed --method approx_closed"
    " --method chain"
)
PREDICTION = f"{JOB} {ENDS} {METHODS} --max-length 9 --tol 0.01"
GRAPH = (
    "--directed --undirected --labels labels.txt --label-column 1 --unlabelled rest --sample 2"
    " --format edgelist --encoding utf-8 --delimiter , --header --no-header --columns 0 1"
    " --comments % --bipartite --nodes nodes.csv --member graph.txt"
)
# Each command's own flags, and whether it takes a family with that family's flags.
COMMANDS = {
    "predict": (PREDICTION, True),
    "simulate": (f"{JOB} --samples 2", True),
    "sample": (f"{COMMON} {SEED} --labels-output labels.txt", True),
    "sweep": (f"{PREDICTION} --method simulate --samples 2 --vary n=30,40", True),
    "measure": (f"{JOB} {ENDS} {GRAPH} --giant", False),
    "compare": (f"{COMMON} {SEED} {PLOT} {SCHEDULER} {METHODS} {GRAPH} --whole", False),
    "merge": (f"{COMMON} {PLOT}", False),
}


def named(parameters, *kinds):
    return [p.name for p in parameters.values() if p.kind in kinds and p.name != "self"]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_keeps_its_parameters_and_defaults(name):
    found = reduce(getattr, name.split("."), hd)
    assert name.split(".")[0] in hd.__all__
    if NAMES[name] is None:
        assert isinstance(found, type) or not callable(found)
        return
    old, new = NAMES[name].parameters, signature(found).parameters
    ordered = named(old, Parameter.POSITIONAL_OR_KEYWORD)
    assert named(new, Parameter.POSITIONAL_OR_KEYWORD)[: len(ordered)] == ordered
    keywords = named(new, Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
    assert set(named(old, Parameter.KEYWORD_ONLY)) <= set(keywords)
    if named(old, Parameter.VAR_KEYWORD) and not named(new, Parameter.VAR_KEYWORD):
        assert set(OPTIONS[name].split()) <= set(keywords)
    defaults = {p.name: p.default for p in old.values() if p.default is not p.empty}
    assert {key: new[key].default for key in defaults} == defaults
    assert {key for key in keywords if new[key].default is Parameter.empty} <= set(old)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_takes_its_flags(command, capsys):
    flags, takes_family = COMMANDS[command]
    parser = build_parser()
    subject = "er --n 30 --mean-degree 3" if takes_family else "file"
    lines = [f"{subject} {flag}" for flag in re.split(r" (?=-)", flags)]
    for line in lines + FAMILIES * takes_family:
        assert parser.parse_known_args([command, *line.split()])[1] == []
    with pytest.raises(SystemExit, match=r"^0$"):
        parser.parse_args([command, "--help"])
    assert f"hopdist {command}" in capsys.readouterr().out


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line among the files that it names, and gives what it prints."""
    monkeypatch.chdir(tmp_path)
    Path("graph.txt").write_text("0 1\n1 2\n2 0\n2 3\n3 4\n4 0\n4 5\n6 7\n")
    Path("labels.txt").write_text("0 a\n1 a\n2 b\n3 b\n")
    Path("links.csv").write_text("from,to,sci\nA,A,9\nA,B,1\nB,A,1\nB,B,4\n")
    Path("people.csv").write_text("region,population\nA,30\nB,50\n")
    Path("mine.py").write_text("def kernel(x, y): return 9 * x * y\ndef weight(x): return 3 * x\n")

    def call(line):
        status = main(line.split())
        out, err = capsys.readouterr()
        assert status == 0, err
        return out

    return call


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_built_from_its_flags(run, family):
    if family.startswith("moments"):  # Moments alone cannot be sampled.
        assert json.loads(run(f"predict {family} --method approx_closed --json"))["mean"] > 1
    else:
        run(f"sample {family} --seed 0 --output sample.txt")
        assert hd.read_graph("sample.txt").n_edges > 0


@pytest.mark.parametrize(
    ("line", "defaults"),
    [
        ("predict er --n 99 --mean-degree 2", "--method analytic --given giant --by network"),
        ("simulate er --n 99 --mean-degree 2 --seed 0", "--samples 10 --given giant --by network"),
        ("sweep er --n 99 --vary mean-degree=2,3", "--method analytic --given giant --by network"),
        ("measure graph.txt", "--undirected --given none --by network"),
        ("compare graph.txt", "--undirected --method analytic"),
    ],
)
def test_a_command_keeps_its_defaults(run, line, defaults):
    assert json.loads(run(f"{line} --json")) == json.loads(run(f"{line} {defaults} --json"))


def test_the_lists_here_are_those_of_the_release(shared):
    released = json.loads((shared / "released.json").read_text())
    assert released["names"] == {
        name: old
        and [
            *named(old.parameters, Parameter.POSITIONAL_OR_KEYWORD),
            "*",
            *named(old.parameters, Parameter.KEYWORD_ONLY),
        ]
        for name, old in NAMES.items()
    }
    assert released["flags"] == {
        command: sorted(
            set(re.findall(r"--[\w-]+", " ".join([flags, "--help", *FAMILIES * takes_family])))
        )
        for command, (flags, takes_family) in COMMANDS.items()
    }
