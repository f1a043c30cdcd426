import pytest
from reference import Reference, inexact

import opcheck
from opcheck.notation.read.parser import parse_condition
from opcheck.search.refute import parameter_values
from opcheck.verifier.printer import show


def values(text, count=12):
    condition = parse_condition(text)
    return parameter_values([condition], sorted(condition.variables), count)


@pytest.mark.parametrize(
    "text",
    [
        "p > 0",
        "p < -1e50",
        "p != 1 and p > 0",
        "p < -3 or 5 < p < 6",
        "1 - 2e-40 < p < 1 - 1e-40",
        "pi < p < pi + 1e-30",
        "1/2 < p*exp(p) < 1/2 + 1e-12",
        "(p - 1/3)*(p - 1/3 - 1e-15) < 0",
        "sin(p) > 0.999 and p > 0",
        "log(p) > 200",
        "p == q and 7.1 < q < 7.2",
        "p*q == 1 and p > 3",
        "0 < p < q < r < 1e-6",
        "p + q < 1.0001 and p - q > 0.3 and p + 2*q > 1.35",
        "p*p == 2",
        "p*p + p == 1 and p < 0",
        "p*p*p == 2",
        "p*p + q*q == 3",
        "sin(p) == 1/3",
        "cos(p) == 0 and p > 4",
        "(p - 40)**2 + (q + 17.3)**2 < 1e-6",
    ],
)
def test_values_are_distinct_and_in_range(text):
    found = values(text)
    assert len({tuple(point.items()) for point in found}) == len(found) >= 1
    assert all(Reference(point).truth(parse_condition(text)) for point in found)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("p > 0", {"p": "1"}),
        ("p > 1", {"p": "2"}),
        ("p < 0", {"p": "-1"}),
        ("0 < p < 1", {"p": "1/2"}),
        ("7.1 < p < 7.2", {"p": "43/6"}),
        ("p == pi", {"p": "pi"}),
        ("p + q == 1 and p - q == 1/7", {"p": "4/7", "q": "3/7"}),
    ],
)
def test_the_simplest_comes_first(text, first):
    assert {name: show(value) for name, value in values(text, 1)[0].items()} == first


def test_ends_are_covered():
    assert {"log(2)", "17/3"} <= {show(point["p"]) for point in values("log(2) <= p <= 17/3", 4)}
    spread = [inexact(Reference(point).point["p"]) for point in values("p > 1", 16)]
    assert min(spread) < 1 + 1e-5 and max(spread) > 1e5


def test_empty_ranges_and_absent_parameters():
    assert values("p > 1 and p < 1") == values("p*p < 0") == values("p < q < p") == values("1 > 2") == []
    assert values("1 < 2") == parameter_values([], [], 3) == [{}]
    assert len(parameter_values([], ["p"], 3)) == 3


def test_a_range_of_irrational_values_is_handled():
    assert opcheck.prove("p*x < 3/2", where="p*p == 2").verdict == "proved"
    assert opcheck.prove("p > 0", where="p*p == 2").properties["claim"].witness == {"p": "-sqrt(2)"}


@pytest.mark.parametrize(
    ("where", "is_empty"), [("p*p + 1 < p", True), ("p == cos(p)", False), ("p**5 + p == 3", False)]
)
def test_a_range_is_called_empty_only_if_it_is(where, is_empty):
    with pytest.raises(opcheck.InputError, match="no value") as raised:
        opcheck.prove("p*x <= 1", where=where)
    assert ("is empty" in str(raised.value)) == is_empty
