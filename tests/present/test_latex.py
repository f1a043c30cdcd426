import pytest
from matplotlib.mathtext import MathTextParser

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.notation.write.boxes import contains, notation, width
from opcheck.notation.write.equations import Abbreviator
from opcheck.notation.write.latex import to_latex
from opcheck.present.plots.heading import mathtext
from opcheck.symbolic.floats import evaluate
from opcheck.verifier.term import replace


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        ("x*y**p", "xy^{p}"),
        ("1 - (x - y)", "1 - (x - y)"),
        ("x*(-y)", "x(-y)"),
        ("(-x)**2", "(-x)^{2}"),
        ("-x**2", "-x^{2}"),
        ("(x**p)**q", "(x^{p})^{q}"),
        ("x**(1/100)", "x^{1/100}"),
        ("x**(1/(2*p))", "x^{1/(2p)}"),
        ("(1/2)**x", r"\left(\frac{1}{2}\right)^{x}"),
        ("2*3*x", r"2 \cdot 3x"),
        ("2*(1/3)", r"2 \cdot \frac{1}{3}"),
        ("log(x)**2", r"(\ln(x))^{2}"),
        ("exp(x)**2", r"(\mathrm{e}^{x})^{2}"),
        ("Abs(x - sqrt(y))", r"\left|x - \sqrt{y}\right|"),
        ("lambda*x + alpha_1", r"\lambda x + \alpha_{1}"),
        ("rate*x", r"\mathit{rate} \cdot x"),
        ("_a_b_", r"\mathit{\_a\_b\_}"),
        ("é + ж", r"\acute{e} + \mathrm{[U0436]}"),
        ("1e-30", r"\frac{1}{10^{30}}"),
        ("1 if x <= y else y", r"\begin{cases} 1 & \text{if }x \leq y \\ y & \text{otherwise} \end{cases}"),
    ],
)
def test_formula(formula, latex):
    assert to_latex(parse(formula)) == latex


@pytest.mark.parametrize(
    ("condition", "latex"),
    [
        ("(p > 0) & (p <= 1)", r"0 < p \leq 1"),
        ("p >= 1", r"p \geq 1"),
        ("p != 2 and (p < 0 or q < 0)", r"p \neq 2\text{ and }(p < 0\text{ or }q < 0)"),
    ],
)
def test_condition(condition, latex):
    assert to_latex(parse_condition(condition)) == latex


@pytest.mark.parametrize(
    "formula",
    [
        " + ".join(f"{k}*x**{k}*y" for k in range(2, 60)),
        "Min(" + ", ".join(f"x + {k}*u - sin(y)" for k in range(2, 30)) + ")",
        "Piecewise(" + ", ".join(f"({k}*y, x < {k}/50)" for k in range(2, 40)) + ", (1, True))",
        "1 - x*Piecewise((Piecewise((x, y < 1), (0, True)), " + " & ".join(f"(x > {k}*y)" for k in range(20)) + "))",
    ],
)
def test_abbreviated_lines_fit_and_mean_the_same(formula):
    term = parse(formula)
    abbreviator = Abbreviator(40, term.variables)
    lines = abbreviator.lines(term)
    assert len(lines) > 1 and max(map(width, lines)) < 48
    meanings = {}
    for part, name in abbreviator.names.items():
        assert name.name not in term.variables
        assert not any(contains(notation(argument), "cases") for argument in part.args)
        meanings[name] = replace(part, meanings)
    restored = replace(abbreviator.fit(term), meanings)
    for x, y in ((0.013, 0.0005), (0.5, 0.25), (0.99, 0.01)):
        point = {"x": x, "y": y, "u": 0.3}
        assert evaluate(restored, point) == pytest.approx(evaluate(term, point), nan_ok=True)


def test_matplotlib_reads_every_construct():
    formula = "Abs(x/y) + asin(x)*acos(y)*atan(x)*tanh(y)*tan(x)*Max(pi, E, exp(x*y + x/2)) + é*_a_*ж*Ω + sqrt(1e-9)"
    for term in (parse(formula), parse_condition("not (x < 1 and y != 0) or x >= 1/2")):
        assert MathTextParser("path").parse(mathtext(notation(term))).width > 100
