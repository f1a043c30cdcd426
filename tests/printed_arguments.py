"""Read an argument as a referee with a calculator would: at a point, follow its cases and test each comparison."""

import itertools
from fractions import Fraction

from opcheck.notation.write.sentences import Chain
from opcheck.present.text.proofs.argument import IMPOSSIBLE, Aside, Branch, Digression, Sentence
from opcheck.present.text.proofs.narrator import Book, Narrator
from opcheck.verifier.findings import proof_of
from opcheck.verifier.statements import arities
from opcheck.verifier.term import Term, make, num
from opcheck.verifier.witness import truth_at

_OPS = {"=": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "lt", ">=": "le"}
_GRID = [num(Fraction(value)) for value in ("0", "1/5", "2/3", "1")]
_CONDITIONAL = (" where", " if ", " would ", "if ", " or ")


def _truths(parts, claim, point):
    """Of each comparison in the words. None where it has no value, or where balls can't tell a tie."""
    for part in parts:
        if isinstance(part, Term) and part.is_condition:
            yield truth_at(claim.value(part), point)
        for index, sign in enumerate(part.signs if isinstance(part, Chain) else ()):
            sides = part.terms[index : index + 2]
            if all(name in dict(claim.operators) for name, _ in arities(*sides)):
                yield truth_at(claim.value(make(_OPS[sign], *sides[:: -1 if ">" in sign else 1])), point)


def _holds(parts, claim, point):
    truths = list(_truths(parts, claim, point))
    return None if None in truths or " or " in parts else all(truths)


def _met(argument, claim, point):
    """The clauses that are asserted of this point. A move to another point ends the reading."""
    for item in argument:
        if isinstance(item, Sentence):
            if item.clause[0] in ("Let ", "Suppose that the claim fails"):
                return
            yield item.clause
        elif isinstance(item, Aside):
            truths = [_holds(condition, claim, point) for condition in item.conditions]
            if True in truths:
                yield item.clause
            if any(truth is not False for truth in truths):
                return
            yield from item.remaining
        elif isinstance(item, Branch):
            if any(all(_holds(condition, claim, point) for condition in group) for group in item.conditions):
                yield from _met(item.body, claim, point)
        elif isinstance(item, Digression):
            yield from _met(item.body, claim, point)


def _of_lemma(lemma, claim, point):
    statement, proof = lemma.body
    cut = statement.clause.index(", then ") if ", then " in statement.clause else 0
    if _holds(statement.clause[:cut], claim, point):
        yield statement.clause[cut:]
        yield from _met(proof.body, claim, point)


def false_statements(record, names):
    """How many comparisons were confirmed, and the clauses that are false somewhere."""
    checked, false, problem = 0, {}, record.problem
    for name in names:
        claim = problem.claim(name)
        narrator = Narrator(Book(), {earlier: problem.claim(earlier) for earlier in problem.earlier(name)})
        argument = narrator.claim(claim, proof_of(record.properties[name]))
        premises = [*claim.domain, *(claim.value(claim.law.args[0]) for _ in range(claim.law.op == "implies"))]
        for values in itertools.product(_GRID, repeat=len(claim.variables)):
            point = {**record.example, **dict(zip(claim.variables, values, strict=True))}
            clauses = [clause for lemma in narrator.lemmas for clause in _of_lemma(lemma, claim, point)]
            clauses += _met(argument, claim, point) if all(truth_at(c, point) for c in premises) else []
            for clause in clauses:
                if not any(isinstance(part, str) and part.startswith(_CONDITIONAL) for part in clause):
                    truths = list(_truths(clause, claim, point))
                    checked += truths.count(True)
                    if False in truths or clause[-1] == IMPOSSIBLE.clause[0]:
                        false[name, clause] = point
    return checked, false
