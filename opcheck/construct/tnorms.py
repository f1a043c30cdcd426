"""T-norms from generators, and ordinal sums."""

import reprlib
from collections.abc import Callable, Iterable
from itertools import combinations
from typing import Any

from opcheck.catalogue.entry import unnamed
from opcheck.catalogue.resolve import as_operator
from opcheck.construct.generators import ADDITIVE, MULTIPLICATIVE, Generator, Shape, generated, generator_operands
from opcheck.construct.work import Constructed, Values, Work, working
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError
from opcheck.notation.read.inputs import about, parameters_of, read_argument, read_conditions, read_values
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.printer import show
from opcheck.verifier.term import FALSE, ONE, TRUE, ZERO, Term, X, Y, all_of, any_of, apply, eq, le, lt, make, piecewise


def additive(
    generator: Any, *, inverse: Any = None, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """The t-norm t^-1(min(t(x) + t(y), t(0))), for a continuous, strictly decreasing t with t(1) = 0."""
    with working(generator_operands(generator, inverse), where, values, timeout) as work:
        return _generated(work, ADDITIVE, "additive", lambda a, b: a + b)


def multiplicative(
    generator: Any, *, inverse: Any = None, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """The t-norm k^-1(max(k(x) k(y), k(0))), for a continuous, strictly increasing k >= 0 with k(1) = 1."""
    with working(generator_operands(generator, inverse), where, values, timeout) as work:
        return _generated(work, MULTIPLICATIVE, "multiplicative", lambda a, b: a * b)


def _generated(work: Work, shape: Shape, word: str, combine: Callable[[Term, Term], Term]) -> Constructed:
    def closed_form(generator: Generator) -> Term:
        on_edge = FALSE if generator.bounded is TRUE else any_of(eq(X, 0), eq(Y, 0))
        return piecewise((0, on_edge), *generator.pseudo_inverse(combine(generator(X), generator(Y))))

    formula, generator = generated(work, shape, "tnorm", closed_form)
    sort = {TRUE: "nilpotent ", FALSE: "strict "}.get(generator.bounded, "")
    return work.operator("tnorm", formula, f"The {sort}t-norm of the {word} generator {work.operands['generator']}")


def ordinal_sum(
    summands: Iterable[tuple[Any, Any, Any]],
    *,
    where: Any = (),
    values: Values = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Constructed:
    """Each (a, b, T) puts a scaled copy of the t-norm T on the square over [a, b]. Elsewhere it is the minimum."""
    given = _triples(summands)
    declared = parameters_of(*read_conditions(where)).union(read_values(values))
    operands: dict[str, object] = {}
    for number, (low, high, tnorm) in enumerate(given, 1):
        with about(f"summand {number}"):
            operands[f"T{number}"] = as_operator("tnorm", tnorm, declared)
            operands |= {f"{end}{number}": unnamed(end, read_argument(end, v)) for end, v in (("a", low), ("b", high))}
    with working(operands, where, values, timeout) as work:
        numbers = range(1, len(given) + 1)
        intervals = [(work.operands[f"a{number}"], work.operands[f"b{number}"]) for number in numbers]
        _require_disjoint(work, intervals)
        pieces = []
        for number, (low, high) in zip(numbers, intervals, strict=True):
            work.require_axioms("tnorm", f"summand {number}", work.operands[f"T{number}"])
            pieces.append(_scaled(work.operands[f"T{number}"], low, high))
        places = ", ".join(map(_written, intervals))
        return work.finish("tnorm", piecewise(*pieces, (make("min", X, Y), TRUE)), f"An ordinal sum on {places}")


def _triples(summands: object) -> list[tuple[Any, ...]]:
    listed = list(summands) if isinstance(summands, Iterable) and not isinstance(summands, str) else []
    if not listed or not all(isinstance(each, tuple | list) and len(each) == 3 for each in listed):
        raise InputError(f"summands must be one or more triples (a, b, t-norm), not {reprlib.repr(summands)}")
    return [tuple(each) for each in listed]


def _written(interval: tuple[Term, Term]) -> str:
    return f"[{show(interval[0])}, {show(interval[1])}]"


def _require_disjoint(work: Work, intervals: list[tuple[Term, Term]]) -> None:
    for low, high in intervals:
        proper = all_of(le(0, low), lt(low, high), le(high, 1))
        work.require(f"{_written((low, high))} has 0 <= a < b <= 1", proper, {"a": low, "b": high})
    for first, second in combinations(intervals, 2):
        start, end = make("max", first[0], second[0]), make("min", first[1], second[1])
        hypothesis = f"{_written(first)} and {_written(second)} don't overlap"
        work.require(hypothesis, le(end, start), {"a point inside both": (start + end) / 2})


def _scaled(tnorm: Term, low: Term, high: Term) -> tuple[Term, Term]:
    width = high - low
    value = low + width * apply(tnorm, (X - low) / width, (Y - low) / width)
    bounds = [[le(low, v)] * (low is not ZERO) + [le(v, high)] * (high is not ONE) for v in (X, Y)]
    return tidy(value), all_of(*bounds[0], *bounds[1])
