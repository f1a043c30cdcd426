"""A line of code as a formula. Where the line is Python, running it gives the expected values."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from reference import Reference

import opcheck
from opcheck.errors import InputError
from opcheck.notation.read.parser import parse, parse_definition, parse_statement

AXIS = (0.125, 0.25, 0.5, 0.875, 1.0)


@pytest.mark.parametrize(
    "line",
    [
        "np.where((x > .5) & (y > .5), np.maximum(x, y), np.minimum(x, y))",
        "np.where(~(x > y) | (y == 1), 1., np.divide(y, x))",
        "np.clip(x + y - 1, 0, None) + np.clip(x, a_max=.5, a_min=y) - np.clip(y, -np.inf, .3)",
        "np.select([x < y, x < 2*y], [x, y], default=.3) + np.select([x > y], [y])",
        "np.max([x, y, .3]) - np.amin(np.array([x, y]), axis=0) + max([x, .5])",
        "(x <= y)*1 + (x > y)*y + (x > .3).astype(float)",
        "-(x - y).clip(min=0)**2",
        "math.exp(-math.sqrt(math.log(x)**2 + math.log(y, 2)**2)) * math.pi / np.e",
        "np.log1p(np.expm1(x)*np.sinh(y)) + np.log2(x) - np.log10(y)/np.cosh(x) + 1/2",
        "np.where(np.logical_and(np.less(x, y), np.not_equal(y, 1)), np.ones_like(x), np.full_like(x, .5))",
        "np.power(x, y) if 0.2 < x < y else np.square(np.subtract(x, y))  # a comment",
    ],
)
def test_python_is_read_as_it_runs(line):
    for x, y in product(AXIS, AXIS):
        ran = eval(line, {"np": np, "math": math, "x": np.float64(x), "y": np.float64(y)})
        assert float(Reference({"x": Fraction(x), "y": Fraction(y)}).value(parse(line))) == pytest.approx(float(ran))


@pytest.mark.parametrize(
    ("line", "plain"),
    [
        ("torch.clamp(x + y - 1, min=0.)", "Max(x + y - 1, 0)"),
        ("return (x + y).clamp(max=1)", "Min(x + y, 1)"),
        ("torch.max(torch.zeros_like(x), torch.nn.functional.relu(y))", "Max(0, Max(y, 0))"),
        ("torch.min(x, torch.tensor([1.]))", "Min(x, 1)"),
        ("tf.clip_by_value(x, y, 0.5)", "Max(Min(x, 1/2), y)"),
        ("lambda b, a: 1 - b + b*a**self.p", "1 - x + x*y**p"),
        ("luka = lambda a, b: max(a + b - 1, 0),", "Max(x + y - 1, 0)"),
        ("def implies(self, a: Tensor, b: Tensor) -> Tensor:\n    return (a <= b).float()", "1 if x <= y else 0"),
        ("z = np.minimum(x, y)", "Min(x, y)"),
        ("x <= y ? 1 : y/x", "1 if x <= y else y/x"),
        ("(a, b) -> a == 1 ? b : b == 1 ? a : 0;", "y if x == 1 else x if y == 1 else 0"),
        ("x < y ? x < 0.5 ? 0 : x : y", "(0 if x < 1/2 else x) if x < y else y"),
        ("x == 0 || !(y < 1) && x > y ? 1.0/2 : y", "1/2 if x == 0 or (not y < 1) and x > y else y"),
        ("(Double u, Double v) -> Math.max(u + v - 1.0d, 0d)", "Max(x + y - 1, 0)"),
        ("double t(double a, double b) { return std::min(a, fmax(b, 0.5f)); }", "Min(x, Max(y, 1/2))"),
        ("return Math.Pow(x, Math.PI); // why not", "x**pi"),
        ("(x + y - 1.0).max(0.0)", "Max(x + y - 1, 0)"),
        ("f <- function(a, b) ifelse(a <= b & b > 0, 1, pmin(a, b)^2)", "1 if x <= y and y > 0 else Min(x, y)**2"),
        ("x.*y./(2 - x.^2)", "x*y/(2 - x**2)"),
        ("T(u, v) = np.minimum(v, u)", "Min(y, x)"),
    ],
)
def test_other_code(line, plain):
    assert parse(line) is parse(plain)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("np.minimum(x^2, y)", "exclusive or"),
        ("x.^y.^2", "no single meaning"),
        ("np.minimum(x // 2, y)", "rounds a quotient down"),
        ("x // 2", "rounds a quotient down"),
        ("x % 2", "remainder"),
        ("np.where(x > 0 & y > 0, x, y)", "& binds more tightly"),
        ("np.where((x > 0) | y > 0, x, y)", "| binds more tightly"),
        ("np.where(~x > y, x, y)", "~ binds more tightly"),
        ("math.sqrt(x) if ~(x > y) else y", "flips the bits"),
        ("0 < x < y ? x : y", "compares a truth value"),
        ("(0 < x < 0.5).*y", "compares a truth value"),
        ("x < 1/2 ? x : y", "whole numbers"),
        ("max(0.0f, x + y - 1/2)", "whole numbers"),
        ("clamp(powf(x, 1/2), 0, y)", "whole numbers"),
        ("ifelse(x > y | x > 0.5 && y > 0, 1, 0)", "no single meaning"),
        ("Math.pow(x, -(1 + 2)/2)", "whole numbers"),
        ("(x > 0.5 ? 1 : 0)/2", "whole numbers"),
        ("x > 010 ? 1 : 0", "010 is no decimal"),
        ("x > y ? --x : y", "may change a variable"),
        ("np.max(x + y - 1, 0)", "np.maximum(a, b)"),
        ("np.min([x, y], axis=1)", "axis"),
        ("torch.max(x + y - 1, 0)", "axis"),
        ("(x + y - 1).max(-1)", "axis"),
        ("max(x, axis=0.) + np.pi", "axis"),
        ("np.minimum(x, y, x)", "np.minimum takes 2"),
        ("np.log(x, y)", "np.log takes 1"),
        ("np.divide(y, x, where=x > 0)", "where= of np.divide"),
        ("torch.clamp(x, 0, min=1)", "twice"),
        ("np.where(np.isclose(x, y), 1, 0)", "np.isclose isn't understood"),
        ("np.random.rand()", "np.random.rand isn't understood"),
        ("Op.min(x, y)", "Op.min isn't understood"),
        ("np.minimum(x[0], y)", "index"),
        ("np.minimum(x.T, y)", ".T isn't understood"),
        ("np.abs((x > y) + (y > 0))", "not a condition"),
        ("lambda x, y, p: x*y**p", "no parameter"),
        ("lambda a, b: self.a*b", "self.a is no argument"),
        ("s = x + y; return s/2", "one expression"),
        ("if (x < y) return 1; else return y;", "one expression"),
        ("x < y ? 0 : " * 1500 + "1", "levels deep"),
        ("x" + ".abs()" * 3000, "levels deep"),
        ("np.abs(" * 2000 + "x" + ")" * 2000, "levels deep"),
    ],
    ids=lambda value: value[:30],
)
def test_what_code_means_otherwise_is_refused_by_name(line, words):
    with pytest.raises(InputError) as caught:
        parse(line)
    assert words in str(caught.value)


def test_code_is_never_run(tmp_path):
    with pytest.raises(InputError, match="pathlib.Path"):
        parse(f"pathlib.Path('{(tmp_path / 'made').as_posix()}').touch()")
    assert not list(tmp_path.iterdir())


def test_code_calls_the_users_operators_before_any_librarys():
    assert str(parse_definition("clip(x^2, y)", ["clip"])) == "clip(x**2, y)"
    assert parse_statement("T(x, y) <= np.minimum(x, y)", ["T"]) is parse_statement("T(x, y) <= min(x, y)", ["T"])


def test_pasted_code_gets_a_verdict():
    assert opcheck.check("implication", "lambda a, b: torch.where(a <= b, 1., b/a)").verdict == "proved"
