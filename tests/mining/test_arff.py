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
