import pytest

import hopdist as hd

GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n{}\n</graphml>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRAPHML.format('<graph><edge source="a" target="b"/></graph>'), "line 2: no node"),
        (GRAPHML.format("<graph><hyperedge/></graph>"), "line 2: a hyperedge"),
        ("\n" + GRAPHML.format("<graph>"), "line 4: the XML is broken"),
        ('<!DOCTYPE g [<!ENTITY a "b">]>' + GRAPHML.format("&a;"), "not expanded"),
        ("<other/>", "XML other than GraphML"),
    ],
)
def test_broken_files_name_the_line(file, text, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(file(text, "a.xml"))


def test_attributes(file):
    text = GRAPHML.format(
        '<key id="k" for="node" attr.name="age" attr.type="int"><default>7</default></key>'
        '<key id="y" for="node"/><graph><node id="a"><data key="k">30</data>'
        '<data key="y"><shape><node/></shape></data></node><node id="b"/></graph>'
    )
    assert hd.read_graph(file(text)).attributes["age"].tolist() == [30, 7]


def test_declared_xml_encoding(file):
    text = '<?xml version="1.0" encoding="koi8-r"?>' + GRAPHML.format(
        '<graph><node id="Иван"/></graph>'
    )
    assert hd.read_graph(file(text.encode("koi8-r"))).names.tolist() == ["Иван"]


def test_member_chooses_a_graph(file):
    path = file(GRAPHML.format('<graph id="G"/>\n<graph id="H"><node id="a"/></graph>'))
    with pytest.raises(ValueError, match=r"line 3: a second graph .* 'G', 'H'"):
        hd.read_graph(path)
    assert hd.read_graph(path, member="H").names.tolist() == ["a"]


def test_endless_nesting_is_refused(file):
    with pytest.raises(ValueError, match="nested"):
        hd.read_graph(file(GRAPHML.format("<a>" * 2000)))
