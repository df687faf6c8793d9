"""Small files of each text format: the suffix, the text, and the graph that it holds."""

from tests.reference.graphs_by_name import both_ways

ABC = {"a", "b", "c"}
AB, PATH = both_ways({("a", "b")}), both_ways({(1, 2), (2, 3)})

GEXF = """<?xml version="1.0"?>
<!-- note --><gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="directed">
<attributes class="node"><attribute id="0" title="age" type="integer"><default>7</default>
</attribute></attributes><attributes class="edge"><attribute id="0" title="w"/></attributes>
<nodes><node id="a" label="Ann"><attvalues><attvalue for="0" value="30"/></attvalues>
<nodes><node id="b"/></nodes></node><node id="c"/></nodes>
<edges><edge source="a" target="b" type="mutual"/><edge source="b" target="c">
<attvalues><attvalue for="0" value="x"/></attvalues></edge></edges></graph></gexf>
"""
LINK = '[{"source": "a", "target": "b"}]'
NODES = '[{"id": "a"}, {"id": "b"}, {"id": "c"}]'
MTX = "%%MatrixMarket matrix coordinate real general\n"
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n{}\n</graphml>'
XML_NODES = '<node id="a"/><node id="b"/><node id="c"/>'

SAMPLES = {
    "gexf": ("", GEXF, (True, ABC, AB | {("b", "c")})),
    "json links": (
        "",
        f'{{"directed": true,\n"nodes": {NODES},\n"links": {LINK}}}',
        (True, ABC, {("a", "b")}),
    ),
    "json positions": (
        "",
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}],\n'
        '"links": [{"source": 0, "target": 1}]}',
        (False, ABC, AB),
    ),
    "json ids before positions": (
        "",
        '{"nodes": [{"id": 2}, {"id": 1}, {"id": 3}],\n'
        '"edges": [{"from": 1, "to": 2}, {"from": "2", "to": {"id": 3}}]}',
        (False, {1, 2, 3}, PATH),
    ),
    "json cytoscape": (
        "",
        '{"elements": {"nodes": [{"data": {"id": "7", "name": "a"}},\n'
        '{"data": {"id": "8", "name": "b"}}],\n'
        '"edges": [{"data": {"source": "7", "target": "8"}}]}}',
        (False, {"a", "b"}, AB),
    ),
    "json elements": (
        "",
        '[{"data": {"id": "a"}}, {"data": {"id": "e", "source": "a", "target": "b"}},\n'
        '{"data": {"id": "b"}}, {"group": "nodes", "data": {"id": "c"}}]',
        (False, ABC, AB),
    ),
    "json graph format": (
        "",
        f'{{"graph": {{"directed": false, "nodes": {{"a": {{}}, "b": {{}}}},\n"edges": {LINK}}}}}',
        (False, {"a", "b"}, AB),
    ),
    "json graphology": (
        "",
        f'{{"options": {{"type": "directed"}},\n"nodes": {NODES.replace("id", "key")}, '
        f'"edges": {LINK}}}',
        (True, ABC, {("a", "b")}),
    ),
    "json records": ("", LINK, (False, {"a", "b"}, AB)),
    "dimacs edges": ("", "c note\nc\np edge 4 2\ne 1 2\ne 2 3\n", (False, {1, 2, 3, 4}, PATH)),
    "dimacs flow": ("", "p max 2 1\nn 1 s\nn 2 t\na 2 1 9\n", (True, {1, 2}, {(2, 1)})),
    "dimacs bare": ("", "p tw 3 2\n1 2\nc note\n2 3\n", (False, {1, 2, 3}, PATH)),
    "sif spaces": (".sif", "a pp b c\nd\n", (False, ABC | {"d"}, AB | both_ways({("a", "c")}))),
    "sif tabs": (
        ".sif",
        "a\tbinds to\tb\nheat shock protein\n",
        (False, {"a", "b", "heat shock protein"}, AB),
    ),
    "sif signs": (".sif", "1 1 2\n2 -1 3\n", (False, {1, 2, 3}, PATH)),
    "sif extended": (
        ".sif",
        "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tDATA\na\tbinds\tb\tKEGG\n\n"
        "PARTICIPANT\tPARTICIPANT_TYPE\tPARTICIPANT_NAME\na\tProtein\tA\n",
        (False, {"a", "b"}, AB),
    ),
    "tgf labels": ("", "1 a\n2 b\n3 c\n#\n1 2 likes\n", (False, ABC, AB)),
    "tgf bare": (".tgf", "1\n2\n3\n#\n1 2\n2 3\n", (False, {1, 2, 3}, PATH)),
    "adjlist": ("", "#run.py\n# GMT Mon Jan  1 2024\n# \n2 1 3\n1\n3\n", (False, {1, 2, 3}, PATH)),
    "mtx zeros": (
        "",
        MTX + "% c\n\n4 4 3\n1 2 -1\n% c\n2 3 0\n3 1 .5",
        (True, {1, 2, 3, 4}, {(1, 2), (3, 1)}),
    ),
    "mtx upper": (
        "",
        "%MatrixMarket MATRIX coordinate pattern symmetric \n3 3 2\n1 2\n3 2\n",
        (False, {1, 2, 3}, PATH),
    ),
    "mtx dense": (
        "",
        "%%MatrixMarket matrix array real general\n2 2\n0\n1\n0\n0\n",
        (True, {1, 2}, {(2, 1)}),
    ),
    "mtx two sides": (
        "",
        MTX + "1 2 1\n1 1 1\n",
        (False, {"L1", "R1", "R2"}, both_ways({("L1", "R1")})),
    ),
    "metis isolated": ("", "% c\n4 2\n2\n1 3\n2\n\n", (False, {1, 2, 3, 4}, PATH)),
    "metis weights": (
        "",
        "3 2 111 2\n1 5 5 2 9\n1 5 5 1 9 3 9\n1 5 5 2 9\n",
        (False, {1, 2, 3}, PATH),
    ),
    "pajek lists": (
        "",
        "*Vertices 4\n*Arcslist\n1 2 3\n4\n*Edgeslist\n3 4\n*Arcs :2\n1 2 5\n",
        (True, {1, 2, 3, 4}, {(1, 2), (1, 3), (3, 4), (4, 3)}),
    ),
    "pajek names": (
        "",
        '% c\n*Network n\n*vertices 3\n1 "a" 0.1\n2 b\n3 "c"\n*Arcs\n*Edges\n1 2\n',
        (False, ABC, both_ways({("a", "b")})),
    ),
    "pajek matrix": ("", "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n", (False, {1, 2, 3}, PATH)),
    "pajek two modes": (
        "",
        "*Vertices 3 1\n*Matrix\n0 2\n",
        (False, {1, 2, 3}, both_ways({(1, 3)})),
    ),
    "gml": (
        "",
        '# c\nCreator "x [ y"\nVersion 1\ngraph [ edge [ source 1 target 2 ] directed 1\n'
        'edge [ source 1 target 2 ] node [ id 1 label "a &amp; b" graphics [ id 9 ] ]\n'
        'node [ id 2 label "c" ] ]',
        (True, {"a & b", "c"}, {("a & b", "c")}),
    ),
    "graphml mixed": (
        "",
        GRAPHML.format(
            f'<graph edgedefault="undirected"><edge source="a" target="b"/>{XML_NODES}'
            '<edge source="b" target="c" directed="true"/></graph>'
        ),
        (True, ABC, {("a", "b"), ("b", "a"), ("b", "c")}),
    ),
    "matrix reordered": ("", ",c,a,b\na,0,0,1\nb,,0,0\nc,0,0,0\n", (True, ABC, {("a", "b")})),
    "matrix titled": (
        "",
        "Our matrix\n\nwho;a;b;c;\na;0;0,5;0;\nb;0;0;0;\nc;0;0;0;\n",
        (True, ABC, {("a", "b")}),
    ),
    "matrix without corner": (
        "",
        '"a" "b" "c"\n"a" 0 1 0\n"b" 0 0 0\n"c" 0 0 0\n',
        (True, ABC, {("a", "b")}),
    ),
    "matrix with top only": ("", "a,b,c\n0,1,0\n0,0,0\n0,0,0\n", (True, ABC, {("a", "b")})),
    "matrix names last": ("", "c,b,a,\n0,1,0,a\n0,0,0,b\n0,0,0,c\n", (True, ABC, {("a", "b")})),
    "matrix with notes": (
        "",
        ",a,b,c,x\na,0,1,0,ok\nb,0,0,0,\nc,0,0,0,ok\n",
        (True, ABC, {("a", "b")}),
    ),
    "matrix numbered": ("", ",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", (False, {1, 2, 3}, PATH)),
    "matrix bare": ("", "0 1 0\n0 0 1\n0 0 0\n", (True, {0, 1, 2}, {(0, 1), (1, 2)})),
}

EDGE_LISTS = [
    "source,target,Type\na,b,Directed\n",
    "% bip\n% 1 1 1\n1 1\n",
    'T\n"a b" c 1\nc d 2\n',
]
