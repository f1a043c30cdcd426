"""A sum that cancels, turned round: one of its comparisons fails, because its gap is a sum of known signs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from opcheck.notation.write.checked import Phrase, Words, meaning
from opcheck.notation.write.sentences import SIGN, Chain, chain
from opcheck.present.text.proofs.context import Context
from opcheck.symbolic.factoring import opposite, signed_parts
from opcheck.verifier.steps import Summand
from opcheck.verifier.sums import gap
from opcheck.verifier.term import ONE, ZERO, Term, all_of, eq, le, make, negate, num


class Identity(NamedTuple):
    whole: Words
    result: Chain | None = None  # without its reason, for where that was told before


def weakened(context: Context, summands: list[Summand]) -> list[Summand]:
    """A strict comparison that only the denial gives is often not needed in its strict form."""
    for strict in {c: 0 for s in summands for c in s.of if c.op == "lt" and not context.knows(c)}:
        weak = le(*strict.args)
        trial = [replace(s, of=[weak if c is strict else c for c in s.of]) for s in summands]
        if context.knows(weak) and any(summand.is_positive for summand in trial):
            summands = trial
    return summands


def against(context: Context, summands: list[Summand], denied: Term) -> Identity:
    """Why `denied` fails, where the other comparisons are known."""
    own = [s for s in summands if denied in s.of]
    rest = [s for s in summands if s not in own and (s.of or s.square or s.times is not ZERO)]
    cofactors = [replace(s, of=[c for c in s.of if c is not denied]) for s in own]
    is_linear = denied.op != "ne" and all(s.of.count(denied) == 1 for s in own)
    if not is_linear or not (denied.op == "eq" or any(s.is_positive for s in cofactors)):
        total, supposed = _total(context, summands), context.says(denied)
        words = (*supposed, " would make ", total, " positive, though it multiplies out to 0")
        return Identity((Phrase(words, all_of(negate(meaning(supposed)), eq(total, 0))),))
    if linked := _linked(context, summands, denied):
        return Identity((linked,))
    sign = ">" if denied.op != "lt" else ">="
    difference = (
        context.simplifier.expression(-gap(denied)) if ZERO in denied.args else _difference(context, denied.args)
    )
    if len(own) == 1 and not cofactors[0].of and not own[0].square and own[0].times.value < 0:
        difference, cofactors = opposite(difference), [replace(cofactors[0], times=-own[0].times)]
    result, multiplier = chain(difference, sign, ZERO), _total(context, cofactors)
    multiplier = context.simplifier.expression(multiplier) if multiplier.op == "add" else multiplier
    if context.simplifier.is_visibly(difference, frozenset({1} if sign == ">" else {0, 1})) and difference.op == "add":
        return Identity((result,), result)
    total = _total(context, rest)
    if multiplier is ONE and Counter(signed_parts(total)) == Counter(signed_parts(difference)):
        return Identity((chain(total, sign, ZERO),), result)
    left = difference if multiplier is ONE else make("mul", multiplier, difference)
    return Identity((chain(left, "=", total, sign, ZERO),), result if multiplier.op == "num" else None)


def _difference(context: Context, sides: Sequence[Term]) -> Term:
    return make("add", context.simplifier.expression(sides[0]), -context.simplifier.expression(sides[1]))


def _total(context: Context, summands: list[Summand]) -> Term:
    def factor(comparison: Term) -> Term:
        low, high = comparison.args
        if ZERO not in comparison.args and comparison.op != "ne":
            return _difference(context, (high, low))
        return context.simplifier.expression(gap(comparison))

    parts = []
    for summand in sorted(summands, key=lambda s: (s.is_zero, len(s.of))):
        gaps = sorted(map(factor, summand.of), key=lambda g: (g.op == "add", g.size))
        powers = [g if (k := gaps.count(g)) == 1 else g**k for g in dict.fromkeys(gaps)]
        squared = [] if summand.square is None else [context.simplifier.expression(summand.square) ** 2]
        is_negative = summand.times.value < 0
        times = num(abs(summand.times.value)) if summand.times.op == "num" else summand.times
        product = make("mul", *[times] * (times is not ONE), *powers, *squared)
        parts.append(-product if is_negative else product)
    return make("add", *parts)


def _linked(context: Context, summands: list[Summand], denied: Term) -> Chain | None:
    """As a <= b <= c, if the sum says no more than that."""
    if any(len(s.of) != 1 or s.square or s.times is not summands[0].times for s in summands):
        return None
    steps = [s.of[0] for s in summands if s.of[0] is not denied]
    terms, signs = [denied.args[1]], []
    while step := next((c for c in steps if c.args[0] is terms[-1] and c.op in ("lt", "le")), None):
        steps.remove(step)
        terms.append(step.args[1])
        signs.append(SIGN[step.op])
    if steps or not signs or terms[-1] is not denied.args[0]:
        return None
    return Chain(tuple(context.goal.labels.get(t) or context.simplifier.expression(t) for t in terms), tuple(signs))
