import pandas as pd
import pytest
from mining_support import read

import opcheck

WEKA = r"""% A comment, with commas
@RELATION 'a walk'

@Attribute 'wind speed' REAL % in knots
@attribute	"it's" { 'light rain', NA ,'\'(1-2]\'',
   '50%' }
@ATTRIBUTE day DATE "dd MMM yyyy HH:mm Z"
@attribute note string
@attribute grade {3,1,2}
@DATA
% the first day
1.5,'light rain','02 Mar 2021 01:30 +0100',"a, b",1
?, NA, ?, '?', 2 % calm

2e1	'\'(1-2]\'' "03 Mar 2021 00:00 UTC" ? 3
{1 '50%', 3 'x, 1 y'}
{0 4,4 ?}
"""
KEEL = """@relation trees
@attribute girth real[1.0,8.5]
@attribute ring count integer [2.0, 9]
@attribute Class{red oak,ash}
@inputs girth, ring count
@output Class
@data
1.0, 2.0, red oak
<null>, 9, ash
"""
HEAD = "@relation r\n@attribute a numeric\n@attribute b {x,y}\n@data\n"


def test_a_file_of_weka(saved):
    days = [pd.Timestamp("2021-03-02 00:30"), None, pd.Timestamp("2021-03-03"), None, None]
    assert read(saved(WEKA.replace("\n", "\r\n").encode("utf-8-sig"))) == {
        "wind speed": [1.5, None, 20, 0, 4],
        "it's": ["light rain", "NA", "'(1-2]'", "50%", "light rain"],
        "day": days,
        "note": ["a, b", "?", None, "x, 1 y", None],
        "grade": ["1", "2", "3", "3", None],
    }


def test_a_file_of_keel(saved):
    assert read(saved(KEEL)) == {"girth": [1, None], "ring count": [2, 9], "Class": ["red oak", "ash"]}


def test_the_options_apply(saved):
    path = saved(HEAD + "1.10,x\n1.1,y\n-9,y\n")
    assert read(path, categorical="a", missing=["-9", "x"]) == {"a": ["1.10", "1.1", None], "b": [None, "y", "y"]}


@pytest.mark.parametrize(
    ("text", "message", "expected"),
    [
        (HEAD + "1,x,{5}\n{0 2}, {0.5}\n", "weights, which are ignored", {"a": [1, 2], "b": ["x", "x"]}),
        (HEAD + "1,z\n", "'b' doesn't declare 'z'", {"a": [1], "b": ["z"]}),
        (
            HEAD.replace("@data", "@attribute bag relational\n@attribute c real\n@end bag\n@data") + '1,x,"1\\n2"\n',
            "'bag' holds a table",
            {"a": [1], "b": ["x"]},
        ),
    ],
)
def test_what_is_decided_is_told(text, message, expected, saved):
    with pytest.warns(opcheck.OpcheckNotice, match=message):
        assert read(saved(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "1,x\n2\n", "line 6: 1 cells, but 2 attributes"),
        (HEAD + "1,x\ntwo,y\n", "line 6: 'two' in column 'a' isn't a number"),
        (HEAD + "{2 x}\n", "line 5: a sparse row"),
        (HEAD + "{0 1, 1 x\n", "line 5: a sparse row"),
        (HEAD.replace("numeric", "interval [0, 1]"), "line 2: an attribute takes"),
        (HEAD.replace("numeric", "date") + "soon,x\n", "'soon' in column 'a' isn't a date"),
        (HEAD.replace("@data", ""), "no line @data"),
        (HEAD, "no rows of data"),
    ],
)
def test_a_broken_file_gets_a_message(text, message, saved):
    with pytest.raises(opcheck.InputError, match=message):
        read(saved(text))


def test_an_attributes_weight_is_no_list_of_values(saved):
    head = "@relation r\n@attribute size numeric {2}\n@attribute b {x,y} {0.5}\n@attribute one {2}\n"
    with pytest.warns(opcheck.OpcheckNotice, match="weights, which are ignored"):
        table = read(saved(head + "@attribute day date yyyyMMdd {3}\n@data\n1.5,y,2,20240131\n{0 3, 3 ?}{2}\n"))
    assert table == {"size": [1.5, 3], "b": ["y", "x"], "one": ["2", "2"], "day": [pd.Timestamp("2024-01-31"), None]}


def dated(pattern, cell):
    return f'@relation r\n@attribute d date "{pattern}"\n@data\n"{cell}"\n'


@pytest.mark.parametrize(
    ("pattern", "cell", "moment"),
    [
        # The first five are among the examples of Java's SimpleDateFormat, with an offset for a zone's name.
        ("EEE, MMM d, ''yy", "Wed, Jul 4, '01", "2001-07-04"),
        ("hh 'o''clock' a, zzzz", "12 o'clock PM, GMT-07:00", "1970-01-01 19:00"),
        ("K:mm a", "0:08 PM", "1970-01-01 12:08"),
        ("yyMMddHHmmssZ", "010704120856-0700", "2001-07-04 19:08:56"),
        ("yyyy-MM-dd'T'HH:mm:ss.SSSXXX", "2001-07-04T12:08:56.235-07:00", "2001-07-04 19:08:56.235"),
        ("yyyy.MMMMM.dd kk:mm:ss.S", "2001.July.04 24:08:01.5", "2001-07-04 00:08:01.005"),
        ("yyyy-DDD", "2024-061", "2024-03-01"),
        ("yyyy-dd-MM", "2024-01-02", "2024-02-01"),
        ("yyyy-MM-dd'T'HH:mm:ss", "2024-01-02 03:04:05", "2024-01-02 03:04:05"),
    ],
)
def test_a_date_follows_its_pattern(pattern, cell, moment, saved):
    assert read(saved(dated(pattern, cell))) == {"d": [pd.Timestamp(moment)]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (dated("yy-MM-dd", "21/03/02"), "isn't a date like yy-MM-dd"),
        (dated("yyyy-ww", "2021-09"), "the letter w"),
        (dated("yyyy-mm-dd", "2021-03-02"), "m the minute"),
        (dated("MM/DD/yy", "03/02/21"), "D that of the year"),
        (HEAD.replace("numeric", "numeric {1, 2}"), "one weight"),
    ],
)
def test_a_declaration_that_would_be_misread_is_refused(text, message, saved):
    with pytest.raises(opcheck.InputError, match=message):
        read(saved(text))


def test_keel_uses_only_the_attributes_in_its_lists(saved):
    path = saved(KEEL.replace("@inputs girth, ring count", "@inputs ring count"))
    with pytest.warns(opcheck.OpcheckNotice, match="'girth' in neither"):
        assert [*read(path)] == ["ring count", "Class"]
    assert [*read(path, include=["girth", "Class"])] == ["girth", "Class"]
    with pytest.warns(opcheck.OpcheckNotice, match="'width', which is no attribute"):
        assert len(read(saved(KEEL.replace("@inputs girth", "@inputs width")))) == 3
