"""The closing rule `sum`: the signs of the products, and one identity."""

from functools import partial, reduce
from typing import NamedTuple

from opcheck.present.coq.cases import Case
from opcheck.present.coq.facts import Fact, by, linear
from opcheck.present.coq.identities import Identities
from opcheck.present.coq.logic import deduce
from opcheck.present.coq.signs import NONZERO, combined, has_signs, meet, sign_lemma
from opcheck.present.coq.terms import A, B, coq, minus, node
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import ANY, NULL, POSITIVE, Signs
from opcheck.verifier.steps import Summand
from opcheck.verifier.sums import is_denied, unknowns_of, value_of
from opcheck.verifier.term import ONE, ZERO, Op, Term, conjuncts, make, negate, num, subterms


class _Signed(NamedTuple):
    term: Term
    signs: Signs
    fact: Fact


def _joined(op: Op, a: _Signed, b: _Signed) -> _Signed:
    fact = by(sign_lemma(op, a.signs, b.signs), a.fact, b.fact, a=a.term, b=b.term)
    return _Signed(node(op, a.term, b.term), combined(op, a.signs, b.signs), fact)


def _squared(a: _Signed) -> _Signed:
    fact = by(sign_lemma("pow", a.signs, a.signs), a.fact, a=a.term)
    return _Signed(node("pow", a.term, num(2)), combined("pow", a.signs, a.signs), fact)


def _known(case: Case, comparison: Term) -> Fact:
    """As `is_known` has it."""
    if comparison in case.hypotheses:
        return case.hypotheses[comparison]
    held = {*conjuncts(case.hypotheses), negate(comparison)}
    for hypothesis, fact in case.hypotheses.items():
        if is_denied(hypothesis, held):
            wanted = {negate(part) for part in subterms(hypothesis) if part.is_condition}
            others = [f for h, f in case.hypotheses.items() if not wanted.isdisjoint(conjuncts([h]))]
            return deduce(coq(comparison), fact, *others)
    return case.entailed(comparison)


def _gap(comparison: Term, fact: Fact) -> _Signed:
    signs = frozenset(-sign for sign in SIGNS[comparison.op])
    lemma = linear([coq(make(comparison.op, A, B))], has_signs(minus(B, A), signs))
    gap = _Signed(minus(*map(coq, reversed(comparison.args))), signs, by(lemma, fact))
    return _squared(gap) if signs == NONZERO else gap


def _product(summand: Summand, gaps: dict[Term, _Signed]) -> _Signed:
    factors, weight = [gaps[comparison] for comparison in summand.of], coq(summand.times)
    if summand.square is not None:
        factors.append(_squared(_Signed(coq(summand.square), ANY, by("truth"))))
    if summand.is_zero and weight is not ONE:
        factors.append(_Signed(weight, ANY, by("truth")))
    elif weight is not ONE or not factors:
        factors.append(_Signed(weight, POSITIVE, by(linear([], has_signs(weight, POSITIVE)))))
    return reduce(partial(_joined, "mul"), factors)


def contradiction(case: Case, summands: list[Summand]) -> Fact:
    comparisons = dict.fromkeys(c for summand in summands for c in summand.of)
    gaps = {comparison: _gap(comparison, _known(case, comparison)) for comparison in comparisons}
    total = reduce(partial(_joined, "add"), (_product(summand, gaps) for summand in summands))
    opaque = frozenset(map(coq, unknowns_of(map(value_of, summands))))
    cancelled = Identities().identity(total.term, ZERO, opaque)
    return meet(total.term, frozenset(), (total.signs, total.fact), (NULL, cancelled))
