"""LaTeX as papers write it, against plain formulas that were worked out separately."""

from contextlib import suppress
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from reference import OutOfReach, Reference, Undefined
from term_strategies import seeded, terms

from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.names import KINDS
from opcheck.errors import InputError, OpcheckNotice
from opcheck.notation.read.parser import parse, parse_condition, parse_definition, parse_statement
from opcheck.notation.read.scope import Scope
from opcheck.notation.write.latex import to_latex
from opcheck.verifier.printer import show

AXIS = [Fraction(text) for text in ("0", "1/5", "1/2", "3/4", "1")]
PARAMETERS = {"p": 3, "q": Fraction(1, 3), "s": 5, "λ": -2, "α": Fraction(1, 4), "e": Fraction(1, 2), "p_1": 7}


def assert_same(one, other, parameters=PARAMETERS, axis=AXIS):
    for x, y in product(axis, repeat=2):
        reference, values = Reference({**parameters, "x": x, "y": y}), []
        for term in (one, other):
            try:
                values.append(reference.value(term))
            except Undefined:
                values.append(None)
        assert values.count(None) == 2 or (None not in values and not reference.compare(*values)), (x, y, one)


def cases(*rows):
    return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


ARITHMETIC = [
    (r"$\TLK(x,y) = \max \{x+y-1,0\}$.", "Max(x + y - 1, 0)"),
    (r"\begin{equation}\label{eq:I} I_{p}(x,y) = 1-x + xy ^p, \quad \text{for all } x,y \in [0,1]. \end{equation}",
     "1 - x + x*y**p"),
    (r"T_{\lambda}^{\bm{SS}}(x,y) = (\max\{(x^{p}+y^{p}-1),0\})^{\frac{1}{p}}.", "Max(x**p + y**p - 1, 0)**(1/p)"),
    (r"\log_s\left(1+\frac{(s^x-1)(s^y-1)}{s-1}\right)", "log(1 + (s**x - 1)*(s**y - 1)/(s - 1))/log(s)"),
    (r"\tfrac2\pi\arccos\bigl(x\cos\frac{\pi y}{2}\bigr)", "2/pi*acos(x*cos(pi*y/2))"),
    (r"\min\left(1,\sqrt[3]{x^3+y^3}\right)", "Min(1, (x**3 + y**3)**(1/3))"),
    (r"\[ C_\alpha(u,v) := uv + \alpha uv(1-u)(1-v), \qquad 0 \le u,v \le 1 \]", "x*y + α*x*y*(1 - x)*(1 - y)"),
    (r"$I(y,x) = 1-y+yx^2$", "1 - x + x*y**2"),
    ("$T(x_1, x_2) = x_1 x_2^2$", "x*y**2"),
    (r"a \otimes_p b = \frac{ab}{p+(1-p)(a+b-ab)}", "x*y/(p + (1 - p)*(x + y - x*y))"),
    (r"(u,v) \mapsto u^{1-q}v \wedge uv^{1-\alpha}", "Min(x**(1 - q)*y, x*y**(1 - α))"),
    (r"{\displaystyle \top _{\mathrm {Luk} }(a,b)=\max\{0,a+b-1\}}", "Max(0, x + y - 1)"),
    (r"C(u,v;p) = \exp\left\{-\left[(-\ln u)^p+(-\ln v)^p\right]^{1/p}\right\}",
     "exp(-((-log(x))**p + (-log(y))**p)**(1/p))"),
    (r"xy\exp(-q\ln x\ln y)", "x*y*exp(-q*log(x)*log(y))"),
    (r"\mathrm{e}^{-x} + \ln x/\ln y + \ln^2 x", "exp(-x) + log(x)/log(y) + log(x)**2"),
    (r"\sin\pi x \cdot \tan^{-1} y + \cot\frac{y}{2}", "sin(pi*x)*atan(y) + cos(y/2)/sin(y/2)"),
    (r"(x+y-1) \vee 0", "Max(x + y - 1, 0)"),
    (r"(x+y-1)^+ + [x-y]_{+}", "Max(x + y - 1, 0) + Max(x - y, 0)"),
    (r"\frac12(x+y-|x-y|) + 2\left|x - \lvert y-1 \rvert\right|", "Min(x, y) + 2*Abs(x - Abs(y - 1))"),
    ("$x|x-y| + |x||y-1|$", "x*Abs(x - y) + x*Abs(y - 1)"),
    (r"{xy \over 2 - x} + \sqrt x + x^py^2x", "x*y/(2 - x) + sqrt(x) + x**p*y**2*x"),
    (r"\operatorname{min}(x, y) + \text{max}\,\{x, y\} + \min{\{x, 0.5\}}", "x + y + Min(x, 1/2)"),
    ("1 - x % the antecedent \\foo\n + x\\,y", "1 - x + x*y"),
    (r"\begin{align*} I(x,y) &= 1 - x \\ &\quad + p_{1} x y \nonumber \end{align*}", "1 - x + p_1*x*y"),
    (r"$x·y² − λx$", "x*y**2 - λ*x"),
    (r"xy \quad x, y \in [0,1]", "x*y"),
    (r"\neg a := \frac{1}{\quad 1 + a}", "1/(1 + x)"),
    (r"T\left( {x,y} \right) \stackrel{def}{=} \frac{{xy}}{{2 - \max(x; y)}}", "x*y/(2 - Max(x, y))"),
    (r"\sqrt[3]{(x - y)^3} + \sqrt[3]{1 - x^3}", "x - y + (1 - x**3)**(1/3)"),
    (r"\operatorname{med}(x, e, y)", "x + y + e - Min(x, y, e) - Max(x, y, e)"),
    (r"\max\{0{,}5, x\} \ \ \ (3)", "Max(1/2, x)"),
    (r"$$T(x,y) = x + \quad (2), \qquad (2.1).$$", "x + 2"),
    (r"-x^2 + xy/2 \cdot 3", "-(x**2) + 3*x*y/2"),
    (r"\frac{y}{x}, \quad x \in (0, 1/2], y \in [0,1]", "Piecewise((y/x, (x > 0) & (x <= 1/2)))"),
]  # fmt: skip
CASES = [
    ("$\n\\IGG(x,y)\n=\n\\left \\{\\begin{array}{ll}\n1 & \\hbox{if } x \\leq y, \\\\[1em]\n"
     "\\frac{y}{x}& \\text{ if } x>y.\n\\end{array}\n\\right.\n$ \\vspace{1mm}", "1 if x <= y else y/x"),
    (cases(r"y & \text{otherwise,}", r"1 & \text{if $x=0$ or $y=1$}"), "1 if x == 0 or y == 1 else y"),
    (cases(r"0, & {\rm if}\ (x,y)\in[0,1[^2;", r"x \wedge y, & \mbox{elsewhere}."),
     "0 if x < 1 and y < 1 else Min(x, y)"),
    (cases(r"x \vee y & (x,y) \in \left]e,1\right]^{2}", r"0 & x, y < e", r"x & \text{else}"),
     "Max(x, y) if x > e and y > e else 0 if x < e and y < e else x"),
    (cases(r"1 & (x,y) \in ([0,e) \times (e,1]) \cup \{(1,0)\}", r"0 & \text{otherwise}"),
     "1 if (x < e and y > e) or (x == 1 and y == 0) else 0"),
    (cases(r"1 & (x,y) \in [0,1]^2 \setminus [0,e]^2", r"0 & \text{otherwise}"), "0 if x <= e and y <= e else 1"),
    (cases(r"0 & \{x,y\} = \{0,1\}", r"x & \text{otherwise}"), "0 if Abs(x - y) == 1 else x"),
    (cases(r"\frac{xy}{x+y-xy} & (x,y) \not= (0,0)", r"0 & x = y = 0"), "0 if x + y == 0 else x*y/(x + y - x*y)"),
    (cases(r"x \wedge y & x \vee y = 1", r"0 & x < 1 \wedge 1 > y"), "Min(x, y) if Max(x, y) == 1 else 0"),
    (cases(r"1 & x = 0 \lor y = 0", r"x & x > 0, y > 0"), "1 if x*y == 0 else x"),
    (r"\left\{ {\begin{array}{*{20}{c}} {1,} & {\text{if}} & {x \le y} \\ y & {x > y} \end{array}} \right.",
     "1 if x <= y else y"),
    (cases(r"y & \frac{y}{x} < 1", r"1 & x = 0", r"0 & \text{otherwise}"), "1 if x == 0 else y if y < x else 0"),
    (cases(r"1 & x \le y", r"0 & x \ge y"), "Piecewise((1, x < y), (0, x > y))"),
    (cases(r"1 & x = 0", r"0 & y = 0", r"y & \text{otherwise}"),
     "Piecewise((1, (x == 0) & (y > 0)), (0, (x > 0) & (y == 0)), (y, x > 0))"),
    (cases(r"1 & x \le y", r"\frac{y}{x} & x \ge y"), "Piecewise((1, x < y), (y/x, True))"),
    (cases(r"1 & x = 0", r"0 & \text{else if } y = 0", r"y & \text{otherwise}"), "1 if x == 0 else y"),
    (cases(r"0 & : p = \infty", r"y & x \not\le y", r"1 & (\text{otherwise})"), "1 if x <= y else y"),
    (cases(r"\max(x,y) & 0 \le x, y \le q", r"\min(x,y) & q \le x, y \le 1", r"q & \text{otherwise}"),
     "x + y + q - Min(x, y, q) - Max(x, y, q)"),
    (cases(r"1 & x = 0", r"& \text{or } y = 1 \text{ or}", "& x = y", r"y & \text{otherwise}"),
     "1 if x == 0 or x == y else y"),
    ("2*x*y if (x, y) in [0, 1/2]^2 else min(x, y)", "2*x*y if x <= 1/2 and y <= 1/2 else Min(x, y)"),
    ("I(b, a) = 1 if b ∉ ]a, 1] || ||a - 1| - 1| > 2 else a", "1 if x <= y else y"),
]  # fmt: skip


@pytest.mark.parametrize(("typed", "plain"), ARITHMETIC + CASES)
def test_a_formula_is_read_as_it_was_meant(typed, plain):
    term = parse(typed, Scope(PARAMETERS))
    assert_same(term, parse(plain))
    assert parse(show(term)) is term


@pytest.mark.parametrize(
    "rows",
    [
        (r"1 & x \le y", r"1-x+y & x \ge y"),
        (r"x & y = 1", r"y & x = 1", r"0 & \max(x, y) < 1"),
        (r"2xy & (x,y) \in [0,\frac12]^2", r"\max(x,y) & (x,y) \in [\frac12,1]^2", r"x & \text{otherwise}"),
        (r"0 & x + y \le 1", r"x & y > 1 - x"),
        (r"0 & x = 0 \text{ or } y = 0", r"1 & xy > 0"),
    ],
)
def test_cases_that_plainly_agree_are_a_plain_piecewise(rows):
    assert len(parse(cases(*rows)).pieces) == len(rows)


def test_a_range_after_the_formula_is_kept_and_e_is_eulers_number():
    scope = Scope()
    rows = cases(r"1 & \text{ if } x \leq e^{\frac{y^{\lambda}-1}{\lambda}},", r"y & \text{otherwise,}")
    term = parse(rf"$I^{{\bm{{SS}}}}_{{k_{{\lambda}}}}(x,y) = {rows}$\\ with $\lambda \in (-\infty,0)$.", scope)
    assert term is parse("1 if x <= exp((y**λ - 1)/λ) else y")
    assert scope.take_range() == (parse_condition("λ < 0"),)


def test_e_is_a_parameter_where_it_has_a_value_or_a_range():
    assert parse("e^{x}", Scope(["e"])) is parse("e**x")
    assert parse(r"xy/e, \quad e \in ]0,1[", Scope()) is parse("x*y/e")
    with pytest.warns(OpcheckNotice, match="Euler"):
        assert parse("$xy/e$") is parse("x*y/E")


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"\lambda \in (-\infty, 0)", "λ < 0"),
        ("p ∈ ]0, 1]", "0 < p <= 1"),
        ("p in [1, oo)", "p >= 1"),
        (r"0 < p < +\infty", "p > 0"),
        (r"p \in \mathbb{R}", "p < 0 or p >= 0"),
        (r"p \in ((1 - q)/2, 1)", "(1 - q)/2 < p < 1"),
        (r"p \in \mathbb{R} \setminus \{0\}", "p != 0"),
        ("p in {1, 2}", "p == 1 or p == 2"),
        (r"0 \le p, q < 1", "(0 <= p < 1) & (0 <= q < 1)"),
        (r"p \in ]0,\infty[ \setminus \{1\}", "p > 0 and p != 1"),
    ],
)
def test_ranges(typed, plain):
    assert parse_condition(typed) is parse_condition(plain)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("x <= y => T(x, z) <= T(y, z)", "Implies(x <= y, T(x, z) <= T(y, z))"),
        ("I(x, y) = 1 ⇔ x ≤ y", "Equivalent(I(x, y) == 1, x <= y)"),
        (r"$$I(x,y)=1 \Leftrightarrow x \leq y, \quad \text{for all } x,y \in [0,1]. \eqno {\bf (OP)}$$",
         "I(x, y) == 1 <=> x <= y"),
        (r"\forall x,y \in [0,1]: xT(x, y)^2 \le x \wedge y", "x*T(x, y)**2 <= Min(x, y)"),
        (r"x_1 \le x_2 \implies T_1(x_1, y) \le T_{1}(x_2, y)", "x <= x2 => T1(x, y) <= T1(x2, y)"),
        (r"I(1, y) = y, \qquad (\text{NP})", "I(1, y) == y"),
        (r"I(x, 0) = 0, \quad x \in (0, 1]", "x > 0 => I(x, 0) == 0"),
        (r"T(x, y) \le x \wedge y \text{ whenever } I(x, y) < 1", "I(x, y) < 1 => T(x, y) <= Min(x, y)"),
    ],
)  # fmt: skip
def test_statements(typed, plain):
    assert parse_statement(typed, ["T", "I", "T1"]) is parse_statement(plain, ["T", "I", "T1"])


def test_a_definition_calls_earlier_operators():
    typed = r"I_C(x,y) = " + cases(r"1 & x=0", r"\frac{C(x,y)}{x} & x>0")
    assert parse_definition(typed, ["C"]) is parse_definition("Piecewise((1, x == 0), (C(x, y)/x, x > 0))", ["C"])


@pytest.mark.parametrize(
    ("typed", "words", "at"),
    [
        ("$1-x+xy^23$", "^{23} or ^{2} 3", "23"),
        ("$y/2x$", r"\frac{a}{b c} or \frac{a}{b} c", "x$"),
        ("$x^1/2$", "no single meaning", "1/2"),
        ("$x^p^2$", "no single meaning", "^2"),
        ("1 - x²^p", "(a^2)^b or a^(2^b)", "^p"),
        ("x**p²", "(a^b)^2 or a^(b^2)", "²"),
        ("E^-x²", "no single meaning", "²"),
        ("x*yᵖ", "write ^p", "ᵖ"),
        (r"\ILK(x,y)", r"unknown macro \ILK", r"\ILK"),
        (r"\input{secrets}", r"unknown macro \input", r"\input"),
        (r"\frac{C(x,y)}{x}", "unknown function C", "C("),
        ("$1 - (t(x) + t(y))$", "unknown function t", "t(x"),
        (r"1 - x \vee y", r"(a - b) \vee c", r"\vee"),
        (r"x \wedge y \vee 0", "no single meaning", r"\vee"),
        (r"\ln xy", "no single meaning", "y"),
        (r"\ln x/2", "no single meaning", "/2"),
        (r"\ln(x)^2", "no single meaning", "^2"),
        (r"\sqrt(x)", "in braces", "(x"),
        ("{x + y}^2", "not in print", "{"),
        ("x{1 - y}", "not in print", "{"),
        (r"2\frac{1}{2}x", "no single meaning", r"\frac"),
        ("$1e-9 x$", "no single meaning", "e-9"),
        ("$x2$", "operator is missing", "2"),
        ("$|1-2|x-y|x|$", "paired in two ways", "|x|"),
        (r"xy \; x, y \in [0, 1]", "where does the formula end", ", y"),
        (r"\frac{x}{y", "never closed", "{y"),
        (r"\phi x + \varphi y", "would both be read as φ", r"\varphi"),
        ("C(u, v) = u*v*x", "the left side names u and v", "x"),
        ("T(x, x) = x", "distinct variables", "x, x"),
        (r"1 - T(x,y) = xy \cdot 2", "unknown function T", "T"),
        (cases(r"1 & 0 < x \wedge y < 1"), "no single meaning", r"\wedge"),
        (cases(r"1 & 0 < x, y < 1"), "no single meaning", ", y"),
        (cases(r"1 & x = 0, x = 1"), "A and B or A or B", ", x"),
        (cases(r"1 & x = 0 \text{ or } y = 0 \text{ and } p > 0"), "no single meaning", "or }"),
        (cases(r"1 & \text{unless } x = 0"), "unknown word unless", "unless"),
        (cases(r"1 & x = \infty"), "infinity", "= "),
        (cases(r"1 & x = 1 \ y < 1"), "start another comparison", "y <"),
        (cases(r"1 & x = 1 \text{ o } y < 1"), "start another comparison", "o }"),
        (r"xy \ (3)", "an equation's number", "(3"),
        ("g^{-1}(xy)", "an inverse function", "^"),
        ("x^{(2)}y", "an iterate", "^"),
        (r"x \cdot erf(1 - y)", "unknown word erf", "erf"),
        (r"1 - T_{\mathrm D}(x, y)", "unknown function T_D", "T_"),
        ("$C(u, v) = u cdot v$", "lost its backslash", "cdot"),
        ("iif(x <= y, 1, y)", "a if condition else b", "iif"),
        ("log_p(1 + x)", "log(..., p)", "log_p"),
        ("1 if x => y else 0", "did you mean >=", "=>"),
    ],
)
def test_what_has_no_single_meaning_is_refused_at_its_place(typed, words, at):
    with pytest.raises(InputError) as caught:
        parse(typed)
    problem = str(caught.value).splitlines()[0]
    assert words in problem and problem.endswith(f"(column {typed.index(at) + 1})")


@pytest.mark.parametrize(
    "typed",
    [
        "x < y => y < z => x < z",
        r"T(x,1) = x, \quad T(1,x) = x",
        r"T(x,1) = x \text{ for all } x \in [0,1] \text{ and } T(x,0) = 0",
        r"T(x,y) \le x \wedge y \le 1",
    ],
)
def test_a_statement_with_two_readings_is_refused(typed):
    with pytest.raises(InputError, match="no single meaning"):
        parse_statement(typed, ["T"])


@pytest.mark.parametrize("typed", [r"T(x,1) = x \ \ x \in [0,1]", r"T(x,y) \le T(x,z) \; y \le z", r"x \ast y \le x"])
def test_a_product_that_may_be_none_is_refused(typed):
    with pytest.raises(InputError, match=r"write \\cdot"):
        parse_statement(typed, ["T"])


def test_a_uninorms_e_is_not_taken_for_eulers_number():
    typed = cases(r"\max(x,y) & x, y \in [e, 1]", r"\min(x,y) & \text{otherwise}")
    with pytest.raises(InputError, match="give it a value or a range"):
        parse(typed)
    assert_same(parse(typed, Scope(["e"])), parse("Max(x, y) if Min(x, y) >= e else Min(x, y)"))


def test_an_error_names_its_line():
    with pytest.raises(InputError, match=r"\(line 2, column 3\)\n    \+ \\foo\n      \^"):
        parse("x\n+ \\foo\n+ y")


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("{" * 5000 + "x" + "}" * 5000, "levels deep"),
        (r"\sqrt" * 3000 + " x", "levels deep"),
        (r"\ln" * 3000 + " x", "levels deep"),
        ("9^{9^{9}}", "digits"),
        ("e^{e^{e^{e^9}}}", "digits"),
        (cases(*(f"{n} & x < {n}" for n in range(200))), "need an order"),
        ("$" + "x" * 20_000, "20,000"),
    ],
    ids=lambda text: text[:12],
)
def test_the_limits_apply(typed, words):
    with pytest.raises(InputError, match=words):
        parse(typed)


def test_each_catalogue_formula_reads_back_from_its_typeset_form():
    for operator in (operator for kind in KINDS for operator in Catalogue().of_kind(kind)):
        scope = Scope(operator.parameters)
        read = parse(f"${to_latex(parse(operator.formula))}$", scope)
        typical = {name: Reference().value(value) for name, value in operator.typical.items()}
        assert_same(read, parse(operator.formula), typical, AXIS[::2] + AXIS[1:2])


@seeded(80)
@given(terms())
def test_any_typeset_formula_reads_back(term):
    try:
        assert_same(parse(f"${to_latex(term)}$"), term, axis=AXIS[::2])
    except OutOfReach:
        assume(False)


PIECES = r"""x y p e 1 0 23 .5 + - / ^ _ { } ( ) [ ] | , . = < \le \ne \in \frac \sqrt \ln \min \sin \{ \} \wedge \vee &
\\ $ \left \right \begin{cases} \end{cases} \text{ if or otherwise \infty \quad \cup \times \Rightarrow T \not"""


@seeded(300)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=12), st.sampled_from([parse_statement, parse_definition]))
@pytest.mark.filterwarnings("ignore::opcheck.errors.OpcheckNotice")
def test_any_text_is_refused_or_read_to_a_term_that_prints(pieces, read):
    with suppress(InputError):
        term = read(" ".join(pieces), ["T"])
        assert read(show(term), ["T"]) is term
