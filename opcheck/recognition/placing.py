"""Place an operator, or each member of a family, in or out of a known class."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from opcheck.catalogue.entry import Operator
from opcheck.catalogue.known import template, unused
from opcheck.engine.decisions import Decider, Evidence, Sets, alternatives, members_of, narrowed
from opcheck.recognition.classes import Form, KnownClass, Necessity
from opcheck.symbolic.pieces import branches
from opcheck.symbolic.solving import roots
from opcheck.verifier.classes import CLASSES, STRICT, axioms_of
from opcheck.verifier.kinds import KINDS
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.syntax import read_formula, read_number, read_statement
from opcheck.verifier.term import (
    CONTINUITIES,
    FALSE,
    TRUE,
    Term,
    X,
    all_of,
    any_of,
    call,
    conjuncts,
    eq,
    le,
    lt,
    make,
    piecewise,
    substitute,
    var,
)

_CALLED = re.compile(r"\b[A-Za-z](?=\()")


class Case(NamedTuple):
    """Some members, with what shows that they are in a class or that they are not."""

    members: Term
    verdict: str
    evidence: Sequence[Evidence]
    parts: Mapping[str, Term] = {}
    law: Term = TRUE  # that all of the class have, and these lack
    law_name: str = ""
    witness: Mapping[str, str] = {}
    message: str = ""  # the values at the witness
    cause: str = ""  # in place of a law, where the class is defined by a few properties


class Placement(NamedTuple):
    noun: str
    sets: Sets
    cases: Sequence[Case]


def place(subject: Problem, known: KnownClass, entries: Sequence[Operator], decider: Decider) -> Placement:
    """Each law in turn excludes the members that lack it. For those that are left, parts are guessed and proved."""
    cases, left = list[Case](), [subject]
    for law in known.laws:
        outcomes = [_Question(part, known, decider).excluded(law, subject) for part in left]
        cases += [case for excluded, _ in outcomes for case in excluded]
        left = [part for _, rest in outcomes for part in rest]
    for part in left:
        cases.append(built(part, known, entries, decider)._replace(members=members_of(part, subject)))
    unions = ([case.members for case in cases if case.verdict == v] for v in ("proved", "refuted", "unknown"))
    sets = (
        TRUE if len(own) == len(cases) else own[0] if len(own) == 1 else decider.plain(subject, *own) for own in unions
    )
    return Placement(known.noun, Sets(*sets), cases)


def built(subject: Problem, known: KnownClass, entries: Sequence[Operator], decider: Decider) -> Case:
    """With the parts, if they are found and proved to build every member of the subject."""
    question = _Question(subject, known, decider)
    forms = [question.outline(form) for form in known.forms]
    templates = [template(entry, subject) for entry in entries]
    if subject.is_abstract or (found := decider.guess("guess", subject, known.reader, templates, forms)) is None:
        return Case(TRUE, "unknown", [])
    records, parts = [], {letter: found[1][letter] for letter in known.forms[0].operators}
    for ways in question.membership(known.forms[found[0]], found[1]):
        for record in map(decider.record, ways):
            if record.verdict == "proved":
                break
        else:
            return Case(TRUE, "unknown", [], parts if record.verdict != "refuted" else {})
        records.append(record)
    return Case(TRUE, "proved", records, parts)


class _Question:
    def __init__(self, subject: Problem, known: KnownClass, decider: Decider) -> None:
        self.subject, self.known, self.decider = subject, known, decider
        self.letter = subject.symbol(subject.kinds[0])
        self.formulas = {self.name(self.letter): subject.formulas[subject.kinds[0]]}

    def name(self, letter: str) -> str:
        return unused(letter, self.subject)

    def _renamed(self, text: str, member: str) -> tuple[str, list[str]]:
        text = _CALLED.sub(lambda found: self.name(member if found[0] == "J" else found[0]), text)
        return text, re.findall(r"\b[A-Za-z]\d*(?=\()", text)

    def read(self, text: str, member: str = "J") -> Term:
        return read_statement(*self._renamed(text, member))

    def about(self, formulas: Mapping[str, Term], *statements: Term) -> Problem:
        return Problem(formulas, self.subject.where, self.subject.values, statements)

    def relation(self, form: Form) -> Term:
        texts = ("0 <= J(x, y) <= 1", *form.definition, form.link)
        return all_of(*conjuncts(self.read(text, self.letter) for text in texts))

    def outline(self, form: Form) -> tuple[Problem, dict[str, str]]:
        """What a guess must pass, and the names under which its parts are to be put in."""
        generators = [(self.name(letter), kind) for letter, kind in form.operators.items() if kind not in KINDS]
        axioms = (axiom for pair in generators for axiom in axioms_of(*pair).values() if axiom.op not in CONTINUITIES)
        names = {letter: self.name(letter) for letter in (*self.known.forms[0].operators, *form.operators)}
        return self.about(self.formulas, self.relation(form), *axioms), names

    def membership(self, form: Form, parts: Mapping[str, Term]) -> Iterator[list[Problem]]:
        """That the parts build the subject, and that each is in its class. One claim of each list is enough."""
        given = {name: parts[letter] for letter, name in self.outline(form)[1].items()}
        yield [self.about({**self.formulas, **given}, self.relation(form))]
        for letter, kind in form.operators.items():
            name, formula = self.name(letter), parts[letter]
            setting = self.about({}) if formula.variables - {"x", "y"} else Problem({})
            if not CLASSES[kind].slope:
                yield [replace(setting, formulas={kind: formula})]
                continue
            own = replace(setting, formulas={name: formula})
            yield from ([replace(own, statements=(axiom,))] for axiom in axioms_of(name, kind).values())
            yield from self._continuous_and_unbounded(own) if kind == STRICT else ()

    def _continuous_and_unbounded(self, generator: Problem) -> Iterator[list[Problem]]:
        """On each [a, 1] it is continuous, and it reaches each height. Or else exp(-t) is continuous at 0 too."""
        ((name, formula),), a, k = generator.formulas.items(), var(self.name("a")), self.name("k")
        bounded = piecewise((0, eq(X, 0)), (make("exp", -formula), TRUE))
        at_once = replace(generator, formulas={k: bounded}, statements=(make("continuous", call(k).args[0]),))
        cut_off = at_once.with_formula(k, substitute(formula, {"x": make("max", X, a)}))
        yield [cut_off.within(all_of(lt(0, a), le(a, 1))), at_once]
        places = (root for branch in branches(formula, X) for root in roots(branch, a, X))
        reached = (all_of(lt(0, place), le(place, 1), eq(call(name, place), a)) for place in places)
        yield [*(replace(generator, statements=(each,)).within(lt(0, a)) for each in reached), at_once]

    def theorem(self, law: Necessity) -> Problem:
        """That every member has the law. A parameter says which of two forms the member has."""
        forms, switch = self.known.forms, var(self.name("bounded"))
        classes = {self.name(n): kind for form in forms for n, kind in form.operators.items()}
        choices = [eq(switch, 1), eq(switch, 0)] if len(forms) > 1 else [TRUE]
        assumptions = []
        for form, choice in zip(forms, choices, strict=True):
            for each in map(self.read, form.definition):
                premise, conclusion = each.args if each.op == "implies" else (TRUE, each)
                assumptions.append(each if choice is TRUE else make("implies", all_of(choice, premise), conclusion))
        return Problem(
            {},
            tuple(conjuncts([any_of(*choices)])),
            statements=(self.read(law.statement),),
            arbitrary={**classes, self.name("J"): "function"},
            assumptions=tuple(assumptions),
        )

    def exclusion(self, law: Necessity, part: Problem, witness: Mapping[str, str]) -> Record:
        """One claim: no member of the class equals the formula, for any of these parameter values."""
        general = self.theorem(law)
        problem = replace(
            general,
            formulas=self.formulas,
            where=(*part.where, *general.where),
            values=part.values,
            statements=(*general.statements, FALSE),
            assumptions=(*general.assumptions, self.read(f"J(x, y) == {self.letter}(x, y)")),
        )
        stations = tuple(read_formula(*self._renamed(text, "J")) for text in law.stations)
        point = {name: substitute(read_number(value), part.values) for name, value in witness.items()}
        return self.decider.proved_by("exclude", problem, general, stations, point)

    def excluded(self, law: Necessity, whole: Problem) -> tuple[list[Case], list[Problem]]:
        """The cases that lack the law, and the rest of the subject."""
        own = self.about(self.formulas, self.read(law.statement, self.letter))
        if (finding := self.decider.glance(own).properties["claim"]).witness is None:
            return [], [self.subject]
        failures, rest, message = {tuple(finding.witness.items()): [TRUE]}, list[Term](), finding.message
        lawful = FALSE
        if own.parameters:
            sets, division = self.decider.share(1 / 2).decide(own)
            if isinstance(division, Record):
                return [], [self.subject]
            failures, lawful, rest, message = {}, sets.holds, [sets.undecided], ""
            for stretch in (each for each in division.parts if each.failed):
                point = tuple((stretch.witness or {}).items())
                (rest if stretch.small else failures.setdefault(point, [])).append(stretch.condition)
        cases = []
        for point, conditions in failures.items():
            part = narrowed(self.subject, self.decider.plain(self.subject, *conditions))
            if (record := self.exclusion(law, part, dict(point))).verdict == "proved":
                members = members_of(part, whole)
                cases.append(Case(members, "refuted", [record], {}, own.statements[0], law.name, dict(point), message))
            else:
                rest += conditions
        left = [*alternatives(lawful), *alternatives(self.decider.plain(self.subject, *rest))]
        return cases, [narrowed(self.subject, condition) for condition in left]
