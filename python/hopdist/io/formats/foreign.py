"""Text formats that are known only so as to be refused by name, and never taken for edge lists."""

import re
from collections.abc import Callable

from ..._runtime.wording import option
from ..tables.cells import is_count
from .opened import NOTES, Opened, starts_like
from .xml_graph import has_root

# What NetworkX puts above its lists of neighbours.
NETWORKX_NOTE = r"#.*\n# GMT \w{3} \w{3} .*\n#.*\n"

# Formats whose lines are rows, so that choosing columns makes an edge list of them.
TABULAR = {"adjlist", "LGL", "RDF", "XML other than GraphML and GEXF", "a Markdown table"}

_C_NOTES = r"(?:\s++|//.*+|#.*+|/\*(?s:.*?)\*/)*+"
_PAIR = r"[(\[][^][(),\n]++,[^][()\n]++[])]"
_TERM = r"(<[^\s>]*+>|_:\S++)"


def _is_lgl(file: Opened) -> bool:
    """``# name`` stands above each node's neighbours, which may have weights."""
    start = file.text.start.rpartition("\n")[0] + "\n"
    if not re.fullmatch(r"(?=#)(# \S++ *+\n|[^\s#]++( [-+.\de]++)? *+\n)++", start):
        return False
    heads, others = (set(re.findall(rf"(?m)^{mark}([^\s#]+)", start)) for mark in ("# ", ""))
    weights = re.findall(r"(?m)^[^\s#]+ (\S+)", start)
    if not weights:
        return bool(others) and not re.search("[,;|]", start)
    shapes = [{re.sub(r"\d+", "0", name) for name in names} for names in (heads, others)]
    if not (heads & others or shapes[0] <= shapes[1]):
        return False
    if not all(map(is_count, [*others, *weights])):
        return True
    if heads & (others | {"0"}):
        raise file.text.error(
            None,
            "this could be LGL, which is not read, or a list of edges with comments; "
            f"for the latter give {option('format', 'edgelist')}",
        )
    return False


# Each format's name, the suffixes that are evidence enough, and its mark.
FOREIGN: tuple[tuple[str, tuple[str, ...], Callable[[Opened], bool]], ...] = (
    (
        "Graphviz's DOT",
        (),
        starts_like(rf'{_C_NOTES}(strict\s+)?(di)?graph\b\s*+("[^"]*"|[\w.]+)?{_C_NOTES}\{{'),
    ),
    ("LEDA", (), starts_like(rf"{NOTES}LEDA\.GRAPH")),
    (
        "UCINET's DL",
        (),
        starts_like(rf"{NOTES}dl\b[\s,]*+(n[rcm]?(\s*=|\s+\d+[\s,]+(format|data|labels))|format)"),
    ),
    ("GDF", (), starts_like(rf"{NOTES}(node|edge)def>")),
    ("NetDraw's VNA", (), starts_like(rf"{NOTES}\*(node|tie) (data|properties)")),
    ("Tulip's TLP", (), starts_like(r'(\s++|;.*+)*+\(tlp\s+"')),
    ("LEMON's LGF", (), starts_like(rf"{NOTES}@(nodes|arcs|edges)\b.*\n\s*(label\b|.*\blabel\b)")),
    ("LGL", (".lgl",), _is_lgl),
    (
        "graph6, sparse6 or digraph6",
        (".g6", ".s6", ".d6"),
        starts_like(r">>(di)?(graph|sparse)6<<|(?!.*\|.*\n.)([:&]?[?-~]++\n)\Z"),
    ),
    (
        "NetworkX's multiline adjacency list",
        (),
        starts_like(rf"{NOTES}(\S+ 0\n)*+\S+ \d+\n\S+ \{{|{NETWORKX_NOTE}(\S+ 0\n)++\Z"),
    ),
    ("NetworkX's drawing in text", (), starts_like("[╟╙]── |\\+-- ")),
    ("NetworKit's variant of SNAP", (), starts_like(r"p \d+ \d+ [ud] \w \d\n")),
    ("a formula in DIMACS CNF", (), starts_like(r"\s*+(c\b.*+\s*+)*+p w?cnf \d")),
    ("TSPLIB", (), starts_like(r"NAME *:.*\n(COMMENT *:.*\n)*+TYPE *:")),
    ("SteinLib's STP", (), starts_like(r"33D32945 |\s*SECTION (Graph|Comments?)\s*\n")),
    (
        "a Harwell-Boeing matrix",
        (),
        starts_like(r".*\n[ \d]++\n[rcpi][suhzr][ae] [ \d]++\n *\("),
    ),
    ("Octave's text format", (), starts_like(r"(#.*\n)?# name: .*\n# type: ")),
    (
        "RDF",
        (".ttl", ".nt", ".nq", ".n3"),
        starts_like(
            rf"{NOTES}(@?(prefix\s+[\w-]*:|base)\s*<|{_TERM}\s+<[^\s>]*+>\s+\S.*\.[ \t]*\n)"
        ),
    ),
    ("RDF or OWL in XML", (), has_root("RDF|Ontology")),
    ("XGMML", (), has_root("graph")),
    ("GXL", (), has_root("gxl")),
    ("SBML", (), has_root("sbml")),
    ("KEGG's KGML", (), has_root("pathway")),
    ("OpenStreetMap's XML", (), has_root("osm")),
    ("an SVG picture", (), has_root("svg")),
    ("HTML", (), has_root("html|table")),
    ("HTML", (), starts_like(r"\s*<!DOCTYPE html")),
    ("XML other than GraphML and GEXF", (), has_root(r"[\w.-]++")),
    ("broken XML", (), starts_like(r"\s*<(\?xml|!--|!DOCTYPE)")),
    (
        "a printed list of pairs in brackets",
        (),
        starts_like(rf"{NOTES}(\[\s*+)?{_PAIR},? *+\n\s*+{_PAIR}[,\]]? *+\n"),
    ),
    ("OBO", (), starts_like(r"format-version: ")),
    ("ARFF", (), starts_like(rf"{NOTES}@relation\s.*{NOTES}@attribute\s")),
    ("LaTeX", (), starts_like(rf"{NOTES}\\(documentclass|begin)\b")),
    ("a Markdown table", (), starts_like(r"\s*\|.*\|\n\|[-:| ]++\n")),
    ("Mermaid", (), starts_like(r"\s*(graph|flowchart) (TD|TB|BT|LR|RL);?\n.*--")),
    ("YAML", (".yaml", ".yml"), starts_like(r"%YAML |(---\s+)?!!python/")),
    ("a Newick tree", (".nwk", ".newick"), starts_like(r"#NEXUS\s|\s*\([^;\n]*+(?<=\));\s*\Z")),
    (
        "SQL or Cypher",
        (".sql", ".cypher"),
        starts_like(r"(\s++|--.*+)*+(create\s+(table\s+\S+\s*)?\(|insert into \S+ (values|\())"),
    ),
)
