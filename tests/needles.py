"""Faults that a grid passes over: (name, property, formulas by kind, range)."""

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.verifier.problems import Problem

LUKASIEWICZ, GODEL, GOGUEN = "Max(x + y - 1, 0)", "1 if x <= y else y", "1 if x <= y else y/x"
FRANK = "log(1 + (p**x - 1)*(p**y - 1)/(p - 1))/log(p)"
K_FRANK = "1 if x <= (p**y - 1)/(p - 1) else log(1 + (p**y - 1)/x)/log(p)"


def problem(*where, **formulas):
    return Problem({kind: parse(text) for kind, text in formulas.items()}, tuple(map(parse_condition, where)))


def _pair(name, claim, tnorm, implication, *where):
    return name, claim, {"tnorm": tnorm, "implication": implication}, where


def _one(name, claim, formula, *where):
    kind = {"T": "tnorm", "S": "tconorm", "N": "negation", "C": "copula"}.get(claim[0], "implication")
    return name, claim, {kind if claim[1].isdigit() else "implication": formula}, where


def _power(name, exponent, *where):
    return _pair(name, "TC", LUKASIEWICZ, f"1 - x + x*y**({exponent})", *where)


def _raised(name, guard, claim="TC"):
    """Goedel's implication, wrong where the guard holds."""
    return _pair(name, claim, "Min(x, y)", f"Piecewise((1, x <= y), (sqrt(y), {guard}), (y, True))")


def _hole(name, denominator):
    return _one(name, "T0", f"x*y*({denominator})/({denominator})")


def _bump(name, claim, bump):
    return _pair(name, claim, "x*y", f"1 if x <= y else Min(1, y/x*(1 + {bump}))")


NEEDLES = [
    _raised("one point", "x == 17/23 and y == 5/19"),
    _raised("one point, hidden in sums", "23*x + 19*y == 22 and 46*x - 19*y == 29"),
    _raised("one irrational point", "x == sqrt(2)/2 and y == 1/E"),
    _raised("one point, for monotonicity", "x == 17/23 and y == 5/19", "MTC"),
    _raised("one point, for the second argument", "x == 0.8123 and y == 0.4177", "I2"),
    _raised("a small disc", "(x - 0.83)**2 + (y - 0.29)**2 < 1e-22"),
    _raised("a small disc, multiplied out", "x**2 - 1.66*x + y**2 - 0.58*y + 0.773 < 1e-22"),
    _raised("a small tilted ellipse", "(x + y - 1.13)**2 + 5*(x - 2*y - 0.171)**2 < 1e-24"),
    _raised("a strip", "0.371 < y < 0.371 + 1e-9"),
    _raised("a strip by Abs", "Abs(y - 1/pi) < 1e-12"),
    _raised("a strip by a polynomial", "y**2 - y*(6/11 + 1e-9) + 3/11*(3/11 + 1e-9) < 0"),
    _raised("a strip in the logarithm", "-1.3 < log(y) < -1.3 + 1e-9"),
    _raised("a strip of a transcendental equation", "1/2 < y*exp(y) < 1/2 + 1e-15"),
    _raised("a strip along a curve", "x**3/2 < y < x**3/2 + 1e-12"),
    _raised("a strip along a transcendental curve", "Abs(x**y + x*sin(y) - 1.1) < 1e-11"),
    _raised("a strip beside the diagonal", "1e-20 < x - y < 2e-20"),
    _raised("a short piece of a strip", "Abs(x + y - 1.01) < 1e-10 and Abs(x*y - 0.2) < 1e-10"),
    _raised("only below 1e-30", "0 < y < 1e-30"),
    _raised("only below exp(-250)", "y > 0 and log(y) < -250"),
    _raised("only in the far corner", "1 - y < 1e-40"),
    _raised("only in the near corner", "x < 1e-25 and y < x**3"),
    _raised("only where a wave peaks", "sin(7*y) > 1 - 1e-20"),
    _power("an exponent a hair below 1", "1 - 1e-18"),
    _power("an exponent 1e-60 below 1", "1 - 1e-60"),
    _power("a closed end a hair too far", "p", "p >= 1 - 1e-18"),
    _power("an open end a hair too far", "p", "p > 1 - 1e-18"),
    _power("a tiny range", "p", "1 - 2e-25 < p < 1 - 1e-25"),
    _power("a range with a transcendental end", "p*log(2)", "p > 1.442695040888963407"),
    _power("a single bad value", "1/2 if p == 37/7 else p", "p >= 1"),
    _power("a bad strip of values", "1 + (p - 7.3)**2 - 1e-20", "p > 0"),
    _power("only a huge parameter", "2 - p/1e30", "0 < p < 1.5e30"),
    _power("only a huge parameter, unbounded", "2/(1 + log(1 + p)/100)", "p > 0"),
    _power("two parameters", "p*q", "p >= 2", "q >= 1/2 - 1e-15"),
    _power("tied parameters", "p/q - 1e-15", "p == q", "7.1 < q < 7.2"),
    _pair("Frank a hair below 1", "TC", FRANK, K_FRANK, "p > 1 - 1e-12", "p != 1"),
    _pair("Frank a hair below 1, monotonicity", "MTC", FRANK, K_FRANK, "p > 1 - 1e-12", "p != 1"),
    _pair("smooth, only below 1e-30", "TC", LUKASIEWICZ, "1 - x + x*Max(y**2, 1e-3*y**0.9)"),
    _pair("smooth, below 1e-43 with no switch", "TC", LUKASIEWICZ, "1 - x + x*y**0.99*(1/E + y/2)"),
    _pair("a slow logarithm", "TC", LUKASIEWICZ, "1 - x + x*(0 if y == 0 else y*(1/2 - log(y)/400))"),
    _bump("a narrow bump", "TC", "exp(-1e14*((x - 0.73)**2 + (y - 0.31)**2)) - 1e-3"),
    _bump("a narrow low bump", "MTC", "1e-9*exp(-1e20*(x - 0.7311)**2)"),
    _bump("a rational bump", "TC", "1/(1 + 1e18*(x*y - 0.2137)**2) - 1/2"),
    _bump("a peak that barely passes", "TC", "1e-9 - (x - 0.6 - y/7)**2 - (exp(y) - 1.3)**2"),
    _bump("a smooth peak with no switch", "TC", "x*exp(-x/0.7)*y*exp(-y/0.3) - 0.21/E**2 + 1e-20"),
    _bump("a steep step", "MTC", "-1e-6*tanh(1e12*(x - 0.6543)) - y*(1 - x)"),
    _hole("a hole at a point", "(13*x - 5)**2 + (17*y - 2)**2"),
    _hole("a hole at a point, tilted", "(13*x - 7*y - 5)**2 + (x + 17*y - 2)**2"),
    _hole("a hole at a point, multiplied out", "170*x**2 - 148*x*y + 338*y**2 - 134*x + 2*y + 29"),
    _hole("a hole at a point, with exp", "exp((x - 5/13)**2) - cos(y - 3/17)"),
    _hole("a hole on a line", "101*x + 37*y - 53.07"),
    _hole("a hole on a line, touched", "10201*x**2 - 7474*x + 1369"),
    _hole("a hole on a circle", "x**2 + y**2 - 130/169"),
    _hole("a hole on a curve", "y - x**3/3 - 0.1234"),
    _hole("a hole on a transcendental curve", "y - exp(-x)/2.3"),
    _one("a hole at one parameter", "T0", "x*y*(7*p - 22)/(7*p - 22)", "p > 0"),
    _one("a root of a barely negative number", "T0", "x*y + 0*sqrt((x - y - 0.123)**2 - 1e-30)"),
    _one("a hair above 1", "I0", "Min(1 + 1e-40, 1 - x + y)"),
    _one("barely asymmetric", "T1", "x*y*(1 + 1e-30*x*(1 - x)*(1 - y))"),
    _one("barely not associative", "T2", "x*y*(1 + 1e-20*(1 - x)*(1 - y))"),
    _one("not associative in a tiny box", "T2", "x*y/2 if 0.3 < Min(x, y) and Max(x, y) < 0.3 + 1e-9 else x*y"),
    _one("an ordinal sum with a tiny wrong summand", "T2",
         "0.37 + (x + y - 0.74)/4 if 0.37 <= Min(x, y) and Max(x, y) <= 0.37 + 1e-9 else Min(x, y)"),
    _one("neutral except at a point", "T4", "0 if x == 0.31337 else x*y"),
    _one("a tiny drop", "T3", "x*y - (1e-25 if x > 0.4567 and y > 0.1 else 0)"),
    _one("barely not contrapositive", "CP", "Min(1, 1 - x + y**(1 + 1e-20))"),
    _one("one beyond the diagonal", "OP", "Min(1, 1 - x + y + 1e-30)"),
    _one("a negation with a kink", "N1", "1 - x + Max(0, 2e-11 - 2*Abs(x - 0.777))"),
    _one("FGM a hair past its limit", "C2", "x*y*(1 + p*(1 - x)*(1 - y))", "0 <= p <= 1 + 1e-12"),
    _one("FGM a hair past its limit, as an implication", "I2",
         "1 if x == 0 else y + p*y*(1 - x)*(1 - y)", "0 <= p <= 1 + 1e-12"),
    _one("a t-conorm barely not associative", "S2", "Min(1, x + y + 1e-22*x*x*y*y)"),
]  # fmt: skip
