"""Rewrite a formula as it is at a typical point: away from edges, with the signs that samples show.

Nothing here is sound. A result is used only once it is proved equal to the original.
"""

from contextlib import suppress

import numpy as np

from opcheck.search.samples import SIZE, Mask, Samples
from opcheck.symbolic.atoms import GuessedSigns, base_and_exponent
from opcheck.symbolic.floats import FloatEvaluator
from opcheck.symbolic.pieces import joined, split
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.algebra import ONE, ZERO, Product, constant, monomial_product
from opcheck.verifier.checker import MAX_DEGREE
from opcheck.verifier.normal import Stuck
from opcheck.verifier.printer import show
from opcheck.verifier.solver import is_multiplied_out
from opcheck.verifier.term import TRUE, Term, all_of, le, make, negate, replace, subterms, var
from opcheck.verifier.written import written

_SWITCHES = ("piecewise", "min", "max")
_MAX_PIECES = 8
_BURIED_CASES = 12  # what a Piecewise inside another expression adds to the cost


def cost(term: Term) -> int:
    """Roughly how hard a formula is to read."""
    buried = sum(t.op == "piecewise" and t is not term for t in subterms(term))
    return term.size - sum(t.op == "neg" for t in subterms(term)) + _BURIED_CASES * buried


def _fewest_quotients(term: Term) -> tuple[int, int]:
    return cost(term), sum(t.op == "div" for t in subterms(term))


def _is_switch(term: Term) -> bool:
    return term.op in _SWITCHES


def _is_function(term: Term) -> bool:
    """Anything but a variable and what a normal form multiplies out."""
    return term.op not in ("var", "add", "neg", "mul", "div") and not (term.op == "pow" and is_multiplied_out(term, 3))


class Area:
    """The part of the square that some samples stand for."""

    def __init__(self, samples: Samples, mask: Mask | None = None, values: FloatEvaluator | None = None) -> None:
        self.samples, self.values = samples, values or FloatEvaluator(samples.points)
        self.mask = np.ones(SIZE, bool) if mask is None else mask
        self._normalisers = [GuessedSigns(degree, self._signs) for degree in (3, 1)]
        self._simplified: dict[Term, Term] = {}

    def _signs(self, product: Product) -> list[int]:
        seen = self.samples.signs(product)[self.mask]
        return [sign for sign in (-1, 1) if (seen == sign).any()]

    def where(self, condition: Term) -> "Area | None":
        """The part that meets a condition, if it has samples."""
        met = self.values.value(condition) == 1
        try:
            if condition.op in ("lt", "le"):  # rounding must not make a tie look like a case
                met = self.samples.signs(self._normalisers[0].difference(condition)) < 0
        except Stuck:
            pass
        mask = self.mask & met & (condition.op != "eq")
        return Area(self.samples, mask, self.values) if mask.sum() > 2 else None

    def simplify(self, term: Term) -> Term:
        if term not in self._simplified:
            self._simplified[term] = self._simplify(term) if term.args else term
        return self._simplified[term]

    def _simplify(self, term: Term) -> Term:
        if term.op == "piecewise":
            return self._pieces(term.pieces)
        if term.op in ("and", "or"):
            live = [part for part in term.args if self.where(part if term.op == "or" else negate(part))]
            return make(term.op, *map(self.simplify, live))
        args = list(map(self.simplify, term.args))
        if term.op in ("min", "max"):
            for a in sorted(args, key=cost, reverse=True):
                rivals = (b for b in args if b is not a)
                if any(not self.where(negate(le(b, a) if term.op == "min" else le(a, b))) for b in rivals):
                    args.remove(a)
            args = list(dict.fromkeys(args))
        plain = _cancelled(tidy(make(term.op, *args)))
        return plain if plain.is_condition else min([plain, *self._normal_forms(plain)], key=_fewest_quotients)

    def _normal_forms(self, term: Term) -> list[Term]:
        """With every function kept as it was written, and with only the switches kept so."""
        found = []
        for is_kept, normalisers in ((_is_function, self._normalisers[:1]), (_is_switch, self._normalisers)):
            names = {t: var(f"~{show(t)}") for t in subterms(term) if is_kept(t) and t.variables and not t.is_condition}
            for kept, name in names.items():
                self.samples.points.setdefault(name.name, self.values.value(kept) + np.zeros(SIZE))
            for normaliser in normalisers:
                with suppress(Stuck):
                    form = normaliser.form(replace(term, names))
                    found += [
                        replace(f, {n: t for t, n in names.items()})
                        for f in (_gathered(form), _written(form), _spread(form))
                    ]
        return [tidy(_negative_powers(tidy(each))) for each in found]

    def _pieces(self, pieces: list[tuple[Term, Term]]) -> Term:
        rest, live = self, []
        for value, guard in pieces:
            if (here := rest.where(guard)) is None:
                continue
            beyond = rest.where(negate(guard))
            live.append((here.simplify(value), TRUE if beyond is None else rest.simplify(guard)))
            if beyond is None:
                break
            rest = beyond
        return joined(live) if live else pieces[-1][0]

    def lifted(self, term: Term, room: int = _MAX_PIECES) -> list[tuple[Term, Term]] | None:
        """The formula as pieces with no switch inside them, or None if that takes too many."""
        term = self.simplify(term)
        switch = next((t for t in subterms(term) if t.op in _SWITCHES), None)
        if switch is None:
            return [(term, TRUE)]
        if room < 2 or len(options := split(term, switch)) < 2:
            return None
        (first, guard), (other, opposite) = options
        if not (yes := self.where(guard)) or not (no := self.where(opposite)):
            return None
        head, tail = yes.lifted(first, room // 2), no.lifted(other, room - 1)
        return head and tail and [*((value, all_of(guard, inner)) for value, inner in head), *tail]


def _cancelled(term: Term) -> Term:
    """A sum less the summands that cancel, with the rest left as they were written."""
    kept: list[Term] = []
    for part in term.args if term.op == "add" else (term,):
        opposite = part.args[0] if part.op == "neg" else -part
        if opposite in kept:
            kept.remove(opposite)
        else:
            kept.append(part)
    return make("add", *kept)


def _written(form: Product) -> Term:
    return written(form, MAX_DEGREE)


def _spread(form: Product) -> Term:
    """The longest factor multiplied out, as in x**-2 + y**-2 - 1."""
    sums = [f for f, k in form.powers if k == 1 and len(f.monomials) > 1]
    if not sums:
        return _written(form)
    longest = max(sums, key=lambda f: len(f.monomials))
    rest = form / longest.product
    parts = sorted(
        (monomial_product(m, c) * rest for m, c in longest.monomials), key=lambda p: (p.coefficient < 0, not p.powers)
    )
    return make("add", *(_written(p) if p.coefficient > 0 else -_written(-p) for p in parts))


def _gathered(form: Product) -> Term:
    """Powers of one base joined, as in x**(1 - p)."""
    exponents: dict[Product, Product] = {}
    for factor, k in form.powers:
        base, exponent = (factor.atom and base_and_exponent(factor.atom)) or (factor.product, ONE)
        exponents[base] = exponents.get(base, ZERO) + exponent * constant(k)
    if len(exponents) == len(form.powers):
        return _written(form)
    above = [_written(b) ** _written(e) for b, e in exponents.items() if e.powers or e.coefficient > 0]
    below = [_written(b) ** _written(-e) for b, e in exponents.items() if not e.powers and e.coefficient < 0]
    return make("mul", form.coefficient, *above) / make("mul", *below)


def _negative_powers(term: Term) -> Term:
    inverses = [t for t in subterms(term) if t.op == "div" and t.args[0].value == 1 and t.args[1].op == "pow"]
    return replace(term, {t: t.args[1].args[0] ** -t.args[1].args[1] for t in inverses})
