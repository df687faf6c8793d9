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
