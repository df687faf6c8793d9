import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hopdist import _core
from tests.reference import scan as literal

scan = _core.scan

PLAIN = st.sampled_from([str((2**63 - 1) // 10**cut) for cut in range(20)] + ["10000000", "90"])
ODD = st.sampled_from(
    ["007", "-1", "1.0", "", "a", '"1"', "#", "{}", "1x", "1é", "9:", "/", str(2**63), str(2**64)]
)


def parse(text, columns=(0, 1), **options):
    usual = {"skipped_lines": 0, "delimiter": " ", "width": 2, "comments": "#%", "threads": 1}
    return scan.parse_edges(text, tail_column=columns[0], head_column=columns[1], **usual | options)


@settings(max_examples=200)
@given(st.data(), st.sampled_from(" \t,;"), st.integers(2, 4))
def test_parser_agrees_with_the_literal_one(data, delimiter, width):
    row = st.lists(PLAIN, min_size=width, max_size=width)
    if data.draw(st.booleans()):
        row |= st.lists(PLAIN | ODD, min_size=1, max_size=width + 1)
    gap = data.draw(st.sampled_from([delimiter, f" {delimiter} "]))
    line = row.map(gap.join) | st.sampled_from(["", " \t", "# 1 2", " %"])
    text = "\n".join(data.draw(st.lists(line, max_size=6))) + "\n"
    saved = text.replace("\n", data.draw(st.sampled_from(["\n", "\r\n", "\r"])))
    columns = data.draw(st.permutations(range(width)))[:2]
    ids = parse(saved.encode(), columns, delimiter=delimiter, width=width)
    expected = literal.parse_edges(text, delimiter, width, columns)
    assert (None if ids is None else ids.tolist()) == expected


@pytest.mark.parametrize(("threads", "end"), [(1, "\n"), (3, "\r\n"), (2, "\r")])
def test_parser_joins_its_chunks_across_comments(threads, end):
    ends = np.random.default_rng(0).integers(0, 10**9, (60_000, 2))
    lines = [f"{a} {b}\n" + "# note\n\n" * (a % 1000 == 0) for a, b in ends.tolist()]
    text = ("title\n" + "".join(lines)).replace("\n", end).encode()
    assert np.array_equal(parse(text, skipped_lines=1, threads=threads), ends.ravel())
    assert parse(text + b"1 b\n", skipped_lines=1, threads=threads) is None


NAMES = st.sampled_from(
    ["a", "é", "007", '"a"', "a#", "long_name_1", "long_name_0", "long_nam", "z"]
)


def parse_names(text, columns=(0, 1), **options):
    usual = {"skipped_lines": 0, "delimiter": " ", "width": 2, "comments": "#%", "threads": 1}
    numbering = scan.NameNumbering()
    codes = numbering.add(
        text.encode(), tail_column=columns[0], head_column=columns[1], **usual | options
    )
    if codes is None:
        return None
    names = numbering.finish(codes, 1)
    assert names == sorted(set(names))
    return [names[code] for code in codes]


@settings(max_examples=200)
@given(st.data(), st.sampled_from(" \t,;"), st.integers(2, 4))
def test_parser_of_names_agrees_with_the_literal_one(data, delimiter, width):
    row = st.lists(NAMES, min_size=width, max_size=width)
    if data.draw(st.booleans()):
        odd = st.sampled_from(["", '""', 'a"b', '"a"b', '"a""b"'])
        row |= st.lists(NAMES | odd, min_size=1, max_size=width + 1)
    gap = data.draw(st.sampled_from([delimiter, f" {delimiter} "]))
    line = row.map(gap.join) | st.sampled_from(["", " \t", "# 1 2", " %", "#a b"])
    text = "\n".join(data.draw(st.lists(line, max_size=6))) + "\n"
    saved = text.replace("\n", data.draw(st.sampled_from(["\n", "\r\n", "\r"])))
    columns = data.draw(st.permutations(range(width)))[:2]
    names = parse_names(saved, columns, delimiter=delimiter, width=width)
    assert names == literal.parse_names(text, delimiter, width, columns)


def test_the_table_of_names_grows():
    names = [f"n{i}" for i in np.random.default_rng(0).integers(0, 20_000, 40_000)]
    text = "title\n" + "".join(map("{} {}\n".format, names[::2], names[1::2]))
    assert parse_names(text, skipped_lines=1) == names


@pytest.mark.parametrize("text", [b"", b"1 2", b"1", b"#"])
def test_parser_needs_a_last_line_end(text):
    assert parse(text, skipped_lines=5) is None


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    ("low", "high", "count"),
    [(0, 1, 0), (0, 70, 500), (5, 10**6, 150_000), (0, 2**63, 150_000), (-5, 5, 100)],
)
def test_renumbering_gives_ranks(low, high, count, threads):
    ids = np.random.default_rng(1).integers(low, high, count).repeat(2)
    names, codes = scan.renumber(ids, threads)
    expected_names, expected_codes = np.unique(ids, return_inverse=True)
    assert np.array_equal(names, expected_names)
    assert np.array_equal(codes, expected_codes)


@pytest.mark.parametrize("columns", [(0, 0), (0, 2), (-1, 1)])
def test_bad_columns_are_refused(columns):
    with pytest.raises(ValueError, match="columns"):
        parse(b"1 2\n", columns)
