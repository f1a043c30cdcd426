"""The last sentence of a case: the claim as it reads there, with the reason why it holds."""

from opcheck.notation.write.checked import Phrase, Words, provided
from opcheck.notation.write.sentences import chain
from opcheck.present.text.proofs.argument import IMPOSSIBLE, SIDES, SO, Argument, Sentence, listed
from opcheck.present.text.proofs.context import Context, Deduction
from opcheck.symbolic.factoring import length
from opcheck.verifier.term import COMPARISONS, TRUE, ZERO, Term, all_of, eq, make, negate

_SHORT = 3  # nodes of a value that is named in passing
BY_SIGNS = Sentence(SO, ("the claim follows from the signs of its factors",))


def ending(context: Context) -> Argument:
    """Where the verifier finds the denial of the claim evidently absurd."""
    if context.with_facts.absurd:
        return [IMPOSSIBLE]
    if context.goal.endings:
        known = (Phrase(words, condition) for condition, words in context.goal.endings if context.knows(condition))
        return [next((Sentence(SO, (phrase,)) for phrase in known), BY_SIGNS)]
    while (pinned := context.pinned()) and (there := context.at(*pinned)).knows(there.goal.reading):
        if (context := there).with_facts.absurd:
            return [IMPOSSIBLE]
    grounds: Argument = []
    clause = _shown(context, context.goal.reading, grounds)
    if not clause and context.goal.reading.op in COMPARISONS:
        clause = (*context.states(context.goal), ", by the signs of its factors")
    return [*grounds, Sentence(SO, clause) if clause else BY_SIGNS]


def _shown(context: Context, condition: Term, grounds: Argument) -> Words | None:
    if condition.op in COMPARISONS:
        return _comparison(context, condition, grounds) if context.knows(condition) else None
    if (middle := _bounded(condition)) and middle in context.goal.labels and context.knows(condition):
        values = [context.simplifier.value(side) for part in condition.args for side in part.args]
        if not any(value.variables for value in values):
            return (chain(context.goal.labels[middle], "=", values[1]),)
    if condition.op == "and":
        parts = [_shown(context, part, grounds) for part in condition.args]
        return listed(filter(None, parts)) if all(parts) else None
    if condition.op != "or":
        return None
    if true := next((part for part in reversed(condition.args) if context.with_facts.residue(part) is TRUE), None):
        return _shown(context, true, grounds)
    *others, last = condition.args
    premises = [negate(other) for other in others if not context.knows(negate(other))]
    if (inner := context.fork().assume(*premises)).with_facts.absurd:
        return None
    own: Argument = []
    clause = _shown(inner, last, own if premises else grounds)
    pins = all(part.op == "eq" for premise in premises for part in (premise.args if premise.op == "and" else [premise]))
    if clause and (not premises or pins and all(p.variables.isdisjoint(last.variables) for p in premises)):
        return clause
    return provided(clause, ", if ", listed(map(context.says, premises))) if clause and not own else None


def _bounded(condition: Term) -> Term | None:
    """b, in a <= b <= c."""
    if condition.op != "and" or [part.op for part in condition.args] != ["le", "le"]:
        return None
    return condition.args[0].args[1] if condition.args[0].args[1] is condition.args[1].args[0] else None


def _comparison(context: Context, comparison: Term, grounds: Argument) -> Words:
    (low, high), simplifier, labels = comparison.args, context.simplifier, context.goal.labels
    if context.goal.is_stated and comparison is context.goal.reading and simplifier.normal(high - low) is ZERO:
        value = min(map(simplifier.value, comparison.args), key=length)
        named = [labels[side] for side in comparison.args if side in labels]
        if len(named) == 2 and named[0] is named[1] and value.size > _SHORT:
            return (Phrase(("the two sides are the same",), eq(*SIDES)),)
        if not named or value.size <= _SHORT and (len(named) == 2 or value.variables):
            return (Phrase(("both sides equal ", value), all_of(*(eq(side, value) for side in SIDES))),)
    if not (found := context.deduction_behind(high - low)):
        return (simplifier.compared(comparison, labels),)
    grounds += [*context.grounds_of(found), *context.grounds(high - low)]
    return simplifier.compared(comparison, labels, factored=False), *context.since(_inside(context, comparison, found))


def _inside(context: Context, comparison: Term, found: Deduction) -> Deduction:
    """Where the sides are logarithms to one base, a reader compares their arguments."""
    low, high = map(context.simplifier.value, comparison.args)
    if low.op == high.op == "div" and low.args[1] is high.args[1] and context.simplifier.signs(low.args[1]) == {1}:
        low, high = low.args[0], high.args[0]
    if (
        low.op == high.op == "log"
        and context.known.residue(inner := make(comparison.op, *low.args, *high.args)) is TRUE
    ):
        return Deduction(comparison, inner, "log is increasing")
    return found
