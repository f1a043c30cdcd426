"""Formulas as they come out of papers and packages' manuals."""

import json
from fractions import Fraction

import pytest
from command import run
from reference import Reference

import opcheck
from opcheck.errors import InputError, OpcheckNotice
from opcheck.notation.read.parser import parse, parse_condition


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"\mathbf{C}_{\Theta}(v,u) = \mathbf{B}(v,u) = v u^2\mbox{,}", "x*y**2"),
        (r"$T=\max(0,x+y-1)$", "Max(0, x + y - 1)"),
        ("T_P = xy", "x*y"),
        ("b ⊗ a = ab²", "y*x**2"),
        (r"\deqn{C(u,v) = uv\mbox{,}}", "x*y"),
        (r"\val{\wedge}[G](a,b) & = a - b\\", "x - y"),
        (r"P(V \le v, U \le u) = u v^2", "x*y**2"),
        (r"C(v,u) = \Pr\{U \le u, V \le v\} = u v^2", "y*x**2"),
        (r"\mathbb{P}[U_1 \leq u_1; U_2 \leq u_2] = u_1 u_2^2", "x*y**2"),
        ("S_P(a,b)=a+b-ab.", "x + y - x*y"),
        ("I(a,b) = 2ab^2 + a(1-b)(1-a)", "2*x*y**2 + x*(1 - y)*(1 - x)"),
        (r"T(x,y) = x \wedge y = \min(y,x)", "Min(x, y)"),
        ("S(x,y) = x+y-xy = 1-(1-x)(1-y)", "x + y - x*y"),
        (r"T(x,y) &= \frac{xy}{p+x} \\ &= \frac{2xy}{2p+2x}", "x*y/(p + x)"),
        (r"I(x,y) = \max(1-x,y) = \begin{cases} y & x+y \ge 1 \\ 1-x & \text{else} \end{cases}", "Max(1 - x, y)"),
        (r"\max\left[0; x+y-1\right]", "Max(0, x + y - 1)"),
        ("max[0; x+y-1]", "Max(0, x + y - 1)"),
        ("x . y + x.(1 - y)", "x*y + x*(1 - y)"),
        (r"$x.y + 2 . x \,.\, \frac{1}{p}$.", "x*y + 2*x*(1/p)"),
        (r"\sec x + \operatorname{csc}(y) + \operatorname{tg} x", "1/cos(x) + 1/sin(y) + tan(x)"),
        (r"\frac{\sinh x}{2}", "(exp(x) - exp(-x))/2/2"),
        (r"xy. \qquad (3) \qquad \square", "x*y"),
        (r"\\begin{cases} 1 & x \\le y \\\\ y & \\text{else} \\end{cases}", "1 if x <= y else y"),
        (r"\\min\\{x, y\\}", "Min(x, y)"),
    ],
)
def test_it_is_read_as_it_was_meant(typed, plain):
    assert parse(typed) is parse(plain)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (r"T(x,y) = \min(x,y) = xy", "differ at x = 1/2, y = 1/2"),
        (r"T(x,y) = x \wedge y = xy", "differ at"),
        ("N(x) = 1 - x = 1 - x = 1 - x^2", "differ at x = 1/2:"),
        ("$I(x,y) = J(y,x) = 1-x+xy$", "first left side has the variables x, y"),
        ("$T^2 = xy$", "left side isn't understood"),
        ("$y = 1 - x$", "an equation"),
        ("yager = p", "an equation"),
        ("$T = T x y$", "an equation"),
        (r"P(U \le b, V \le a) = a b^2", "either variable may be the first"),
        (r"P(u \le U, v \le V) = uv", r"P(U \le u, V \le v)"),
        ("T(a,b) = 1/ab", "a/(b*c) or a/b*c"),
        ("T(a,b) = 2^ab", "a^(b*c) or a^b*c"),
        ("T(a,b) = √ab", "no single meaning"),
        (r"\max(0,5; x)", "decimal"),
        ("max(0,5; x)", "decimal"),
        ("$1 . 5 x$", "unexpected '.'"),
        ("$xy. p$", "unexpected '.'"),
        ("$xy.(3)$", "unexpected '.'"),
        (r"I(x,y) = \max\{z \in [0,1] : xz \le y\}", "over a set"),
        (r"\sup\{z \mid xz \le y\}", "closed form"),
        ("T(x,y) = 0,5*x*y", "decimal with a point"),
        (r"T : [0,1]^2 \to [0,1], T(x,y) = xy", "leave the domain out"),
        (r"T(x,y) \le xy", "equals sign"),
        (r"\neg x \vee y", "write 1 - x"),
        ("T(x,y) = xy/(p + x), p ≥ 0", "--where"),
        (r"x \square y", r"\square"),
        (r"\sec^{-1} x", "no single meaning"),
        (r"\min(x, \\frac{1}{2})", r"\frac has a backslash too many"),
        (r"x^p, p \in \mathbb{R}_+", "write an interval"),
    ],
)
def test_a_refusal_names_its_cause(typed, words):
    with pytest.raises(InputError) as caught:
        parse(typed)
    assert words in str(caught.value)


def test_right_sides_that_differ_on_a_line_alone_are_refuted():
    result = opcheck.check("tnorm", r"T(x,y) = xy = \begin{cases} 0 & x = 1/7 \\ xy & \text{else} \end{cases}")
    assert result.properties["T0"].verdict == "refuted" and "disagree" in result.properties["T0"].message


@pytest.mark.parametrize(("scripts", "members"), [("^+", [1]), ("^{-}", [-1]), ("_0^+", [0, 1])])
def test_half_of_the_reals_says_whether_it_has_zero(scripts, members):
    with pytest.warns(OpcheckNotice, match="with 0" if 0 in members else "without 0"):
        condition = parse_condition(rf"p \in \mathbb{{R}}{scripts}")
    assert [p for p in (-1, 0, 1) if Reference({"p": Fraction(p)}).truth(condition)] == members


def test_a_formula_may_start_with_a_minus_on_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, _ = run("check", "negation", "-x+1", "--json", "-o", "-n.json")
    assert status == 0 and json.loads(out)["verdict"] == "proved" and (tmp_path / "-n.json").exists()
    assert "-q" in run("check", "negation", "1-x", "-q")[2]


@pytest.mark.parametrize("claim", ["OP and EP => NP", "OP and EP", r"OP(I) \land EP \Rightarrow I(1, y) = y"])
def test_a_law_inside_a_statement_points_to_assume(claim):
    with pytest.raises(InputError, match="OP names a law.*--assume"):
        opcheck.prove(claim, let={"I": "goguen"})
