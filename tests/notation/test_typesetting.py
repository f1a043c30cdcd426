import pytest

from opcheck.notation.read.parser import parse_statement
from opcheck.notation.write.boxes import notation
from opcheck.notation.write.latex import to_latex
from opcheck.notation.write.mathml import to_mathml


@pytest.mark.parametrize(
    ("statement", "latex"),
    [
        ("T(x, I2(x, y))**2 <= y", r"T(x, I_{2}(x, y))^{2} \leq y"),
        ("Equivalent(I2(x, y) == 1, x <= y)", r"I_{2}(x, y) = 1 \Leftrightarrow x \leq y"),
        (
            "Implies(Implies(x < y, y < z), x < z or x < y)",
            r"(x < y \Rightarrow y < z) \Rightarrow x < z\text{ or }x < y",
        ),
    ],
)
def test_a_statement_is_typeset_with_its_calls_and_arrows(statement, latex):
    assert to_latex(parse_statement(statement, ["T", "I2"])) == latex


def test_a_statement_in_mathml():
    markup = to_mathml(notation(parse_statement("Implies(x < y, N(y) < 1)", ["N"])))
    assert '<mo form="infix">⇒</mo>' in markup and "<mi>N</mi>" in markup
