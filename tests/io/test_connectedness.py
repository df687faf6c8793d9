import numpy as np
import pandas as pd
import pytest

import hopdist as hd
from hopdist.io.connectedness import read_connectedness

NAMES = ("FR", "NA", "UK")
MATRIX = np.array([[9000.0, 2, 3], [2, 8, 1234.5], [3, 1234.5, 7]])
PEOPLE = {"UK": 1_276_988, "FR": 290_998, "NA": 20}
TRIPLES = [(a, b, MATRIX[i, j].item()) for i, a in enumerate(NAMES) for j, b in enumerate(NAMES)]
LONG = pd.DataFrame(TRIPLES, columns=["user_loc", "fr_loc", "scaled_sci"])
SQUARE = pd.DataFrame(MATRIX, NAMES, NAMES)
COUNTS = pd.DataFrame(PEOPLE.items(), columns=["region", "population"])


def check(table, population, **options):
    names, matrix, people = read_connectedness(table, population, **options)
    assert names == NAMES
    assert np.array_equal(matrix, MATRIX)
    assert people.tolist() == [PEOPLE[name] for name in NAMES]


TABLES = {
    "long": LONG,
    "reversed": LONG.iloc[::-1, ::-1],
    "unknown names": LONG.set_axis(["p", "q", "r"], axis=1),
    "triangle": LONG[LONG.user_loc <= LONG.fr_loc],
    "series": LONG.set_index(["user_loc", "fr_loc"]).scaled_sci,
    "square": SQUARE[["UK", "FR", "NA"]],
    "names in a column": SQUARE.reset_index(),
}


@pytest.mark.parametrize("name", TABLES)
def test_frames_and_their_files(file, name):
    table = TABLES[name]
    check(table, PEOPLE)
    for options in ({}, {"sep": "\t", "lineterminator": "\r"}, {"sep": ";", "decimal": ","}):
        check(file(table.to_csv(index=name in ("series", "square"), **options)), PEOPLE)


@pytest.mark.parametrize(
    "table", [TRIPLES, {(a, b): x for a, b, x in TRIPLES}, SQUARE.to_dict(), LONG.to_numpy()]
)
def test_plain_objects(table):
    check(table, PEOPLE)


@pytest.mark.parametrize(
    "population",
    [
        pd.Series(PEOPLE),
        COUNTS,
        COUNTS.set_index("region"),
        list(PEOPLE.items()),
        [290_998, 20, 1_276_988],
    ],
)
def test_populations_in_memory(population):
    check(LONG, population)


@pytest.mark.parametrize(
    "text",
    [
        "UK 1276988\nFR 290998\nNA 20\n",
        "People by country\n\nland,2019\nUK,1276988\nFR,290998.0\nNA,2e1\n".replace(
            "land", "region"
        ),
        'Population,Notes,Code\n"1,276,988",x,UK\n"290,998",,FR\n20,,NA\n',
        "Land;Einwohner\nUK;1.276.988\nFR;290.998\nNA;20\n",
        "pays;nom;habitants\nUK;a;1\u00a0276\u00a0988\nFR;b;290 998\nNA;c;20,0\n",
    ],
)
def test_population_files(file, text):
    check(LONG, file(text))


def test_nameless_matrix_takes_the_order_of_the_population():
    check(MATRIX, {name: PEOPLE[name] for name in NAMES})
    assert read_connectedness(MATRIX, [1, 2, 3])[0] == (0, 1, 2)


def test_absent_pairs_of_an_asymmetric_table_are_zero():
    table = {("a", "b"): 1, ("b", "a"): 2, ("a", "c"): 3}
    assert read_connectedness(table, [1, 1, 1])[1].tolist() == [[0, 1, 3], [2, 0, 0], [0, 0, 0]]


def test_missing_regions_are_named_or_dropped():
    people = {"FR": 1, "UK": 2, "ES": 3}
    with pytest.raises(ValueError, match="population lacks 'NA', and table lacks 'ES'"):
        read_connectedness(LONG, people)
    names, matrix, _ = read_connectedness(LONG, people, drop_missing=True)
    assert (names, matrix.tolist()) == (("FR", "UK"), [[9000, 3], [3, 7]])


def test_ambiguous_numbers_need_the_decimal_mark(file):
    path = file("a;1.500\nb;20\n")
    with pytest.raises(ValueError, match=r"line 1: '1\.500' could be 1\.5 or 1500"):
        read_connectedness(np.eye(2), path)
    assert read_connectedness(np.eye(2), path, decimal=",")[2].tolist() == [1500, 20]
    assert read_connectedness(np.eye(2), path, decimal=".")[2].tolist() == [1.5, 20]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("UK,n/a\nFR,2\nNA,3\n", "line 1: expected a number, not 'n/a'"),
        ("UK,1\nFR,inf\nNA,3\n", "line 2: expected a number"),
        ("UK,1\nFR,\nNA,3\n", "line 2: the population is empty"),
        ("UK,1\nFR,-2\nNA,3\n", "line 2: -2 is negative"),
        ("UK,1\nFR,2\nNA,3\nUK,4\n", "line 4: 'UK' is listed again"),
        ("region,population\nUK,1,276\nFR,290,998\nNA,3,000\n", "line 2: .* quote"),
        ("region,2019,2020\nUK,1,1\nFR,2,2\nNA,3,3\n", "line 1: several"),
        ("UK,0\nFR,0\nNA,0\n", "no people"),
    ],
)
def test_broken_population_files(file, text, message):
    with pytest.raises(ValueError, match=message):
        read_connectedness(LONG, file(text))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (LONG.replace("NA", np.nan), "keep_default_na"),
        ([*TRIPLES, ("FR", "FR", 1)], "row 0: the pair .* listed again"),
        (-MATRIX, r"table\[0, 0\]"),
        (np.eye(2), "2 regions and population has 3"),
        (SQUARE.rename(index={"UK": "GB"}), "'GB', 'UK'"),
        ({}, "empty"),
    ],
)
def test_broken_tables(table, message):
    with pytest.raises(ValueError, match=message):
        read_connectedness(table, PEOPLE)


def test_public_tables(shared):
    folder = shared / "data/connectedness"
    model = hd.SBM.from_connectedness(
        folder / "uk-nuts3-sci.tsv", folder / "uk-nuts3-population.csv"
    )
    assert (len(model.names), model.n, model.directed) == (179, 66_647_112, False)
    names, matrix, _ = read_connectedness(folder / "countries-sci.csv", np.ones(185))
    assert "NA" in names
    assert matrix[names.index("AE"), names.index("AG")] == 5488
