"""What exported functions take, refuse and return."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numeric_reference import formulas, hard_points

from opcheck import InputError, Pair
from opcheck.notation.read.parser import parse
from opcheck.numeric.compile import compile_term
from opcheck.numeric.pair import make_pair
from opcheck.verifier.term import X, apply

GOGUEN = make_pair(parse("x*y"), parse("1 if x <= y else y/x"), parse("Min(x, y)"), verdict="proved")


@pytest.mark.parametrize("a", [0.5, np.float32(0.5), np.array(0.5), Fraction(1, 2)])
def test_scalars_give_a_scalar(a):
    value = GOGUEN.implication(a, 0.25)
    assert isinstance(value, float) and value == 0.5


@pytest.mark.parametrize(
    "a",
    [
        [0, 1],
        (False, True),
        range(2),
        np.array([0, 1], np.float32),
        np.array([0, 1], ">f8"),
        np.array([0.0, 7, 1])[::2],
        np.array([-0.0, 1]),
        pd.Series([0, 1], index=[5, 3]),
        pd.Series([0, 1], dtype="Float64"),
        pd.Series([0, 1], dtype=object),
    ],
)
def test_kinds_of_arrays(a):
    with np.errstate(all="raise"):
        values = GOGUEN.implication(a, 0.25)
    assert values.dtype == np.float64 and values.tolist() == [1, 0.25]


def test_broadcasting_and_empty_arrays():
    assert GOGUEN.tnorm([[0.5], [1]], pd.DataFrame([[0.5, 1]])).tolist() == [[0.25, 0.5], [0.5, 1]]
    dombi = compile_term(parse(formulas("dombi", "1000")[0]))
    assert GOGUEN.gmp([], 0.5).shape == dombi(np.empty(0), np.empty(0)).shape == (0,)
    assert GOGUEN.gmp(np.empty((0, 1)), [0.5, 1]).shape == (0, 2)


@pytest.mark.parametrize("bad", [-5e-324, 1 + 2**-52, np.nan, np.inf, "0.5", None, 0.5j, [0.5, [1]], 10**400, {}])
def test_anything_else_is_refused_by_name(bad):
    with pytest.raises(InputError, match=r"^b must .*\[0, 1\]"):
        GOGUEN.tnorm(0.5, bad)


@pytest.mark.parametrize(
    "column", [pd.Series([0.5, None], dtype="Float64"), pd.Series(["0.5", "1"]), np.ma.array([0.5, 1], mask=[0, 1])]
)
def test_missing_cells_and_text_are_refused(column):
    with pytest.raises(InputError, match="^a must"):
        GOGUEN.gmp(column, 0.5)


def test_messages_say_where_and_what():
    with pytest.raises(InputError, match=r"a\[1, 0\] is 1.5"):
        GOGUEN.tnorm([[0, 1], [1.5, 1]], 0)
    with pytest.raises(InputError, match=r"\(2,\) and \(3,\)"):
        GOGUEN.tnorm([0, 1], [0, 1, 1])


@pytest.mark.parametrize("formula", ["x", "y", "1", "x*y/x", "Min(x, 1)", formulas("yager", "200")[1]])
def test_results_are_new_arrays(formula):
    x, y = np.array([0.5, 1]), np.array([0.25, 1])
    x.flags.writeable = y.flags.writeable = False
    values = compile_term(parse(formula))(x, y)
    assert values.shape == (2,) and values.flags.writeable
    assert not np.shares_memory(values, x) and not np.shares_memory(values, y)


def test_pickling():
    assert pickle.loads(pickle.dumps(GOGUEN)).formulas == GOGUEN.formulas
    assert pickle.loads(pickle.dumps(GOGUEN.implication))(0.5, 0.25) == 0.5
    assert pickle.loads(pickle.dumps(compile_term(parse("x*y**2"))))(1, 0.5) == 0.25


def test_threads_share_a_function():
    tnorm, implication = map(parse, formulas("dombi", "7"))
    function = compile_term(apply(tnorm, X, implication))
    batches = [hard_points(200, seed) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        for batch, values in zip(batches, pool.map(lambda batch: function(*batch), batches), strict=True):
            np.testing.assert_allclose(values, batch.min(axis=0), rtol=0, atol=1e-9)


def test_a_pair_can_be_neither_made_nor_changed():
    with pytest.raises(TypeError, match="certificate"):
        Pair()
    with pytest.raises(AttributeError):
        GOGUEN.verdict = "sampled"
    GOGUEN.formulas.clear()
    assert GOGUEN.formulas["tnorm"] == "x*y"


def test_a_pair_that_an_earlier_release_pickled_still_loads():
    pair = pickle.loads((Path(__file__).parent / "product_goguen.pickle").read_bytes())
    assert pair.implication(0.5, 0.125) == 0.25 and pair.verdict == "proved"
