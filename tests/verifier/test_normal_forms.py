"""Normal forms and signs against independent evaluation, in the case that a given point falls into."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import OutOfReach, Reference, Undefined, inexact
from term_strategies import conditions, coordinates, seeded, terms

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.verifier.algebra import summands, total
from opcheck.verifier.case import Case
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import Stuck
from opcheck.verifier.term import FALSE, TRUE, ZERO, X, Y, eq, le, lt, make, ne, negate

signed = st.builds(lambda size, scale: size * scale, coordinates, st.sampled_from([1, 1, -1, 3, -3]))
points = st.fixed_dictionaries({"x": signed, "y": signed})
GRID = [{"x": x, "y": y} for x, y in itertools.product(map(Fraction, ("-2", "-1/2", "0", "1/3", "1", "2")), repeat=2)]
REWRITTEN = [
    *("x/x", "x*y/(x - y)", "(x**2 - y**2)/(x + y)", "x**0", "x**(-2)", "x**7", "x**(-8)", "(x*y)**5", "0**y", "x**y"),
    *("sqrt(x**2)", "sqrt(x)**2", "sqrt(x*y)", "(x**(1/3) + y)**3 - x", "(sqrt(x) + 1)*(sqrt(x) - 1) + y"),
    *("1/sqrt(x)**3", "x**(7/2)*x**(1/100)", "(x**y)**(1/y)", "2**(x + 5/2)*6**y", "(sqrt(1 - x) + sqrt(2))**3 + y"),
    *("log(x*y)", "log(x**2)", "log(-12*x/y)", "exp(log(x))", "log(exp(x)*y)", "log(2018*1013)", "tanh(x - y)"),
    *("exp((3*x**2 + y)/(2*x + 3))", "exp((x + 5*y)/(log(2) + pi))", "exp(-7*x/3 + (1 + pi)*y)", "exp(log(x)/y)"),
    *("Abs(x*y)", "Abs(-x**2)", "Min(x, y, 1/2)", "Max(x, y, 0)", "Max(x**2, 0)", "Min(-y**2, 0)"),
    *("Piecewise((1, x < 0), (2, x <= y))", "Piecewise((1, 1/x > 0 or y > 0), (2, True))", "1 if not x < y else 2"),
    *(f"{f}({k}*pi/12{rest})" for f in ("sin", "cos") for k in range(-7, 25, 5) for rest in ("", " + x", " - y")),
    *(f"{f}({k}*pi/12)" for f in ("sin", "cos", "tan") for k in (0, 2, 4, 6, 9, 12, 16)),
    *(f"{f}({k}*{g}(x))" for f in ("sin", "cos", "tan") for g in ("asin", "acos", "atan") for k in (1, -1, 2)),
    *(f"{f}({v})" for f in ("asin", "acos", "atan") for v in ("0", "-1", "1/2", "sqrt(3)/2", "sqrt(3)", "-x", "2")),
    *("x**2 + 1e30*x + 3*x + 3e30", "1e24*x**2 - 9*y**2", "x**2/1e12 - 4*x*y/1e12 + x - 4*y"),
    *("-(x - y)**2", "-(x - y)**3/(x - 3)**2", "exp(log(x)**2)", "exp(y/log(x))"),
    *("cos(x)**3 + sin(x)", "1/cos(x)**2 + y", "(cos(x) + y)**3 + 1", "tan(pi*x/2)", "sin(asin(x) + pi/5)"),
]


def obstacle(case, condition):
    """A comparison that has a normal form and stands in the way of deciding the condition."""
    condition = case.residue(condition)
    if condition.op not in SIGNS:
        return next(filter(None, (obstacle(case, part) for part in condition.args)), None)
    try:
        case.difference(condition)
    except Stuck as stuck:
        return obstacle(case, stuck.condition)
    return condition


def normal_form(term, at, degree):
    """The case and the form, with each side condition decided as it is at the point; or None."""
    case = Case((), degree)
    for _ in range(30):
        assert not case.absurd
        try:
            return case, case.form(term)
        except Stuck as stuck:
            if (comparison := obstacle(case, stuck.condition)) is None:
                return None
        for factor, _ in case.difference(comparison).powers:
            side = case.term(factor.product)
            compare = {-1: lt(side, 0), 0: eq(side, 0), 1: lt(0, side)}
            case = case.assuming(compare[at.compare(at.value(side), Fraction(0))])
    return None


def has_right_form(term, point, degree):
    """Whether there is a form. If so, the term has a value, and the form has that value and admits its sign."""
    at = Reference(point)
    if (found := normal_form(term, at, degree)) is None:
        return False
    case, form = found
    expected = at.value(term)
    for parts in ([form], summands(form)):
        value = at.value(make("add", *map(case.term, parts)))
        assert abs(inexact(value) - inexact(expected)) <= 1e-100 * (1 + abs(inexact(expected))), point
    assert at.compare(expected, Fraction(0)) in case.signs(form), point
    return True


@pytest.mark.parametrize("text", REWRITTEN)
def test_each_rewriting_keeps_the_value_and_the_holes(text):
    term = parse(text)
    grid = {tuple(point[name] for name in sorted(term.variables)): point for point in GRID}.values()
    formed = [has_right_form(term, point, 3) for point in grid]
    if not any(formed):
        with pytest.raises(Undefined):
            Reference({"x": "1/3", "y": 1}).value(term)


@seeded(400)
@given(terms(), points, st.sampled_from([1, 3, 12]))
def test_random_terms_keep_their_values(term, point, degree):
    try:
        has_right_form(term, point, degree)
    except OutOfReach:
        return


@seeded(150)
@given(st.lists(conditions(), min_size=2, max_size=4), points)
def test_nothing_false_follows_from_true_conditions(drawn, point):
    at = Reference(point)
    try:
        *known, last = (condition if at.truth(condition) else negate(condition) for condition in drawn)
    except (Undefined, OutOfReach):
        return
    case = Case(known, 3)
    assert not case.absurd and case.residue(last) is not FALSE and not case.entails(negate(last))


@pytest.mark.parametrize("text", ["x*y", "-x*y**2", "x + y", "x**2 + y", "x*y + 1", "x - y", "x**2 + y**2", "x/y"])
def test_signs_are_never_narrower_than_the_points_show(text):
    term, relations = parse(text), [lt, le, eq, ne, lambda a, b: lt(b, a), lambda a, b: le(b, a)]
    for (first, second), other in itertools.product(itertools.product(relations, repeat=2), (Y, term)):
        case = Case([first(X, ZERO), second(other, ZERO)], 3)
        for at in (Reference({"x": x, "y": y}) for x in (-2, 0, 1) for y in (-1, 0, 2) if y or term.op != "div"):
            if all(map(at.truth, case.hypotheses)):
                assert not case.absurd
                for true in filter(at.truth, (relation(side, ZERO) for relation in relations for side in (term, Y))):
                    assert case.residue(true) is not FALSE and case.residue(negate(true)) is not TRUE


@pytest.mark.parametrize(("text", "signs"), [("pi - 3", {1}), ("3 - pi", {-1}), ("sin(2) - 2*sin(1)*cos(1)", {0})])
def test_the_sign_of_a_constant(text, signs):
    case = Case((), 3)
    found = case.signs(case.form(parse(text)))
    assert found >= signs if 0 in signs else found == signs


def test_what_one_case_learns_stays_out_of_its_parent_and_its_sibling():
    parent, size = Case([ne(X, 0)], 3), parse("Abs(x)")
    positive, negative = parent.assuming(lt(0, X)), parent.assuming(lt(X, 0))
    assert not total((positive.form(size), negative.form(size)))
    assert parent.assuming(lt(0, Y)).residue(lt(0, X)) is lt(0, X)
    with pytest.raises(Stuck):
        parent.form(size)


def test_constant_logarithms_leave_an_exponent_whatever_else_is_in_it():
    case = Case(map(parse_condition, ["p > 0", "x > 0"]), 3)
    assert case.entails(parse_condition("((3/4)**p*x)**(1/p) == 3/4*x**(1/p)"))
