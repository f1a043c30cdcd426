import math

import numpy as np
import pandas as pd
import pytest
from mining_support import iris, pair

import opcheck
from opcheck.mining.columns import table_columns
from opcheck.mining.options import TableOptions
from opcheck.mining.quantiles import quantiles


def partition(values, **options):
    table = pd.DataFrame({"v": values, "other": np.arange(len(values)) % 2})
    return next(iter(table_columns(table, TableOptions.of(options, table)).values())).partition


def test_three_labels_peak_at_the_quartiles():
    degrees = partition([0.0, 2.0, 4.0, 8.0, 9.0]).memberships(np.array([1, 3, 4, 5, 9, np.nan]))
    assert degrees.tolist() == [[1, 0.5, 0, 0, 0, 0], [0, 0.5, 1, 0.75, 0, 0], [0, 0, 0, 0.25, 1, 0]]


@pytest.mark.parametrize("count", [2, 3, 4, 5, 9])
@pytest.mark.parametrize("spacing", ["quantile", "uniform"])
def test_labels_sum_to_one_where_peaks_tie(count, spacing):
    for values in ([0] * 20 + [1, 2, 3], [-1] + [0] * 20 + [1], [1, 2, 3] + [4] * 20, [0] * 9 + [1] + [2] * 9):
        degrees = partition(values, labels=count, spacing=spacing).memberships(np.linspace(-2, 5, 29))
        assert len(degrees) == count and degrees.min() >= 0
        assert degrees.sum(axis=0) == pytest.approx(1)


def test_a_value_at_three_tied_quartiles_is_medium():
    assert partition([-1] + [0] * 20 + [1]).memberships(np.array([-1.0, 0, 1])).tolist() == np.eye(3).tolist()


def test_uniform_labels_span_the_range():
    found = partition([0.0, 1.0, 2.0, 8.0], labels=["a", "b", "c", "d", "e"], spacing="uniform")
    assert found.to_dict()["labels"]["b"] == [0, 2, 2, 4]
    assert found.to_dict()["labels"]["e"] == [6, 8, None, None]


def test_own_shapes():
    shapes = {"triangle": (0, 2, 6), "block": (1, 1, 3, 3), "shoulder": (-math.inf, 2, 4)}
    degrees = partition([0.0, 1.0, 7.0], partitions={"v": shapes}).memberships(np.array([-9.0, 1, 3, 6]))
    assert degrees.tolist() == [[0, 0.5, 0.75, 0], [0, 1, 1, 0], [1, 1, 0.5, 0]]


@pytest.mark.parametrize("corners", [(1, 2), (3, 2, 1), (0, math.nan, 1), "123", (0, math.inf, math.inf), 4])
def test_bad_corners_are_refused(corners):
    with pytest.raises(opcheck.InputError, match="corners of label 'a' of 'v'"):
        partition([0.0, 1.0, 7.0], partitions={"v": {"a": corners}})


def test_partitions_from_a_file(tmp_path):
    path = tmp_path / "shapes.toml"
    path.write_text("format = 1\n[partitions.v]\nsmall = [-inf, -inf, 1, 2]\n")
    assert partition([0.0, 1.0, 7.0], partitions=path).shapes == ((-math.inf, -math.inf, 1, 2),)
    path.write_text("format = 2\n")
    with pytest.raises(opcheck.InputError, match="has format 2"):
        partition([0.0, 1.0, 7.0], partitions=path)


def test_an_infinite_cell_takes_the_outer_label():
    with pytest.warns(opcheck.OpcheckNotice, match="infinite in 2"):
        found = partition([0.0, 1.0, 2.0, math.inf, math.inf])
    assert found.memberships(np.array([math.inf])).tolist() == [[0], [0], [1]]


@pytest.mark.parametrize("kind", ["normal", "tied", "sorted", "constant"])
def test_quantiles_of_a_long_column_equal_numpy(kind):
    values = np.random.default_rng(1).normal(size=30_002)
    values = {"normal": values, "tied": values.round(), "sorted": np.sort(values), "constant": values * 0}[kind]
    shares = np.array([0.0001, 0.25, 0.5, 0.75, 0.9999])
    assert quantiles(values, shares) == np.quantile(values, shares).tolist()


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("name", [f"plant {k}" for k in range(150)], "never repeat"),
        ("n", range(1, 151), "numbers the rows"),
        ("plant_id", np.random.default_rng(0).permutation(900)[:150], "numbers the rows"),
        ("site", "Gaspé", "on every row"),
        ("year", 1935.0, "on every row"),
        ("notes", None, "has no values"),
    ],
)
def test_uninformative_columns_are_left_out(name, values, message):
    with pytest.warns(opcheck.OpcheckNotice, match=message):
        assert len(opcheck.mine(iris().assign(**{name: values}), pair("product"))) == 17


def test_floats_and_columns_asked_for_are_no_identifiers():
    assert partition(np.arange(10.0)).kind == "quantile"
    assert partition(np.arange(10), include=["v", "other"]).column == "v"


def test_categories():
    assert partition([1, 0, 1, 1]).labels == ("0", "1")
    assert partition([10, 2, 3, 3], categorical="v").labels == ("2", "3", "10")
    assert partition([1, "a", "b", "c", "c", "b"]).labels == ("1", "a", "b", "c")
    assert partition([[1], [2], [1]]).labels == ("[1]", "[2]")


@pytest.mark.parametrize("count", [2, 3, 4, 5])
@pytest.mark.parametrize("others", [[2, 5], [1, 2, 3, 4, 5, 6, 7, 8]])
def test_a_value_that_fills_one_end_takes_the_outer_label(count, others):
    for sign, outer in ((1, 0), (-1, -1)):
        found = partition([0] * 18 + [sign * value for value in others], labels=count)
        degrees = found.memberships(np.array([0.0, sign * 9]))
        assert degrees[outer].tolist() == [1, 0] and degrees[~outer].tolist() == [0, 1]


def test_an_empty_label_has_no_corners():
    found = partition([0] * 5 + [1, 2, 4, 8])  # the quartiles are 0, 0 and 2
    assert found.to_dict()["labels"] == {"Low": [None, None, 0, 2], "High": [0, 2, None, None]}
    assert found.memberships(np.array([0.5])).tolist() == [[0.75], [0], [0.25]]
