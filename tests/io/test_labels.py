import zipfile

import pytest

import hopdist as hd


@pytest.mark.parametrize(
    "labels",
    [
        {1: 5, 2: 5, 3: 7},
        {1: "red", 2: "NA", 3: "red"},
        {"Ann": 5, "Bob": 5, "Cy": 7},
        {"Ann": "red", "Bob": "NA", "Cy": "red"},
    ],
    ids=str,
)
@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("", "{} {}\n"),
        ("", '"{}" ; "{}" ; more\r\r'),
        ("node,label\n", "{},{}\n"),
        ("Teams\n\nName\tTeam\n", "{}\t{}\n"),
        ("notes,Community,ID\n", "x,{1},{0}\n"),
        ("employee,floor\n", "{},{}\n"),
        ("# index, label, age\n", "{},{},30\n"),
        (",colour\n", "{},{}\n"),
    ],
)
def test_messy_tables_read_as_clean_ones(file, labels, top, row):
    text = top + "".join(row.format(*item) for item in labels.items())
    assert hd.read_labels(file(text)) == labels


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("1\t5\n2\tHuman Resources\n3\t5\n", {1: "5", 2: "Human Resources", 3: "5"}),
        ("node,age,label\n1,9,a\n2,9\n3,9\n", {1: "a"}),
        ("1,a\n2,\n3\n1,a\n", {1: "a"}),
        (
            "bob,1\ncy,2\ndee,unknown\ne,1\nf,2\ng,1\n",
            {"bob": "1", "cy": "2", "dee": "unknown", "e": "1", "f": "2", "g": "1"},
        ),
        ("cat,noun\nname,type\ndog,noun\n", {"cat": "noun", "name": "type", "dog": "noun"}),
        ("ann,unknown\nbob,1\ncy,2\n", {"ann": "unknown", "bob": "1", "cy": "2"}),
    ],
)
def test_no_label_is_lost(file, text, labels):
    assert hd.read_labels(file(text)) == labels


def test_choosing_columns(file):
    path = file("Id,Label,modularity_class\n1,Ann,0\n2,Bob,1\n")
    assert hd.read_labels(path) == {1: "Ann", 2: "Bob"}
    assert hd.read_labels(path, "modularity_class") == {1: 0, 2: 1}
    assert hd.read_labels(path, 2, node_column="Label") == {"Ann": 0, "Bob": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 a\n2 b\n1 c\n", "line 3: node 1 has the label 'a' and now 'c'"),
        ("1 Sales\n2 Human Resources\n3 Sales\n4 Sales\n", "line 2: .* quote names"),
        ("1 Sales\n2 Human Resources\n3 Human Resources\n", "line .: .* quote names"),
        ("0\n1\n1\n", "no label column"),
        ("node,label\n1,\n2,\n", "labels is empty"),
    ],
)
def test_broken_tables_are_refused(file, text, message):
    with pytest.raises(ValueError, match=message):
        hd.read_labels(file(text))


def test_a_netzschleuder_archive_names_nodes_by_index(file):
    with zipfile.ZipFile(path := file("", "net.csv.zip"), "w") as archive:
        archive.writestr("edges.csv", "# source, target\n1,2\n2,3\n")
        archive.writestr("nodes.csv", "# index, id, group\n0,1,a\n1,2,b\n2,3,c\n3,4,d\n")
    graph = hd.read_graph(path)
    groups = dict(zip(graph.names.tolist(), graph.attributes["group"], strict=True))
    assert groups == hd.read_labels(path) == dict(enumerate("abcd"))
    assert hd.read_labels(path, "id", member="nodes.csv")[0] == 1


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0 a x\n1 b x\n2 c y\n3 d y\n", {"node_column": 1, "column": 2}),
        ("id,called,side\na,Ann,x\nb,Bob,x\nc,Cy,y\nd,Dee,y\n", {"column": "side"}),
        ("index,id,group\na,1,x\nb,2,x\nc,3,y\nd,4,y\n", {"node_column": "index"}),
    ],
)
def test_doubtful_columns_are_warned_of(file, text, options):
    with pytest.warns(hd.ReadWarning, match="could .*column="):
        hd.read_labels(file(text))
    assert hd.read_labels(file(text), **options) == dict(zip("abcd", "xxyy", strict=True))


def test_a_node_table_is_matched_by_the_names_of_the_graph(file):
    nodes = file("id,name,side\n1,a,x\n2,b,y\n", "nodes.csv")
    graph = hd.read_graph(file("a b\n"), nodes=nodes)
    assert (graph.names.tolist(), graph.attributes["id"].tolist()) == (["a", "b"], [1, 2])
    with pytest.warns(hd.ReadWarning, match="none of its columns"):
        hd.read_graph(file("c d\n"), nodes=nodes)


def test_population_among_other_numbers(file):
    links = file("row,from_region,to_region,sci\n7,a,b,1\n8,b,a,1\n", "links.csv")
    with pytest.warns(hd.ReadWarning, match="population_columns="):
        hd.SBM.from_connectedness(links, file("a,2019,50\nb,2019,70\n"), mean_degree=2)
    people = file("code,year,resident_population\na,2019,50\nb,2019,70\n")
    assert hd.SBM.from_connectedness(links, people, mean_degree=2).n == 120


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Id,Label,modularity_class\n1,a,0\n2,b,0\n3,c,1\n4,d,1\n", "'modularity_class'"),
        ("7 0 1 0 x\n8 1 1 0 x\n9 0 0 1 y\n5 1 0 0 y\n", "4"),
    ],
)
def test_captions_and_features_are_not_silently_labels(file, text, column):
    with pytest.warns(hd.ReadWarning, match=f"could be in column {column}"):
        hd.read_labels(file(text))


def test_the_header_of_unnamed_columns_is_not_node_0(file):
    assert hd.read_labels(file("0,1\n0,2\n1,3\n")) == {0: 2, 1: 3}
