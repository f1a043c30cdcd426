"""Count the mutants of each catalogue operator's plain NumPy code that `assert_implements` lets pass.

    python benchmarks/mutants.py [NAME ...]

The plain code is the formula at its typical parameters, typed straight into NumPy. A mutant has one comparison,
constant or argument changed, or one case dropped. Where the plain code is itself wrong, a mutant that agrees with it is
given the true value, so that it fails only for its own fault. One that passes is then tried at 100,000 other points,
and beside its own borders. Families with a generator for a parameter have no plain code, and are left out.
"""

import sys
from collections import Counter
from fractions import Fraction

import numpy as np

import opcheck
from opcheck.notation.read.parser import parse
from opcheck.numeric.code import Code
from opcheck.numeric.difference import Reference
from opcheck.numeric.points import trial_points
from opcheck.verifier.term import COMPARISONS, TRUE, X, Y, apply, make, num

TOLERANCES = {"float64": 1e-9, "float32": 1e-5}
INFIX = {"add": "+", "mul": "*", "div": "/", "pow": "**", "lt": "<", "le": "<=", "eq": "==", "ne": "!="}
INFIX |= {"and": "&", "or": "|"}
SAME, EXCUSED, MISSED = "pass, and are no worse", "pass, and differ as rounding may", "pass, and are wrong"
OPPOSITES = {"min": "max", "max": "min", "and": "or", "or": "and"}


def members():
    """The kind, name and formula of a typical member of each entry."""
    for entry in opcheck.operators():
        if "for any" not in repr(entry):
            member = entry.at(**entry.typical)
            yield member.kind, member.name, parse(member.formula)


def source(term):
    args = list(map(source, term.args))
    if term.op in INFIX:
        return f"({f' {INFIX[term.op]} '.join(args)})"
    if term.op in ("min", "max"):
        return f"np.{term.op}imum({args[0]}, {source(make(term.op, *term.args[1:]))})"
    if term.op == "piecewise":
        rest = args[:1] if len(args) == 2 else [args[0], source(make("piecewise", *term.args[2:]))]
        return rest[0] if len(rest) == 1 else f"np.where({args[1]}, {rest[0]}, {rest[1]})"
    leaves = {"num": f"number({float(term.value)!r})", "var": term.name, "true": "True"}
    return leaves.get(term.op) or (f"(-{args[0]})" if term.op == "neg" else f"np.{term.op}({args[0]})")


def plain_code(term, dtype):
    expression = compile(source(term), "<plain>", "eval")

    def function(x, y=None):
        return np.broadcast_to(eval(expression, {"np": np, "number": np.dtype(dtype).type, "x": x, "y": y}), x.shape)

    return function


def mutants(term, tolerance, has_y=True):
    whole = [apply(term, Y, X)] * has_y
    return [mutant for mutant in dict.fromkeys([*whole, *_changed(term, tolerance, has_y)]) if mutant is not term]


def _changed(term, tolerance, has_y):
    args = term.args
    if term.op == "var" and has_y:
        yield Y if term is X else X
    if term.op == "num":
        steps = (1, Fraction(1, 100), 10 * Fraction(str(tolerance)))
        yield from (num(term.value + sign * step) for step in steps for sign in (1, -1))
    if term.op in COMPARISONS:
        yield from (make(op, *sides) for op in COMPARISONS for sides in (args, args[::-1]))
    if term.op in ("div", "pow"):
        yield make(term.op, *args[::-1])
    if term.op in OPPOSITES:
        yield make(OPPOSITES[term.op], *args)
        yield from (make(term.op, *args[:k], *args[k + 1 :]) for k in range(len(args)))
    if term.op == "piecewise" and len(args) > 2:
        yield from (make("piecewise", *args[:k], *args[k + 2 :]) for k in range(0, len(args) - 2, 2))
        yield make("piecewise", *args[:-3], TRUE)
    for k, argument in enumerate(args):
        yield from (make(term.op, *args[:k], new, *args[k + 1 :]) for new in _changed(argument, tolerance, has_y))


def other_points(arity, dtype):
    """Made with none of opcheck's code, and with no look at the formula."""
    rng = np.random.default_rng(1)
    small = 10 ** -rng.uniform(0, -np.log10(np.finfo(dtype).smallest_subnormal), 30)
    line = np.concatenate([np.arange(241) / 240, small, 1 - 10 ** -rng.uniform(0, 16, 20)]).astype(dtype)
    points = np.hstack([np.reshape(np.meshgrid(line, line), (2, -1)), rng.random((2, 100_000 - line.size**2))])
    return points.astype(dtype).astype(float)[:arity]


def agree(a, b, tolerance):
    return np.isclose(a, b, rtol=0, atol=tolerance, equal_nan=True)


def judged(kind, term, dtype):
    """The plain code's simplest fault, and what became of each mutant."""
    arity, tolerance, dtype = 1 if kind == "negation" else 2, TOLERANCES[dtype], np.dtype(dtype)
    reference, others = Reference.at_trial_points(term, arity, dtype), other_points(arity, dtype)
    plain = Code(plain_code(term, dtype), dtype, "plain")
    usual, outcomes = plain(reference.points), {}
    is_wrong = ~agree(usual, reference.values, tolerance)
    for mutant in mutants(term, tolerance, arity == 2):
        code = Code(plain_code(mutant, dtype), dtype, str(mutant))
        values = code(reference.points)
        values = np.where(is_wrong & agree(values, usual, tolerance), reference.values, values)
        if next(reference.differences(values, tolerance), None):
            outcomes[mutant] = "fail"
        else:
            points = np.hstack([others, trial_points("xy"[:arity], mutant, dtype, 100)])
            apart = points[:, ~agree(code(points), plain(points), tolerance)]
            outcomes[mutant] = _outcome(code, Reference(term, apart, dtype), tolerance) if apart.size else SAME
    fault = next(reference.differences(usual, tolerance), None)
    return fault and f"{plain.told(fault.point, fault.value)}, not {fault.expected!r}", outcomes


def _outcome(code, reference, tolerance):
    values = code(reference.points)
    if agree(values, reference.values, tolerance).all():
        return SAME
    outcome = MISSED if next(reference.differences(values, tolerance), None) else EXCUSED
    print(f"{code.dtype}, {code.name}: {outcome}, by {abs(values - reference.values).max():.4g}")
    return outcome


def main(names):
    chosen = [member for member in members() if not names or member[1].partition(":")[0] in names]
    for dtype in TOLERANCES:
        counts = Counter()
        for kind, name, term in chosen:
            fault, outcomes = judged(kind, term, dtype)
            counts.update([f"operators {'fail' if fault else 'pass'}", *(f"mutants {o}" for o in outcomes.values())])
            if fault:
                print(f"{dtype}, {kind} {name}: {fault}", flush=True)
        print("".join(f"{dtype}: {count} {what}\n" for what, count in sorted(counts.items())))


if __name__ == "__main__":
    main(sys.argv[1:])
