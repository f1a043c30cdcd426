import gzip
import unicodedata
import warnings

import pandas as pd
import pytest
from mining_support import assert_same, by_items, iris, pair, read

import opcheck

pytestmark = pytest.mark.filterwarnings("ignore::opcheck.OpcheckNotice")

CLEAN = iris().to_csv(index=False, lineterminator="\n")
HEADER, BODY = CLEAN.split("\n", 1)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned with spaces": CLEAN.replace(",", "   "),
    "spaces and a tab": CLEAN.replace(",Iris", "\tIris").replace(",Class", "\tClass").replace(",", "  "),
    "tabs that line up": CLEAN.replace(",", "\t").replace("\t0.2", "\t\t0.2"),
    "unit attached": iris().assign(PetalLength=lambda t: t.PetalLength.astype(str) + "cm").to_csv(index=False),
    "rupees": iris().assign(PetalLength=lambda t: "₹" + t.PetalLength.astype(str)).to_csv(index=False),
    "decimal commas": GERMAN,
    "quoted decimal commas": iris().to_csv(index=False, decimal=","),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "gzip": gzip.compress(CLEAN.encode()),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "title": "Irises, measured in 1935\n\n" + CLEAN,
    "padded title": "Irises,,,,\n,,,,\n" + CLEAN,
    "title over decimal commas": "Iris, 1935\nStand;3\n\n" + GERMAN,
    "group names": "Sepal,,Petal,,\n" + CLEAN,
    "sep line": "sep=;\n" + GERMAN,
    "units": f"{HEADER}\ncm,cm,cm,cm,\n{BODY}",
    "blank rows": CLEAN.replace("setosa\n", "setosa\n\n   \n,,,,\n"),
    "spaces": CLEAN.replace(",", " , ").replace("\n", "\u00a0\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "index": iris().to_csv(),
    "row names": iris().to_csv(index_label=False),
    "footer": CLEAN + "\nSource: a survey\n",
    "total": CLEAN + "876.5,458.6,563.7,179.9,Total\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "unit in each cell": iris().assign(PetalLength=lambda t: t.PetalLength.astype(str) + " cm").to_csv(index=False),
}


def assert_is_iris(path, **options):
    assert_same(opcheck.mine(path, pair("product"), **options), by_items(opcheck.mine(iris(), pair("product"))))


@pytest.mark.parametrize("way", SAVED)
def test_a_saved_table_gives_the_clean_rules(way, saved):
    assert_is_iris(saved(SAVED[way]))


def test_a_clean_file_needs_no_notice(saved):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert_is_iris(saved(CLEAN))


def test_parquet_and_a_workbook_with_a_title(tmp_path):
    iris().to_parquet(tmp_path / "iris.parquet")
    assert_is_iris(tmp_path / "iris.parquet")
    with pd.ExcelWriter(tmp_path / "iris.xlsx") as book:
        iris().head(9).to_excel(book, sheet_name="few", index=False)
        iris().to_excel(book, sheet_name="all", index=False, startrow=3, startcol=2)
        book.sheets["all"]["A1"] = "Irises"
    assert_is_iris(tmp_path / "iris.xlsx", sheet="all")
    with pytest.warns(opcheck.OpcheckNotice, match="reading sheet 'few' of 'few', 'all'"):
        assert len(read(tmp_path / "iris.xlsx")["Class"]) == 9


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Größe", "latin-1"),
        ("é", "cp1252"),
        ("Ирис щетинистый", "cp1251"),
        ("アヤメの花", "cp932"),
        ("山鸢尾的宽度", "gbk"),
        ("너비", "cp949"),
        ("szerokość płatka", "cp1250"),
    ],
)
def test_a_code_page_is_guessed_aloud(word, encoding, saved):
    with pytest.warns(opcheck.OpcheckNotice, match="isn't UTF-8"):
        assert read(saved(CLEAN.replace("Iris-setosa", word).encode(encoding)))["Class"][0] == word


def test_accents_are_one_category_however_they_are_composed(saved):
    assert read(saved(f"a,b\n1,é\n2,{unicodedata.normalize('NFD', 'é')}\n"))["b"] == ["é", "é"]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("a,b\n1.5,x\nN/A,?\n-,None\n#DIV/0!,x\n", {}, {"a": [1.5, None, None, None], "b": ["x", None, "None", "x"]}),
        ("a,b\n1,x\n-999,y\n", {"missing": ["-999", "y"]}, {"a": [1, None], "b": ["x", None]}),
        ("a;b\n1.234,5;1.000\n7,25;999\n", {}, {"a": [1234.5, 7.25], "b": [1000, 999]}),
        ('a,b\n"1,234",0.5\n999,1\n', {}, {"a": [1234, 999], "b": [0.5, 1]}),
        ("a;b\n1,234;x\n999;y\n", {"decimal": ","}, {"a": [1.234, 999], "b": ["x", "y"]}),
        ("a,a,a.2\n1,2,3\n", {}, {"a": [1], "a.3": [2], "a.2": [3]}),
        ("1.5,x\n2.5,x\n", {}, {"column1": [1.5, 2.5], "column2": ["x", "x"]}),
        ("land,2019,2020\nx,1.5,2\ny,3,4\n", {}, {"land": ["x", "y"], "2019": [1.5, 3], "2020": [2, 4]}),
        ("7,3\n1,2\n", {"header_row": 1}, {"7": [1], "3": [2]}),
        ("Survey\na,b\nx,y\nz,y\n", {}, {"a": ["x", "z"], "b": ["y", "y"]}),
        ("a,b\nNA,x\nNA,y\n1,x\n2,y\n", {}, {"a": [None, None, 1, 2], "b": ["x", "y", "x", "y"]}),
        ("a,b,c\n,x,y\n1,x,z\n2,w,z\n", {}, {"a": [None, 1, 2], "b": ["x", "x", "w"], "c": ["y", "z", "z"]}),
        ("a,\nx,1\ny,2\n", {}, {"a": ["x", "y"], "column2": [1, 2]}),
        ("a,b\n1,ınf\n2,x\n", {}, {"a": [1, 2], "b": ["ınf", "x"]}),
        ("a,b\n−1.5,x\n２,y\n", {}, {"a": [-1.5, 2], "b": ["x", "y"]}),
    ],
)
def test_cells(text, options, expected, saved):
    assert read(saved(text), **options) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("4.9,3.0", "about 4.9,3.0"), "'SepalLength' is numeric except for 'about 4.9', first in row 3"),
        (CLEAN.replace("4.9,3.0", '"4,9",3.0'), "numeric except for '4,9'"),
        (CLEAN.replace("4.9,3.0", "49 mm,3.0"), "different units"),
        (CLEAN + CLEAN, "numeric except for 'SepalLength', first in row 152"),
        (CLEAN.replace("4.9,3.0", "4,9,3.0"), "line 3: 6 cells under a header of 5"),
        (CLEAN + BODY + "1,2,3,4,5,6\n", "line 302: 6 cells under a header of 5"),
        (CLEAN.replace(".", ","), "line 2: 9 cells under a header of 5"),
        (CLEAN.replace("4.9,3.0", '"4.9,3.0'), "line 3: a quote opens"),
        ("a;b\n1,234;x\n999;y\n", "decimal comma or a thousands separator"),
        (CLEAN.replace("setosa", "é").encode() + b"1,2,3,4,\xe9\n", "line 152: byte 0xe9"),
        ("", "is empty"),
        (HEADER, "no rows of data"),
        (iris().to_json(), "looks like JSON"),
        (b"PK\x03\x04broken", "xlsx"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\x0d\x01\x02", "isn't a table|isn't UTF-8"),
    ],
)
def test_an_unclear_file_gets_a_message(content, message, saved):
    with pytest.raises(opcheck.InputError, match=message):
        opcheck.mine(saved(content), pair("product"))


def test_a_stray_word_in_a_dataframe():
    table = iris().astype({"PetalWidth": object})
    table.loc[4, "PetalWidth"] = "torn"
    with pytest.raises(opcheck.InputError, match="numeric except for 'torn', first in row 4"):
        read(table)
    assert read(table, missing="torn")["PetalWidth"][3:6] == [0.2, None, 0.4]
    assert read(table, categorical="PetalWidth")["PetalWidth"][4] == "torn"
    assert "PetalWidth" not in read(table, exclude="PetalWidth")


def test_a_word_late_in_a_long_file(saved):
    column = read(saved("a,b\n" + "1.5,2\n2.5,3\n" * 150_000 + "n/a,4\n"))["a"]
    assert column[:2] == [1.5, 2.5] and column[-2:] == [2.5, None]


LEVELS = ["a x p", "a x q", "a y p", "a y q", "b x p", "b x q", "b y p", "b y q"]


@pytest.mark.parametrize(
    ("header", "names", "message"),
    [
        ("a,a,a,a,b,b,b,b\nx,x,y,y,x,x,y,y\np,q,p,q,p,q,p,q\n", LEVELS, "lines 1 to 3 are joined"),
        ("a,,,,b,,,\nx,,y,,x,,y,\np,q,p,q,p,q,p,q\n", LEVELS, "lines 1 to 3 are joined"),
        ("a,b,c,d,e,f,g,h\n" + "m,s," * 3 + "m,s\n" + "int," * 7 + "int\n", [*"abcdefgh"], "line 3 has no numbers"),
    ],
)
def test_three_rows_of_a_header(header, names, message, saved):
    with pytest.warns(opcheck.OpcheckNotice) as notices:
        table = read(saved(header + "".join(",".join(str(10 * r + c) for c in range(8)) + "\n" for r in range(5))))
    assert table == {name: [10 * r + c for r in range(5)] for c, name in enumerate(names)}
    assert any(message in str(each.message) for each in notices)


def test_further_rows_of_a_header_above_words_are_pointed_out(saved):
    path = saved("Q1,Q2\nDo you smoke?,Do you drink?\nid1,id2\n" + "yes,no\nno,no\nyes,yes\n" * 5)
    with pytest.warns(opcheck.OpcheckNotice, match="belong to the header, set .* to 3"):
        read(path)


@pytest.mark.parametrize(
    ("cell", "message"),
    [("ash.", "both 'ash' and 'ash.'"), ("ａｓｈ", "both 'ash' and 'ａｓｈ'"), ("NA.", "keeps 'NA.'")],
)
def test_a_slip_in_a_word_is_pointed_out(cell, message, saved):
    with pytest.warns(opcheck.OpcheckNotice, match=message):
        read(saved(f"size,kind\n1,ash\n2,oak\n3,{cell}\n"))
