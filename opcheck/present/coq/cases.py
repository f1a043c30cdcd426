"""The verifier's Case, with a proof of all that it learns."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping
from functools import cache, partial

from opcheck.present.coq.facts import Fact, assume, by, discharge, linear
from opcheck.present.coq.forms import NormalForms
from opcheck.present.coq.logic import deduce
from opcheck.present.coq.signs import SignTable, has_signs, meet
from opcheck.present.coq.terms import A, Unexportable, coq, denial
from opcheck.present.coq.values import factor_value, value
from opcheck.verifier.algebra import Factor, Product
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import Signs, Stuck, times
from opcheck.verifier.term import FALSE, TRUE, Term, negate

Hypotheses = Mapping[Term, Fact]  # by the verifier's term
Undecided = dict[Term, Fact]  # what is left of a hypothesis, and the whole of it


class Case:
    """Never changed once built. `absurd` leads to the proof that no real point meets the hypotheses."""

    def __init__(self, hypotheses: Hypotheses, degree: int, number_degree: int) -> None:
        self.hypotheses, self.degree, self.forms = dict(hypotheses), degree, NormalForms(degree, number_degree)
        self.absurd: Callable[[], Fact] | None = None
        self._open: Undecided = {}
        self._propagate(self.hypotheses)

    def anew(self, hypotheses: Hypotheses, degree: int = 0) -> Case:
        return Case(hypotheses, degree or self.degree, self.forms.number_degree)

    def assuming(self, conditions: Hypotheses) -> Case:
        case = copy.copy(self)
        case.hypotheses = {**self.hypotheses, **{c: f for c, f in conditions.items() if c not in self.hypotheses}}
        case._propagate(dict(conditions))
        return case

    def contradiction(self) -> Fact:
        if self.absurd is None:
            raise Unexportable("a contradiction that it calls evident could not be derived")
        return self.absurd()

    def indirectly(self, claim: Term, refute: Callable[[Case], Fact]) -> Fact:
        """The claim, from a contradiction where it fails."""
        denied = assume(coq(negate(claim)))
        return deduce(coq(claim), discharge(denied, refute(self.assuming({negate(claim): denied}))))

    def entailed(self, condition: Term) -> Fact:
        if condition in self.hypotheses:
            return self.hypotheses[condition]
        if self.absurd:
            return by("absurdity", self.absurd(), P=coq(condition))
        if self.forms.residue(condition) is TRUE:
            return self.forms.logic.holds(coq(condition))
        return self.indirectly(condition, Case.contradiction)

    def _propagate(self, fresh: Undecided) -> None:
        while fresh and not self.absurd:
            before, remaining = self.forms, Undecided()
            for condition, whole in fresh.items():
                residue = self.forms.residue(condition)
                if residue is FALSE:
                    self.absurd = cache(partial(self.forms.deduce, FALSE, whole))
                    return
                forms = self.forms
                for part in residue.args if residue.op == "and" else () if residue is TRUE else (residue,):
                    remaining.setdefault(part, whole)
                    if part.op in SIGNS:
                        self._learn(part, cache(partial(forms.deduce, part, whole)))
            undecided = remaining | {part: whole for part, whole in self._open.items() if part not in remaining}
            fresh, self._open = ({}, undecided) if self.forms is before else (undecided, {})
            for factor in self.forms.known:
                if not self.forms.factor_signs(factor):
                    self.absurd = cache(partial(self.forms.sign, factor_value(factor), frozenset()))

    def _learn(self, comparison: Term, reason: Callable[[], Fact]) -> None:
        try:
            difference = self.forms.difference(comparison)
        except Stuck:
            return
        allowed, gap = SIGNS[comparison.op], cache(partial(self.forms.gap_signs, comparison, reason))
        for factor, k in difference.powers:
            forms = self.forms
            others = forms.signs(Product(difference.coefficient, tuple(p for p in difference.powers if p[0] != factor)))
            before = forms.factor_signs(factor)
            after = frozenset(s for s in before if times(others, frozenset({s}), k) & allowed)
            if after != before:
                why = partial(_narrowed, forms, factor, after, difference, allowed, gap)
                self.forms = forms.knowing(factor, after, why)


def _narrowed(
    forms: NormalForms, factor: Factor, after: Signs, difference: Product, allowed: Signs, gap: Callable[[], Fact]
) -> Fact:
    """With any other sign of the factor, the difference would have none of its allowed signs."""
    term, whole, before = factor_value(factor), value(difference), forms.factor_signs(factor)
    if whole is term:
        return meet(term, after, (allowed, gap()), *([] if allowed <= after else [(before, forms.sign(term, before))]))
    wrong = assume(has_signs(term, before - after))
    table = SignTable({**forms.table.known, term: (before - after, lambda: wrong)})
    signs = table.possible(whole)
    absurd = meet(whole, frozenset(), (signs, table.fact(whole, signs)), (allowed, gap()))
    lemma = linear([has_signs(A, before), denial(has_signs(A, before - after))], has_signs(A, after))
    return by(lemma, forms.sign(term, before), discharge(wrong, absurd), a=term)
