"""Ask Z3 whether conditions can hold together, with every non-polynomial term read as an unknown number."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

from opcheck.verifier.errors import Unavailable
from opcheck.verifier.term import Term, not_a_number, subterms

ENGINES = ("nlsat", "smt")
_OLDEST = (4, 15, 8)  # earlier ones call some satisfiable conditions unsatisfiable
_MEGABYTES = 700
_SYMBOLS = {"add": "+", "mul": "*", "neg": "-", "lt": "<", "le": "<=", "eq": "=", "ne": "distinct"}
_NONLINEAR = ("mul", "div", "pow", "min", "max", "abs", "piecewise")
_impossible: set[str] = set()


class Answer(NamedTuple):
    status: str  # unsat, sat or unknown
    model: dict[Term, Fraction]  # only ever a hint
    steps: int  # Z3's own measure of the work that it did, which is the same on any machine


@dataclass
class Brake:
    """A few questions take minutes for steps that Z3 hardly counts. This ends one as if it had used up its steps."""

    seconds: float = math.inf
    was_used: bool = False


brake = Brake()  # a worker sets it from the user's timeout


def ask(conditions: list[Term], degree: int, engine: str, steps: int, is_patient: bool = True) -> Answer:
    """Powers up to `degree` are multiplied out. With degree 0, only sums are looked into."""
    script, unknowns = _script(conditions, degree)
    try:
        status, values, taken = _solve(script, engine, steps, math.inf if is_patient else brake.seconds)
    except TimeoutError:
        brake.was_used, status, values, taken = True, "unknown", {}, steps
    if status == "unsat":
        _impossible.add(script)
    return Answer(status, {unknowns[name]: Fraction(v) for name, v in values.items() if name in unknowns}, taken)


def was_unsat(conditions: list[Term], degree: int) -> bool:
    """Whether Z3 has said so already, in this process."""
    return _script(conditions, degree)[0] in _impossible


def version() -> str:
    return ".".join(map(str, library().get_version()[:3]))


@cache
def library() -> Any:
    try:
        import z3

        found = z3.get_version()[:3]
    except Exception as error:
        raise Unavailable(f"Z3 can't be imported ({type(error).__name__}: {error}); install z3-solver") from None
    if found < _OLDEST:
        present, needed = (".".join(map(str, numbers)) for numbers in (found, _OLDEST))
        raise Unavailable(f"Z3 {present} is known to give wrong answers; install z3-solver {needed} or later")
    z3.set_param("memory_max_size", _MEGABYTES)
    return z3


@lru_cache(maxsize=5000)
def _solve(script: str, engine: str, steps: int, seconds: float) -> tuple[str, dict[str, str], int]:
    """In a context of its own, so that the answer doesn't depend on what was asked before."""
    z3 = library()
    try:
        solver = z3.Tactic("qfnra-nlsat" if engine == "nlsat" else "smt", z3.Context()).solver()
        solver.set("rlimit", steps)
        solver.set("timeout", math.ceil(min(1000 * seconds, 2**32 - 1)))
        solver.from_string(script)
        if (status := str(solver.check())) == "unknown":
            if solver.statistics().get_key_value("rlimit count") < steps and "time" in solver.reason_unknown():
                raise TimeoutError
            return status, {}, steps
        model = solver.model() if status == "sat" else {}
        values = {name.name(): model[name] for name in model}
        values = {name: v.approx(60) if z3.is_algebraic_value(v) else v for name, v in values.items()}
        exact = {name: v.as_string() for name, v in values.items() if z3.is_rational_value(v)}
        return status, exact, solver.statistics().get_key_value("rlimit count")
    except z3.Z3Exception:
        return "unknown", {}, steps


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
        case "add" | "mul" | "neg" | "lt" | "le" | "eq" | "ne" | "and" | "or" | "not":
            return f"({_SYMBOLS.get(term.op, term.op)} {' '.join(args)})"
        case "var" | "pi" | "div" | "pow" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
            return None
        case _:
            not_a_number(term.op)
