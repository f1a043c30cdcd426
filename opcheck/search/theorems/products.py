"""Lemmas about products, for a solver that takes each product of unknowns for an unknown of its own."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from opcheck.search import work
from opcheck.search.theorems.values import ROUNDING
from opcheck.verifier.checker import MAX_DEGREE
from opcheck.verifier.sums import unknowns_of
from opcheck.verifier.term import (
    ONE,
    ZERO,
    Term,
    all_of,
    any_of,
    eq,
    implies,
    le,
    lt,
    make,
    negate,
    replace,
    subterms,
    var,
)

Monomial = tuple[Term, ...]  # its factors, in one fixed order
Values = Mapping[Monomial, float]
_STEPS = 60_000  # for one question to Z3's complete method


def _sign(value: float) -> int:
    return (value > ROUNDING) - (value < -ROUNDING)


def _compared(first: Term, second: Term, sign: int) -> Term:
    return eq(first, second) if not sign else lt(second, first) if sign > 0 else lt(first, second)


def _term(monomial: Monomial | None) -> Term:
    return ZERO if monomial is None else make("mul", *monomial)


def _splits(monomial: Monomial, values: Values) -> Iterator[tuple[Monomial, Monomial]]:
    """Into two factors that have values of their own, in either order."""
    for index, factor in enumerate(monomial):
        if (rest := monomial[:index] + monomial[index + 1 :]) in values:
            yield from ((rest, (factor,)), ((factor,), rest))


def broken_lemmas(values: Values) -> Iterator[Term]:
    """Signs of products of differences, and monotonicity, where the values go against them. None adds a product."""
    table: dict[tuple[Monomial | None, Monomial | None], float] = {}
    for monomial in (m for m in values if len(m) > 1):
        for a, c in _splits(monomial, values):
            table |= {(a, c): values[monomial], (a, ()): values[a], ((), c): values[c]}
    products = [(a, c) for a, c in table if a and c]
    factors: list[Monomial | None] = [None, (), *dict.fromkeys(a for a, _ in products)]
    table |= {pair: 0.0 for f in factors for pair in ((f, None), (None, f))} | {((), ()): 1.0}
    work.spend(len(products) * len(factors) / 300)
    for a, c in products:
        for b, d in itertools.product([f for f in factors if (f, c) in table], [f for f in factors if (a, f) in table]):
            if (b, d) in table and b != a and d != c:
                one, other = (_sign(table[u, ()] - table[v, ()]) for u, v in ((a, b), (c, d)))
                if _sign(table[a, c] - table[a, d] - table[b, c] + table[b, d]) != one * other:
                    left, right = (make("add", _term(u), -_term(v)) for u, v in ((a, b), (c, d)))
                    given = [
                        _compared(side, ZERO, s) for side, s in ((left, one), (right, other)) if not s or one * other
                    ]
                    yield implies(all_of(*given), _compared(make("mul", left, right), ZERO, one * other))
    for (a, c), (b, d) in itertools.permutations(products, 2):
        low, high, less, more = (table[f, ()] for f in (a, b, c, d))
        steps, outcome = (_sign(high - low), _sign(more - less)), _sign(table[b, d] - table[a, c])
        first, second, orders = (_term((*a, *c))), _term((*b, *d)), [(_term(a), _term(b)), (_term(c), _term(d))]
        if steps == (0, 0) and outcome:
            yield implies(all_of(*itertools.starmap(eq, orders)), eq(first, second))
        elif min(*steps, _sign(low), _sign(less)) >= 0 and steps[0] and outcome < _sign(more):
            (u, v), (w, z) = orders
            strictly = implies(all_of(lt(u, v), lt(0, z)), lt(first, second))
            yield implies(all_of(le(0, u), le(u, v), le(0, w), le(w, z)), all_of(le(first, second), strictly))


def cross_multiplications(values: Values) -> Iterator[Term]:
    """From a*e <= b*d and u*d <= v*e follows a*u <= b*v, which compares two quotients. Equal factors count as one."""
    table = {pair: values[m] for m in values if len(m) == 2 for pair in _splits(m, values)}
    positive = [(a, c) for a, c in table if min(values[a], values[c]) > ROUNDING]
    work.spend(len(positive) ** 2 / 300)
    for (a, u), (b, v) in itertools.permutations(positive, 2):
        if _sign(table[a, u] - table[b, v]) > 0:
            firsts = ((q, d) for q, d in positive if not _sign(values[q] - values[u]) and (b, d) in table)
            seconds = ((r, e) for r, e in positive if not _sign(values[r] - values[v]) and (a, e) in table)
            for (q, d), (r, e) in itertools.product(firsts, seconds):
                if max(_sign(table[a, e] - table[b, d]), _sign(table[q, d] - table[r, e])) <= 0:
                    signs = (*(lt(0, _term(f)) for f in (d, e)), *(le(0, _term(f)) for f in (a, u)))
                    same = (eq(_term(q), _term(u)), eq(_term(r), _term(v)))
                    orders = (le(_term(a + e), _term(b + d)), le(_term(q + d), _term(r + e)))
                    yield implies(all_of(*signs, *same, *orders), le(_term(a + u), _term(b + v)))


def tangents(values: Values) -> Iterator[Term]:
    """For a product whose value is off: bounds from numbers just beside its factors' values."""
    for monomial in (m for m in values if len(m) > 1):
        for a, c in itertools.islice(_splits(monomial, values), 1):
            if abs(values[monomial] - values[a] * values[c]) > 1e-7:
                for ways in itertools.product((1, -1), repeat=2):
                    ends = (
                        Fraction(round(values[f] * 10**5) - way, 10**5) for f, way in zip((a, c), ways, strict=True)
                    )
                    gaps = [make("mul", way, _term(f) - end) for f, way, end in zip((a, c), ways, ends, strict=True)]
                    yield implies(all_of(*(le(0, gap) for gap in gaps)), le(0, make("mul", *gaps)))


def conflict(signs: Mapping[Term, int], unknowns: Mapping[Term, float]) -> Term | None:
    """A lemma that rules out these signs of polynomials, with the unknowns in the order of these values."""
    ordered = sorted({**unknowns, ZERO: 0.0, ONE: 1.0}.items(), key=lambda pair: pair[1])
    links = [(lt if _sign(b - a) else eq)(u, v) for (u, a), (v, b) in itertools.pairwise(ordered)]
    facts = [_compared(c.args[0], c.args[1], sign) for c, sign in signs.items()]
    if not _are_contradictory([*links, *facts]):
        return None
    facts = _fewest(links, facts)
    needed = {ZERO, ONE, *subterms(*facts)}
    kept = [pair for pair in ordered if pair[0] in needed]
    links = _fewest(facts, [(lt if _sign(b - a) else eq)(u, v) for (u, a), (v, b) in itertools.combinations(kept, 2)])
    core = [*facts, *links]
    for index, comparison in enumerate(core):
        for weaker in (le(*comparison.args), le(*comparison.args[::-1]))[: 1 + (comparison.op == "eq")]:
            if core[index] is comparison and _are_contradictory([*core[:index], weaker, *core[index + 1 :]]):
                core[index] = weaker
    return any_of(*map(negate, core))


def _are_contradictory(conditions: list[Term]) -> bool:
    unknowns = unknowns_of(side for condition in conditions for side in condition.args)
    letters = {unknown: var(f"v{k}") for k, unknown in enumerate(unknowns)}
    return work.ask_z3([replace(c, letters) for c in conditions], MAX_DEGREE, "nlsat", _STEPS).status == "unsat"


def _fewest(fixed: list[Term], spare: Sequence[Term]) -> list[Term]:
    """Drop halves, then quarters, and so on."""
    kept, size = list(spare), len(spare)
    while size := size // 2:
        for start in reversed(range(0, len(kept), size)):
            if _are_contradictory([*fixed, *(fewer := kept[:start] + kept[start + size :])]):
                kept = fewer
    return kept
