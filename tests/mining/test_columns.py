"""Headers, codes, units, times, baskets, and frames of other makes."""

import warnings
from datetime import date, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from mining_support import assert_same, by_items, iris, pair, read

import opcheck

pytestmark = pytest.mark.filterwarnings("ignore::opcheck.OpcheckNotice")

TWELVE = list(range(1, 13))


def column(cells):
    return pd.DataFrame({"a": cells, "b": range(len(cells))}).to_csv(index=False)


@pytest.mark.parametrize(
    ("text", "names", "message"),
    [
        ("sun,dry\nsun,wet\nrain,dry\n", ["column1", "column2"], "has no header"),
        ("y,n,?\ny,y,n\nn,n,?\n", ["column1", "column2", "column3"], "has no header"),
        ("kind,a,b\nkind,x,y\nz,x,y\n", ["kind", "a", "b"], "'kind' has its name as a value"),
        (
            "No,Why?,Rank,\n,Answer,Price,Speed\n5,x,1,2\n9,y,2,1\n",
            ["No", "Why? Answer", "Rank Price", "Rank Speed"],
            "joined",
        ),
        ("Tea?,Jam?\nAnswer,Answer\nyes,no\nyes,no\nno,no\nno,yes\n", ["Tea? Answer", "Jam? Answer"], "joined"),
        (
            "Men,,Women,\nlow,high,low,high\n1,2,3,4.5\n5,6,7,8.5\n",
            ["Men low", "Men high", "Women low", "Women high"],
            "joined",
        ),
        ("first,second\ntea,jam\njam,tea\ntea,oil\n", ["first", "second"], "--baskets"),
    ],
)
def test_a_doubtful_header_is_told(text, names, message, saved):
    with pytest.warns(opcheck.OpcheckNotice, match=message):
        assert list(read(saved(text))) == names


@pytest.mark.parametrize(
    "text",
    [
        "a,b\nyes,no\nno,no\nno,yes\nyes,yes\n",
        "a,b,c\nrare,odd,one\nx,y,z\nx,y,z\nx,y,z\nx,y,z\n",
        ",name,town\nr1,Ann,Rome\nr2,Bo,Oslo\nr3,Cy,Bern\n",
        "a,b\n1,2\n2,\n3,1\n1,3\n",
        "seat,size\n1A,1.5\n2B,1.25\n3C,2\n",
        "name\tage\nAnn Lee\t31\nBo Wu\t45\nCy Ng\t27\n",
    ],
)
def test_an_ordinary_table_needs_no_notice(text, saved):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        table = read(saved(text))
    assert [len(cells) for cells in table.values()] == [text.count("\n") - 1] * len(table) and len(table) > 1


@pytest.mark.parametrize(
    ("cells", "expected", "message"),
    [
        ([f"{n}kg" for n in TWELVE], TWELVE, "without the unit 'kg'"),
        ([f"{n} km/h" for n in TWELVE], TWELVE, "without the unit 'km/h'"),
        ([f"R$ {n}" for n in TWELVE] + ["0"], [*TWELVE, 0], r"without the unit 'R\$'"),
        ([f"{n}₽" for n in TWELVE], TWELVE, "without the unit '₽'"),
        (["($1,205.50)", "$(2)", "$ -", *(f"${n}" for n in TWELVE)], [-1205.5, -2, 0, *TWELVE], "mean a negative"),
        (["776", "6,718"], [776, 6718], "'a', '6,718' is read as 6718"),
        (["00501", "12"], [501, 12], "'a' is read as numbers, so '00501' is 501"),
        (["1.1", "1.10"], [1.1, 1.1], "'a' is read as numbers, so '1.10' is 1.1"),
        ([f"{n}{'AB'[n % 2]}" for n in TWELVE], None, "end in 'B', 'A', and becomes categories"),
        (["01/02/2024", "02/02/2024", "03/02/2024"], None, "'a' .* day and month can't be told apart"),
        (["2024-02-28", "2024-02-29", "2024-02-30"], None, "'a' holds dates or times except for '2024-02-30'"),
    ],
)
def test_what_becomes_of_a_column_is_told(cells, expected, message, saved):
    with pytest.warns(opcheck.OpcheckNotice, match=message):
        assert read(saved(column(cells)))["a"] == (expected or cells)


@pytest.mark.parametrize("cells", [["1.1", "1.10", "00501"], ["NA", "EU", "null"], ["true", "TRUE", "false"]])
def test_categories_stay_as_typed(cells, saved):
    assert read(saved(column([*cells, "?"])), categorical="a")["a"] == [*cells, None]


@pytest.mark.parametrize("form", ["5ft{}", "{}h 30m", "USD {}", "2020-W{}"])
def test_figures_that_stay_categories_are_told(form, saved):
    cells = [form.format(k) for k in TWELVE * 2]
    with pytest.warns(opcheck.OpcheckNotice, match=f"'a' has 12 values such as '{cells[0]}'"):
        assert read(saved(column(cells)))["a"] == cells


def test_the_words_taken_for_missing_are_named(saved):
    with pytest.warns(opcheck.OpcheckNotice, match=r"2 in 'a' \(written 'NA'\).*--categorical"):
        opcheck.mine(saved(column(["NA", "EU"] * 2)), pair("product"), include=["a", "b"])


@pytest.mark.parametrize("word", [False, "false", 0])
def test_false_can_be_missing(word, saved):
    for data in (pd.DataFrame({"a": [True, False]}), saved(column([True, False]))):
        assert read(data, missing=[word])["a"] == [True, None]


@pytest.mark.parametrize(
    "form",
    ["%Y-%m-%d", "%Y/%m/%d %H:%M", "%d.%m.%Y", "%m/%d/%y", "%d-%b-%Y", "%a, %B %d, %Y", "%Y-%m-%dT02:00:00+02:00"],
)
def test_dates_as_people_write_them(form, saved):
    days = pd.to_datetime(["1999-12-31", "2021-02-03", "2021-03-02"])
    assert read(saved(column([*days.strftime(form), "?"])))["a"] == [*days, None]


def test_the_order_of_day_and_month_can_be_given(saved):
    path = saved(column(["01/02/2024", "02/02/2024", "03/02/2024"]))
    assert [read(path, date_order=order)["a"][0].month for order in ("dmy", "mdy")] == [2, 1]


@pytest.mark.parametrize(
    "cells",
    [["0:30", "13:00:00", "1 day, 0:00:01"], ["12:30 AM", "1:00 pm", "1 days 00:00:01"], ["PT30M", "PT13H", "P1DT1S"]],
)
def test_durations(cells, saved):
    assert [value.total_seconds() for value in read(saved(column(cells)))["a"]] == [1800, 46800, 86401]


DAYS = [0, 1, 2, 3, 50, 51, 52, 60, None]
DATES = pd.Series(pd.to_datetime(DAYS, unit="D"))
DATE_OBJECTS = [None if n is None else date(1970, 1, 1) + timedelta(n) for n in DAYS]


@pytest.mark.parametrize(
    "times",
    [
        DATES,
        DATES.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"),
        DATES.dt.to_period("D"),
        DATES.astype("timestamp[s][pyarrow]"),
        DATES - DATES[0],
        pd.Series(DATE_OBJECTS, dtype="date32[pyarrow]"),
        DATE_OBJECTS,
    ],
)
def test_labels_follow_time(times):
    table = pd.DataFrame({"when": np.array(DAYS, float), "season": list("ccccwwwww")})
    with pytest.warns(opcheck.OpcheckNotice, match="'when' is read as (dates|times) from"):
        rules = opcheck.mine(table.assign(when=times), pair("product"))
    assert_same(rules, by_items(opcheck.mine(table, pair("product"))))


@pytest.mark.parametrize(
    "text",
    [
        "tea,jam\njam,tea,oil\ntea,jam\noil\n",
        "tea;jam;oil\njam;tea;\ntea;jam;\noil;;\n",
        "tea jam\njam tea oil\noil\ntea jam\n",
    ],
)
def test_baskets(text, saved):
    with pytest.raises(opcheck.InputError, match="--baskets"):
        opcheck.mine(saved(text), pair("product"))
    lists = pd.DataFrame({"items": [["tea", "jam", "tea"], ["jam", "tea", "oil"], ["tea", "jam"], ["oil"]]})
    for data in (saved(text), lists):
        rules = opcheck.mine(data, pair("minimum"), baskets=True, target="jam")
        assert_same(rules, {(frozenset({("tea", "True")}), ("jam", "True")): (3 / 4, 3 / 4, 1, 3 / 16)})


def test_a_named_index_is_a_column(tmp_path):
    iris().set_index("Class").to_parquet(tmp_path / "iris.parquet")
    for data in (iris().set_index("Class"), tmp_path / "iris.parquet"):
        assert read(data)["Class"] == iris()["Class"].tolist()


def test_frames_of_other_makes():
    cells = {"x": [1.5, np.nan, None], "n": [1, None, 3], "size": ["1.5", "?", "2"], "flag": [True, None, False]}
    expected = {"x": [1.5, None, None], "n": [1, None, 3], "size": [1.5, None, 2], "flag": [True, None, False]}
    arrow, polars = pa.table(cells), pl.DataFrame(cells)
    for data in (arrow, arrow.to_pandas(types_mapper=pd.ArrowDtype), polars, polars.lazy()):
        assert read(data) == expected
    assert len(opcheck.mine(pl.from_pandas(iris()).cast({"Class": pl.Categorical}), pair("product"))) == 17
    with pytest.raises(opcheck.InputError, match="Polars or Arrow, or the path of a file, not numpy.ndarray"):
        read(np.eye(3))


def test_a_tuple_can_name_one_column():
    table = iris()
    table.columns = pd.MultiIndex.from_product([["iris"], table.columns])
    rules = opcheck.mine(table, pair("square"), target=("iris", "Class"), exclude=("iris", "SepalWidth"))
    assert [list(rule["consequent"]) for rule in rules] == [["('iris', 'Class')"]] * 5
