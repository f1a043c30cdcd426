"""Read an argument as a referee with a calculator would: at a point, follow its cases and test each comparison.

It goes by the printed words alone, and shares neither the meanings nor the sample points of opcheck's own check.
"""

import itertools
from fractions import Fraction

from opcheck.notation.write.checked import Phrase
from opcheck.notation.write.sentences import Chain
from opcheck.present.text.proofs.argument import Edge, Scope, Sentence, Subcase, Subproof
from opcheck.present.text.proofs.narrator import Document, Narrator
from opcheck.verifier.findings import proof_of
from opcheck.verifier.statements import arities
from opcheck.verifier.term import Term, make, num
from opcheck.verifier.witness import truth_at

_OPS = {"=": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "lt", ">=": "le"}
_GRID = [num(Fraction(value)) for value in ("0", "1/5", "2/3", "1")]
_CONDITIONAL = (" where", ", if ", " if ", " would ", "if ", " or ")


def _printed(words):
    return tuple(own for part in words for own in (_printed(part.words) if isinstance(part, Phrase) else [part]))


def _items(argument):
    for item in argument:
        yield from _items(item.body) if isinstance(item, Scope) else [item]


def _truths(parts, claim, point, sides=()):
    """Of each comparison in the words. None where it has no value, or where balls can't tell a tie."""
    for before, part in zip(("", *parts), parts, strict=False):
        for side in sides if before == "both sides equal " else ():
            yield truth_at(claim.value(make("eq", side, part)), point)
        if isinstance(part, Term) and part.is_condition:
            yield truth_at(claim.value(part), point)
        for index, sign in enumerate(part.signs if isinstance(part, Chain) else ()):
            sides = part.terms[index : index + 2]
            if all(name in dict(claim.operators) for name, _ in arities(*sides)):
                yield truth_at(claim.value(make(_OPS[sign], *sides[:: -1 if ">" in sign else 1])), point)


def _holds(parts, claim, point):
    truths = list(_truths(parts := _printed(parts), claim, point))
    return None if None in truths or " or " in parts else all(truths)


def _met(argument, claim, point):
    """The clauses that are asserted of this point. A move to another point ends the reading."""
    for item in _items(argument):
        if isinstance(item, Sentence):
            if item.clause[0] in ("Let ", "Suppose that the claim fails"):
                return
            yield item.clause
        elif isinstance(item, Edge):
            truths = [_holds(condition, claim, point) for condition in item.conditions]
            if True in truths:
                yield item.clause
            if any(truth is not False for truth in truths):
                return
            yield from item.remaining
        elif isinstance(item, Subcase):
            if any(all(_holds(condition, claim, point) for condition in group) for group in item.conditions):
                yield from _met(item.body, claim, point)
        elif isinstance(item, Subproof):
            yield from _met(item.body, claim, point)


def _sides(parts):
    (statement, *more) = parts
    return statement.terms if isinstance(statement, Chain) and not more else ()


def _of_lemma(lemma, claim, point):
    statement, proof = lemma.body
    cut = statement.clause.index(", then ") if ", then " in statement.clause else 0
    if _holds(statement.clause[:cut], claim, point):
        for clause in (statement.clause[cut:], *_met(proof.body, claim, point)):
            yield clause, _sides(statement.clause[cut + 1 :])


def false_statements(record, names):
    """How many comparisons were confirmed, and the clauses that are false somewhere."""
    checked, false, problem = 0, {}, record.problem
    for name in names:
        claim = problem.claim(name)
        narrator = Narrator(Document(), {earlier: problem.claim(earlier) for earlier in problem.earlier(name)})
        argument = narrator.claim(claim, proof_of(record.properties[name]))
        premises = [*claim.domain, *(claim.value(claim.law.args[0]) for _ in range(claim.law.op == "implies"))]
        conclusion = claim.law.args[1] if claim.law.op == "implies" else claim.law
        sides = conclusion.args if conclusion.op in _OPS.values() else ()
        for values in itertools.product(_GRID, repeat=len(claim.variables)):
            point = {**record.example, **dict(zip(claim.variables, values, strict=True))}
            clauses = [each for lemma in _items(narrator.lemmas) for each in _of_lemma(lemma, claim, point)]
            if all(truth_at(c, point) for c in premises):
                clauses += [(clause, sides) for clause in _met(argument, claim, point)]
            for words, own_sides in clauses:
                clause = _printed(words)
                if not any(isinstance(part, str) and part.startswith(_CONDITIONAL) for part in clause):
                    truths = list(_truths(clause, claim, point, own_sides))
                    checked += truths.count(True)
                    if False in truths or clause[-1] == "this case doesn't occur":
                        false[name, clause] = point
    return checked, false
