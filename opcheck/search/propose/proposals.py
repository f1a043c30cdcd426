"""The worker's part: propose inverses, residua, limits and tidier formulas. Nothing here is trusted."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise, product
from typing import Any

import numpy as np

from opcheck.errors import InputError
from opcheck.search.generic import Area, cost
from opcheck.search.propose.fitting import fitted
from opcheck.search.propose.supremum import is_supremum
from opcheck.search.refute import find_witness, parameter_values
from opcheck.search.samples import Samples
from opcheck.search.simplify import agree, simpler_forms
from opcheck.symbolic.factoring import Factoring
from opcheck.symbolic.floats import Doubles, evaluate
from opcheck.symbolic.layout import laid_out
from opcheck.symbolic.pieces import branches, compared, joined, pieces_of
from opcheck.symbolic.solving import borders, roots
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import ONE, ZERO, Term, X, Y, Z, apply, eq, le, make, replace, substitute, subterms

_CLOSE = 1e-7
_ROUNDING = 1e-13
_STEPS = np.array([1 / 64, 0.137, 1 / 4, 0.391, 1 / 2, 0.643, 3 / 4, 0.883, 63 / 64])
_REFITS = 6
_WORTHWHILE = 1.15  # a formula keeps the shape of its definition unless another is shorter by this factor
Rows = list[dict[str, float]]


def inverse(problem: Problem, function: Term, with_sympy: bool) -> Term | None:
    """A formula in y that undoes a monotone formula in x."""
    rows = [row | {"x": x} for row, axis in _axes(problem, function) for x in axis if 0 < x < 1]
    samples = _columns(rows)
    samples["y"] = evaluate(function, samples)
    comparable = [pair for pair in compared(function) if "x" not in pair[0].variables | pair[1].variables]
    comparable += [(Y, _plain(problem, apply(b, at, Y))) for at in borders(function, X) for b in branches(function, X)]
    candidates = _solutions(problem, function, X, with_sympy)
    return fitted(samples, candidates, lambda values: np.abs(values - samples["x"]) < _CLOSE, comparable)


def residuum(problem: Problem, with_sympy: bool) -> Term | None:
    """sup {z: T(x, z) <= y}. It solves T(x, z) = y on some branch, or it is a border between two.

    T may be a uninorm. For a t-norm, only x > y is in question.
    """
    tnorm, is_tnorm = problem.formula(problem.kinds[0]), problem.kinds == ["tnorm"]
    section = apply(tnorm, X, Z)
    edges = [_plain(problem, border) for border in borders(section, Z)]
    candidates = [ZERO, ONE, Y, *edges, *_solutions(problem, section, Z, with_sympy)]
    comparable = [(Y, ZERO), (X, ONE), *compared(tnorm), *((Y, edge) for edge in edges)]
    comparable += [(Y, _plain(problem, substitute(b, {"z": at}))) for at in edges for b in branches(section, Z)]
    comparable += [] if is_tnorm else [(X, ZERO), (Y, ONE), (X, Y)]
    points = ((row, x, y) for row, axis in _axes(problem, tnorm) for x, y in product(axis, axis))
    rows = [row | {"x": x, "y": y} for row, x, y in points if x > y or not is_tnorm]
    for _ in range(_REFITS):
        if (below := _fitted_residuum(section, _columns(rows), candidates, comparable)) is None:
            break
        formula = joined([(ONE, le(X, Y)), *pieces_of(below)]) if is_tnorm else below
        if (miss := find_witness(problem.statement(is_supremum(tnorm, formula)), 0)) is None:
            return formula
        rows.append({name: approximate(value) for name, value in miss.items() if name != "z"})
    return None


def _fitted_residuum(
    section: Term, samples: dict[str, np.ndarray], candidates: list[Term], comparable: list[tuple[Term, Term]]
) -> Term | None:
    def is_right(values: np.ndarray) -> np.ndarray:
        before, after = (evaluate(section, samples | {"z": np.clip(values + d, 0, 1)}) for d in (-_CLOSE, _CLOSE))
        level = samples["y"] * (1 + _ROUNDING)
        is_bound = (after > level) | (values > 1 - _CLOSE)
        return (np.abs(values - 0.5) < 0.5 + _CLOSE) & ((before <= level) | (values < _CLOSE)) & is_bound

    return fitted(samples, candidates, is_right, dict.fromkeys(comparable))


def conjunction(problem: Problem, implication: Term) -> Term | None:
    """The least z with I(x, z) >= y inside the square, and the minimum on its border: a t-norm, if I is a residuum."""
    section = apply(implication, X, Z)
    edges = [_plain(problem, border) for border in borders(section, Z)]
    candidates = [ZERO, X, Y, *edges, *_solutions(problem, section, Z, False)]
    comparable = [*((v, end) for v in (X, Y) for end in (ZERO, ONE)), (X, Y), *compared(implication)]
    comparable += [
        (Y, _plain(problem, substitute(b, {"z": at}))) for at in (ZERO, *edges) for b in branches(section, Z)
    ]
    points = ((row, x, y) for row, axis in _axes(problem, implication) for x, y in product(axis, axis))
    samples = _columns(row | {"x": x, "y": y} for row, x, y in points)

    def is_right(values: np.ndarray) -> np.ndarray:
        before, after = (evaluate(section, samples | {"z": np.clip(values + d, 0, 1)}) for d in (-_CLOSE, _CLOSE))
        level, low, high = samples["y"] * (1 - _ROUNDING), *np.sort([samples["x"], samples["y"]], 0)
        is_least = (after >= level) & ((before < level) | (np.abs(values) < _CLOSE))
        return np.where(high == 1, np.abs(values - low) < _CLOSE, is_least)

    return fitted(samples, candidates, is_right, dict.fromkeys(comparable))


def limit(problem: Problem, function: Term, end: Term) -> Term | None:
    """The finite limit at an end of [0, 1], if SymPy finds one."""
    found = _from_sympy(lambda sympy, f, x, at: [sympy.limit(f, x, at, "-+"[end is ZERO])], function, X, end)
    return found[0] if found else None


def _from_sympy(ask: Callable[..., Iterable[Any]], *terms: Term) -> list[Term]:
    """SymPy's answers that are real and elementary. It may never return, so only a worker asks."""
    import sympy

    from opcheck.notation.read.sympy_terms import from_sympy, to_sympy

    found = []
    with suppress(NotImplementedError):
        for answer in ask(sympy, *(to_sympy(term).doit() for term in terms)):
            with suppress(InputError):
                found.append(from_sympy(answer))
    return found


def tidier(problem: Problem, formula: Term) -> list[Term]:
    """Shorter formulas that agree with this one wherever a quick search looks, the shortest first."""
    agrees = partial(agree, problem, formula)

    def pruned(term: Term) -> Term:
        shorter = sorted({edit for edit in _edits(term) if cost(edit) < cost(term)}, key=lambda t: (cost(t), str(t)))
        return next((pruned(edit) for edit in shorter if _is_near(problem, term, edit) and agrees(edit)), term)

    found = [pruned(formula)]
    by_piece = joined([(_plain(problem, value), guard) for value, guard in pieces_of(found[0])])
    if by_piece is not found[0] and agrees(by_piece):
        found.append(pruned(by_piece))
    found += map(pruned, simpler_forms(problem, found[-1])[:1])
    kept = laid_out(found[0])
    found.sort(key=lambda f: cost(laid_out(f)) * (1 if laid_out(f) is kept else _WORTHWHILE))
    return [f for f in dict.fromkeys([*map(laid_out, found), found[0]]) if f is not formula]


def _edits(term: Term) -> Iterator[Term]:
    """The term with one guard or one argument of Min or Max less, or with a piece turned into a bound."""
    for part in subterms(term):
        versions = []
        if part.op in ("min", "max", "and", "or"):
            versions = [make(part.op, *part.args[:i], *part.args[i + 1 :]) for i in range(len(part.args))]
        elif part.op == "piecewise":
            for index, (value, _) in enumerate(part.pieces[:-1]):
                before, rest = part.pieces[:index], joined(part.pieces[index + 1 :])
                bounded = [make("max", rest, value), make("min", value, rest)] if value in (ZERO, ONE) else []
                if value is ZERO and rest.op == "pow":
                    bounded.append(make("max", rest.args[0], 0) ** rest.args[1])
                for tail in (rest, *bounded):
                    versions.append(joined([*before, *pieces_of(tail)]))
        yield from (replace(term, {part: version}) for version in versions)


def _is_near(problem: Problem, first: Term, second: Term) -> bool:
    """A cheap test that spares most searches for a witness."""
    axis = np.array([0, *_STEPS, 1])
    point: dict[str, Doubles] = {"x": axis[:, None], "y": axis, **_parameter_rows(problem, first)[0]}
    return not (np.abs(evaluate(first, point) - evaluate(second, point)) > 1e-3).any()


def _plain(problem: Problem, term: Term) -> Term:
    """As it simplifies at typical points where it is defined."""
    square = Area(Samples(problem.statement(eq(X, Y))))
    area = square.where(make("ne", term, term + 1)) or square
    kept, simplified = laid_out(tidy(term)), laid_out(area.simplify(term))
    if problem.parameters:
        simplified = min(simplified, laid_out(Factoring()(simplified)), key=cost)
    return simplified if cost(simplified) * _WORTHWHILE <= cost(kept) else kept


def _solutions(problem: Problem, term: Term, unknown: Term, with_sympy: bool) -> list[Term]:
    found: list[Term] = []
    for branch in branches(term, unknown):
        if unknown.name in branch.variables:
            found += (own := roots(branch, Y, unknown))
            if with_sympy and not own:
                found += _from_sympy(lambda sympy, f, x: sympy.solve(f, x, check=False), branch - Y, unknown)
    return list(dict.fromkeys(form for root in found for form in (_plain(problem, root), laid_out(root))))


def _parameter_rows(problem: Problem, term: Term) -> Rows:
    """Moderate values in range, and those that a guard singles out."""
    names, ties = problem.parameters, [eq(*pair) for pair in compared(term)]
    special = [tie for tie in ties if tie.variables and tie.variables <= set(names)]
    points = parameter_values(problem.range, names, 8 * len(names) or 1)
    points += [point for tie in special for point in parameter_values([*problem.range, tie], names, 2)]
    rows = [{name: approximate(value) for name, value in point.items()} for point in points]
    return [row for row in rows if all(v == 0 or 0.05 < abs(v) < 8 for v in row.values())] or rows


def _axes(problem: Problem, term: Term) -> Iterator[tuple[dict[str, float], list[float]]]:
    """For each row of parameter values, points of [0, 1] at and between the formula's fixed borders."""
    fixed = [border for border in borders(term, X) if "y" not in border.variables]
    for row in _parameter_rows(problem, term):
        marks = sorted({0.0, 1.0, *(mark for border in fixed if 0 < (mark := float(evaluate(border, row))) < 1)})
        yield row, [*marks, *(point for low, high in pairwise(marks) for point in low + (high - low) * _STEPS)]


def _columns(rows: Iterable[dict[str, float]]) -> dict[str, np.ndarray]:
    table = list(rows)
    return {name: np.array([row[name] for row in table]) for name in table[0]}
