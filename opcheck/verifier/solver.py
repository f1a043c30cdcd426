"""Ask Z3 whether conditions can hold together, with every non-polynomial term read as an unknown number."""

from fractions import Fraction
from typing import NamedTuple

from opcheck.verifier import z3_process
from opcheck.verifier.errors import Unavailable
from opcheck.verifier.term import Term, subterms

ENGINES = ("nlsat", "smt")
_SYMBOLS = {
    "add": "+", "mul": "*", "neg": "-", "lt": "<", "le": "<=", "eq": "=", "ne": "distinct",
    "and": "and", "or": "or", "not": "not",
}  # fmt: skip
_NONLINEAR = ("mul", "div", "pow", "min", "max", "abs", "piecewise")
_impossible: set[str] = set()


class Answer(NamedTuple):
    status: str  # unsat, sat or unknown
    model: dict[Term, Fraction]  # only ever a hint


def ask(conditions: list[Term], degree: int, engine: str, steps: int, seconds: float) -> Answer:
    """Powers up to `degree` are multiplied out. With degree 0, only sums are looked into."""
    script, unknowns = _script(conditions, degree)
    if script in _impossible:
        return Answer("unsat", {})
    is_small = degree <= 3 and sum(c.size for c in conditions) <= 200
    status, values = z3_process.solve(script, engine, steps, seconds, is_small)
    if status == "unavailable":
        raise Unavailable(values)
    if status == "unsat":
        _impossible.add(script)
    return Answer(status, {unknowns[name]: Fraction(v) for name, v in values.items() if name in unknowns})


def is_multiplied_out(power: Term, degree: int) -> bool:
    return power.args[1].is_integer and 0 <= power.args[1].value <= degree


def _script(conditions: list[Term], degree: int) -> tuple[str, dict[str, Term]]:
    names: dict[Term, str] = {}
    unknowns: dict[str, Term] = {}
    lines = []
    for index, term in enumerate(subterms(*conditions)):
        name = names[term] = f"t{index}"
        meaning = None if degree == 0 and term.op in _NONLINEAR else _meaning(term, names, degree)
        if meaning is None:
            unknowns[name] = term
            lines.append(f"(declare-const {name} Real)")
        else:
            lines.append(f"(define-fun {name} () {'Bool' if term.is_condition else 'Real'} {meaning})")
        if meaning is None and degree and term.op == "div":
            lines.append("(assert (or (= {1} 0.0) (= (* {2} {1}) {0})))".format(*map(names.get, term.args), name))
    return "\n".join([*lines, *(f"(assert {names[c]})" for c in conditions)]), unknowns


def _number(value: Fraction) -> str:
    size = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size


def _meaning(term: Term, names: dict[Term, str], degree: int) -> str | None:
    args = [names[a] for a in term.args]
    match term.op:
        case "num":
            return _number(term.value)
        case "true" | "false":
            return term.op
        case "div" if term.args[1].op == "num" and term.args[1].value:
            return f"(* {args[0]} {_number(1 / term.args[1].value)})"
        case "pow" if is_multiplied_out(term, degree):
            return f"(* 1.0 1.0 {' '.join([args[0]] * int(term.args[1].value))})"
        case "abs":
            return f"(ite (< {args[0]} 0.0) (- {args[0]}) {args[0]})"
        case "min" | "max":
            text = args[0]
            for rival in args[1:]:
                text = f"(let ((b {text})) (ite ({'<=' if term.op == 'min' else '>='} b {rival}) b {rival}))"
            return text
        case "piecewise":
            return "".join(f"(ite {names[g]} {names[v]} " for v, g in term.pieces) + "0.0" + ")" * len(term.pieces)
    return f"({_SYMBOLS[term.op]} {' '.join(args)})" if term.op in _SYMBOLS else None
