"""Try 40 hard true claims, each with the default time limit.

    python benchmarks/hard_claims.py [--only REGEX] [--timeout SECONDS]

The list is model-written: classical families, numbered as in Nelsen's table of Archimedean copulas or named as Joe
names them, and mixed pairs.
"""

import argparse
import re
import time
from collections import Counter

import opcheck

RECTANGLE = "Implies(x <= x2 & y <= y2, T(x2, y2) - T(x, y2) - T(x2, y) + T(x, y) >= 0)"
LIPSCHITZ = "Abs(T(x, y) - T(x2, y)) <= Abs(x - x2)"
BELOW = "T(x, y) <= T2(x, y)"
DOMINATES = "T(T2(x, y), T2(x2, y2)) >= T2(T(x, x2), T(y, y2))"
MTC = "Implies(x <= x2, T(x, I(x, y)) <= T(x2, I(x2, y)))"


def grounded(formula):
    return f"0 if x == 0 or y == 0 else {formula}"


def framed(formula):
    return f"x*y if x == 0 or y == 0 or x == 1 or y == 1 else {formula}"


def at_q(formula):
    return re.sub(r"\bp\b", "q", formula)


def both(part):
    return f"{part.replace('#', 'x')} + {part.replace('#', 'y')}"


JOE = "1 - ((1 - x)**p + (1 - y)**p - (1 - x)**p*(1 - y)**p)**(1/p)"
GALAMBOS = framed(f"x*y*exp(({both('(-log(#))**(-p)')})**(-1/p))")
NELSEN_13 = grounded(f"exp(1 - ({both('(1 - log(#))**p')} - 1)**(1/p))")
NELSEN_14 = grounded(f"(1 + ({both('(#**(-1/p) - 1)**p')})**(1/p))**(-p)")
NELSEN_15 = f"Max(1 - ({both('(1 - #**(1/p))**p')})**(1/p), 0)**p"
NELSEN_19 = grounded("p/log(exp(p/x) + exp(p/y) - exp(p))")
NELSEN_20 = grounded(f"log({both('exp(#**(-p))')} - E)**(-1/p)")
COPULAS = {
    "Nelsen 8": ("Max((p**2*x*y - (1 - x)*(1 - y))/(p**2 - (p - 1)**2*(1 - x)*(1 - y)), 0)", "p >= 1"),
    "Nelsen 14": (NELSEN_14, "p >= 1"),
    "Nelsen 18": (framed(f"Max(1 + p/log({both('exp(p/(# - 1))')}), 0)"), "p >= 2"),
    "Nelsen 20": (NELSEN_20, "p > 0"),
    "Nelsen 21": (f"1 - (1 - Max({both('(1 - (1 - #)**p)**(1/p)')} - 1, 0)**p)**(1/p)", "p >= 1"),
    "Nelsen 22": (f"(1 - sin(Min({both('asin(1 - #**p)')}, pi/2)))**(1/p)", "0 < p <= 1"),
    "BB2": (grounded(f"(1 + log({both('exp(q*(#**(-p) - 1))')} - 1)/q)**(-1/p)"), "p > 0", "q > 0"),
    "BB3": (grounded(f"exp(-(log({both('exp(q*(-log(#))**p)')} - 1)/q)**(1/p))"), "p >= 1", "q > 0"),
    "BB4": (framed(f"({both('#**(-p)')} - 1 - ({both('(#**(-p) - 1)**(-q)')})**(-1/q))**(-1/p)"), "p > 0", "q > 0"),
    "BB6": (grounded(f"1 - (1 - exp(-({both('(-log(1 - (1 - #)**p))**q')})**(1/q)))**(1/p)"), "p >= 1", "q >= 1"),
    "BB7": (grounded(f"1 - (1 - ({both('(1 - (1 - #)**p)**(-q)')} - 1)**(-1/q))**(1/p)"), "p >= 1", "q > 0"),
    "BB8": ("(1 - (1 - (1 - (1 - q*x)**p)*(1 - (1 - q*y)**p)/(1 - (1 - q)**p))**(1/p))/q", "p >= 1", "0 < q < 1"),
    "BB9": (grounded(f"exp(q - ({both('(q - log(#))**p')} - q**p)**(1/p))"), "p >= 1", "q > 0"),
    "asymmetric logistic": (
        grounded("x**(1 - a)*y**(1 - b)*exp(-((-a*log(x))**p + (-b*log(y))**p)**(1/p))"),
        *("p >= 1", "0 < a < 1", "0 < b < 1"),
    ),
    "asymmetric Galambos": (framed("x*y*exp(((-a*log(x))**(-p) + (-log(y))**(-p))**(-1/p))"), "p > 0", "0 < a < 1"),
    "BB5 at 2": (framed(f"exp(-sqrt({both('log(#)**2')} - ({both('(-log(#))**(-2*p)')})**(-1/p)))"), "p > 0"),
    "Tawn's mixed model": (framed("x*y*exp(-p*log(x)*log(y)/(log(x) + log(y)))"), "0 <= p <= 1"),
    "Raftery": (
        grounded("Min(x, y) + (1 - p)/(1 + p)*(x*y)**(1/(1 - p))*(1 - Max(x, y)**(-(1 + p)/(1 - p)))"),
        "0 < p < 1",
    ),
    "Celebioglu-Cuadras": ("x*y*exp(p*(1 - x)*(1 - y))", "-1 <= p <= 1"),
}
CLAIMS = {
    **{f"copula: {name}": (RECTANGLE, {"T": formula}, where) for name, (formula, *where) in COPULAS.items()},
    "Lipschitz: Dombi": (LIPSCHITZ, {"T": "dombi:p"}, ["p >= 1"]),
    "Lipschitz: Joe": (LIPSCHITZ, {"T": JOE}, ["p >= 1"]),
    "Lipschitz: Galambos": (LIPSCHITZ, {"T": GALAMBOS}, ["p > 0"]),
    "order: Aczél-Alsina below Dombi": (BELOW, {"T": "aczel_alsina:p", "T2": "dombi:p"}, ["p > 0"]),
    "order: Joe below Gumbel": (BELOW, {"T": JOE, "T2": "aczel_alsina:p"}, ["p >= 1"]),
    "order: Nelsen 13 rises": (BELOW, {"T": NELSEN_13, "T2": at_q(NELSEN_13)}, ["0 < p <= q"]),
    "order: Joe rises": (BELOW, {"T": JOE, "T2": at_q(JOE)}, ["1 <= p <= q"]),
    "order: Nelsen 14 rises": (BELOW, {"T": NELSEN_14, "T2": at_q(NELSEN_14)}, ["1 <= p <= q"]),
    "order: Nelsen 20 rises": (BELOW, {"T": NELSEN_20, "T2": at_q(NELSEN_20)}, ["0 < p <= q"]),
    "order: Nelsen 19 rises": (BELOW, {"T": NELSEN_19, "T2": at_q(NELSEN_19)}, ["0 < p <= q"]),
    "order: Galambos rises": (BELOW, {"T": GALAMBOS, "T2": at_q(GALAMBOS)}, ["0 < p <= q"]),
    "dominance: Aczél-Alsina over the product": (DOMINATES, {"T": "aczel_alsina:p", "T2": "product"}, ["p >= 1"]),
    "dominance: nilpotent Schweizer-Sklar": (
        DOMINATES,
        {"T": "schweizer_sklar_nilpotent:p", "T2": "schweizer_sklar_nilpotent:q"},
        ["0 < p <= q"],
    ),
    "dominance: Hamacher's product over its family": (
        DOMINATES,
        {"T": "hamacher_product", "T2": "hamacher:p"},
        ["p > 0"],
    ),
    "dominance: Nelsen 15": (DOMINATES, {"T": NELSEN_15, "T2": at_q(NELSEN_15)}, ["1 <= q <= p"]),
    "dominance: the product over Łukasiewicz's powers": (
        DOMINATES,
        {"T": "product", "T2": "schweizer_sklar_nilpotent:p"},
        ["p > 0"],
    ),
    **{
        f"MTC: {tnorm} with {implication}": (MTC, {"T": tnorm, "I": implication}, where)
        for tnorm, implication, *where in [
            ("einstein", "gumbel:3"),
            ("hamacher:p", "gumbel:2", "1 <= p <= 3"),
            ("frank:4", "gumbel:2"),
            ("frank:3", "marshall_olkin:1/3,2/3"),
            ("schweizer_sklar_nilpotent:3", "gumbel:2"),
        ]
    },
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", default="")
    parser.add_argument("--timeout", type=float, default=60)
    options, tally = parser.parse_args(), Counter()
    for name, (claim, let, where) in CLAIMS.items():
        if re.search(options.only, name):
            start = time.monotonic()
            verdict = opcheck.prove(claim, let=let, where=where, timeout=options.timeout).verdict
            tally[verdict] += 1
            print(f"{verdict:<8}{time.monotonic() - start:5.0f} s  {name}", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in tally.most_common()))


if __name__ == "__main__":
    main()
