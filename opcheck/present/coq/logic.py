"""Propositional steps: conditions are true or false by the comparisons that are decided."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial, reduce
from itertools import count

from opcheck.present.coq.facts import Fact, assume, by, discharge
from opcheck.present.coq.parts import outermost
from opcheck.present.coq.terms import Unexportable, denial, is_denial, node
from opcheck.verifier.term import FALSE, TRUE, Term

Literals = Mapping[Term, Callable[[], Fact]]  # true comparisons, each with a way to its proof
_MAX_SPLITS = 5000
_CONNECTIVES = ("and", "or", "implies")


def opposite(condition: Term) -> Term:
    if condition.op in ("lt", "le"):
        return node("le" if condition.op == "lt" else "lt", *reversed(condition.args))
    return condition.args[0] if is_denial(condition) else denial(condition)


def _is_atom(condition: Term) -> bool:
    return condition.op not in (*_CONNECTIVES, "true", "false")


def _parts(condition: Term) -> tuple[bool, tuple[tuple[Term, str], ...]]:
    """Whether all its parts hold, or only one; and each part, with the lemma that gets at it. A literal has none."""
    inner = condition.args[0] if is_denial(condition) else None
    if inner is None and condition.op in _CONNECTIVES:
        p, q = condition.args
        if condition.op == "and":
            return True, ((p, "first_of"), (q, "second_of"))
        return False, ((p if condition.op == "or" else denial(p), f"split_{condition.op}"), (q, ""))
    if inner is None or inner.op not in ("lt", "le", *_CONNECTIVES):
        return True, ()
    p, q = inner.args
    match inner.op:
        case "and":
            return False, ((denial(p), "split_not_and"), (denial(q), ""))
        case "or":
            return True, ((denial(p), "nor_first"), (denial(q), "nor_second"))
        case "implies":
            return True, ((p, "not_not"),) if q is FALSE else ((p, "premise_held"), (denial(q), "conclusion_failed"))
    return True, ((opposite(inner), f"from_not_{inner.op}"),)


def consequences(facts: Iterable[Fact]) -> dict[Term, Fact]:
    """The literals and the alternatives that the facts are made of."""
    found, seen, waiting = {}, set(), list(facts)[::-1]
    while waiting:
        if (fact := waiting.pop()).statement not in seen:
            seen.add(fact.statement)
            together, parts = _parts(fact.statement)
            if together and parts:
                waiting += [by(lemma, fact) for _, lemma in reversed(parts)]
            else:
                found[fact.statement] = fact
    return found


class Logic:
    def __init__(self, literals: Literals) -> None:
        self.literals = literals
        self._truths: dict[Term, bool | None] = {TRUE: True, FALSE: False}
        self._clashes: dict[tuple[Term, Term], bool] = {}

    def truth(self, condition: Term) -> bool | None:
        if condition not in self._truths:
            self._truths[condition] = self._truth(condition)
        return self._truths[condition]

    def _truth(self, condition: Term) -> bool | None:
        if _is_atom(condition):
            return True if condition in self.literals else False if opposite(condition) in self.literals else None
        first, second = map(self.truth, condition.args)
        if condition.op == "implies" and first is not None:
            first = not first
        decisive = condition.op != "and"
        return decisive if decisive in (first, second) else None if None in (first, second) else not decisive

    def holds(self, condition: Term) -> Fact:
        if not self.truth(condition):
            raise Unexportable("a condition that it relies on could not be derived")
        if condition is TRUE or _is_atom(condition):
            return by("truth") if condition is TRUE else self.literals[condition]()
        p, q = condition.args
        if condition.op == "and":
            return by("both", self.holds(p), self.holds(q))
        if condition.op == "or":
            return by("by_first", self.holds(p), Q=q) if self.truth(p) else by("by_second", self.holds(q), P=p)
        if q is FALSE:
            return self.fails(p)
        return by("regardless", self.holds(q), P=p) if self.truth(q) else by("vacuous", self.fails(p), Q=q)

    def fails(self, condition: Term) -> Fact:
        if self.truth(condition) is not False:
            raise Unexportable("a condition that it relies on could not be derived")
        if condition is FALSE:
            absurd = assume(FALSE)
            return discharge(absurd, absurd)
        if _is_atom(condition):
            reason = self.literals[opposite(condition)]()
            return by(f"not_{condition.op}", reason) if condition.op in ("lt", "le") else reason
        p, q = condition.args
        if condition.op == "or":
            return by("neither", self.fails(p), self.fails(q))
        if condition.op == "implies":
            return by("not_implied", self.holds(p), self.fails(q))
        return by("not_first", self.fails(p), Q=q) if self.truth(p) is False else by("not_second", self.fails(q), P=p)

    def undecided(self, condition: Term) -> Iterator[Term]:
        """The comparisons on which its truth still hangs."""
        parts = outermost([condition], lambda part: _is_atom(part) or self.truth(part) is not None)
        return (part for part in parts if self.truth(part) is None)

    def _clash(self, a: Term, b: Term) -> bool:
        """Whether the two can't both hold, as far as shows without the distributive law. This takes quadratic time."""
        if (a, b) not in self._clashes:
            self._clashes[a, b] = self._plain_clash(a, b) or self._way(a, b) is not None
        return self._clashes[a, b]

    def _plain_clash(self, a: Term, b: Term) -> bool:
        return False in (self.truth(a), self.truth(b)) or a in (opposite(b), denial(b)) or b is denial(a)

    def _way(self, a: Term, b: Term) -> tuple[bool, str] | None:
        """Whether to take the second apart rather than the first, and by which lemma."""
        if self.truth(a) and self.truth(b):
            return None
        sides = [(False, *_parts(a), b), (True, *_parts(b), a)]
        for second, together, parts, other in sides:
            if not together and self.truth(b if second else a) is None:
                return (second, parts[0][1]) if all(self._clash(part, other) for part, _ in parts) else None
        ways = ((second, parts, other) for second, together, parts, other in sides if together)
        return next(((s, lemma) for s, parts, other in ways for part, lemma in parts if self._clash(part, other)), None)

    def _clashed(self, a: Fact, b: Fact) -> Fact:
        for one, other in ((a, b), (b, a)):
            if one.statement is denial(other.statement):
                return one(other)
            if self.truth(one.statement) is False:
                return one if one.statement is FALSE else self.fails(one.statement)(one)
        if a.statement.op in ("lt", "le") and b.statement is opposite(a.statement):
            return by(f"not_{a.statement.op}", b)(a)
        second, lemma = self._way(a.statement, b.statement) or (False, "")
        a, b = (b, a) if second else (a, b)
        together, parts = _parts(a.statement)
        if together:
            return self._clashed(b, by(lemma, a)) if second else self._clashed(by(lemma, a), b)
        sides = [assume(part) for part, _ in parts]
        return by(lemma, a, *(discharge(s, self._clashed(b, s) if second else self._clashed(s, b)) for s in sides))

    def contradiction(self, *facts: Fact, splits: Iterator[int] | None = None) -> Fact:
        """From facts that can't all be true, whatever is so of their undecided comparisons."""
        literals, alternatives = dict(self.literals), []
        for statement, fact in consequences(facts).items():
            if statement is FALSE:
                return fact
            if _parts(statement)[1]:
                alternatives.append(fact)
            elif Logic(literals).truth(statement) is False:
                return Logic(literals).fails(statement)(fact)
            else:
                literals[statement] = partial(lambda fact: fact, fact)
        logic, splits = Logic(literals), splits or count()
        alternatives = [fact for fact in alternatives if not logic.truth(fact.statement)]
        for fact in alternatives:
            if logic.truth(fact.statement) is False:
                return logic.fails(fact.statement)(fact)
        if not alternatives or next(splits) > _MAX_SPLITS:
            raise Unexportable("one of its steps could not be brought down to logic")
        whole = reduce(partial(by, "both"), alternatives)
        for fact in alternatives:
            if logic._clash(fact.statement, whole.statement):
                return logic._clashed(fact, whole)
        atom = min((list(logic.undecided(fact.statement)) for fact in alternatives), key=len)[0]
        return _by_cases(atom, lambda side: logic.contradiction(side, *alternatives, splits=splits))

    def deduce(self, goal: Term, *facts: Fact) -> Fact:
        known = {fact.statement: fact for fact in facts} | consequences(facts)
        if goal in known:
            return known[goal]
        if self.truth(goal):
            return self.holds(goal)
        if goal.op == "and":
            return by("both", *(self.deduce(part, *facts) for part in goal.args))
        if goal.op == "implies":
            premise = assume(goal.args[0])
            return discharge(premise, self.deduce(goal.args[1], premise, *facts))
        if goal is FALSE:
            return self.contradiction(*facts)
        denied = assume(opposite(goal))
        return from_denial(discharge(denied, self.contradiction(denied, *facts)))


def deduce(goal: Term, *facts: Fact) -> Fact:
    """By logic alone."""
    return Logic({}).deduce(goal, *facts)


def _by_cases(condition: Term, refute: Callable[[Fact], Fact]) -> Fact:
    """A contradiction, from one where the condition holds and one where it doesn't."""
    denials = []
    for side in map(assume, (condition, opposite(condition))):
        if side not in (absurd := refute(side)).assumptions:
            return absurd
        denials.append(discharge(side, absurd))
    return denials[1](from_denial(denials[0]))


def from_denial(fact: Fact) -> Fact:
    """The opposite of a condition, from its denial."""
    if fact.left.op in ("lt", "le"):
        return by(f"from_not_{fact.left.op}", fact)
    return by("not_not", fact) if is_denial(fact.left) else fact
