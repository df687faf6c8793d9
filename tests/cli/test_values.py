import json

import pytest

from hopdist.cli import main, values


@pytest.mark.parametrize(
    ("text", "expected"),
    [("q,0", ["q", 0]), ("[('a', 1), 'b']", [("a", 1), "b"]), ("0,2", [0, 2]), ("['7']", ["7"])],
)
def test_sources_mix_names_and_indices(text, expected):
    assert values.chosen("sources", text) == expected


def test_advice_on_a_second_file_names_no_flag_of_the_first(tmp_path, capsys):
    path = tmp_path / "edges.txt"
    path.write_bytes("Москва Тверь\nТверь Псков\n".encode("cp1251"))
    assert main(["predict", "fitted", "--graph", str(path)]) == 2
    message = capsys.readouterr().err
    assert "--encoding" not in message
    assert "encoding='cp1252'" in message
    assert "save the graph" in message


@pytest.mark.parametrize("family", ["degree-block", "fitted"])
def test_a_plain_edge_list_can_be_fitted_as_directed(family, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "arcs.txt").write_text("a b\nb c\nc a\n")
    for name, rest in ("plain", ""), ("arcs", "directed = true"):
        (tmp_path / f"{name}.toml").write_text(f'family = "{family}"\ngraph = "arcs.txt"\n{rest}')
    for line, degree in [
        (f"{family} --graph arcs.txt", 2),
        (f"{family} --graph arcs.txt --directed", 1),
        ("plain.toml --directed", 1),
        ("arcs.toml", 1),
    ]:
        assert main(["simulate", *line.split(), "--seed", "0", "--json"]) == 0
        facts = json.loads(capsys.readouterr().out)
        assert (facts["directed"], facts["mean_degree"]) == (degree == 1, pytest.approx(degree))
    assert main(["sweep", "arcs.toml", "--vary", "directed=0,1"]) == 2
    assert "cannot be varied" in capsys.readouterr().err
