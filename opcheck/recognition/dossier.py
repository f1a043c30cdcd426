"""All that a paper's section says of an operator or a family: its novelty, its laws and its t-norms."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from opcheck.catalogue.entry import Operator
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.known import unused
from opcheck.catalogue.law import is_general, operators_in, renamed
from opcheck.catalogue.law_grid import usual_laws
from opcheck.engine.decisions import Decider, Decision, Evidence
from opcheck.engine.investigation import reason
from opcheck.engine.schedule import Inquiry
from opcheck.errors import NotCertifiedError
from opcheck.notation.kind_names import with_article
from opcheck.recognition.survey import Survey, Task, Team, by_name, survey
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.syntax import read_statement
from opcheck.verifier.term import FALSE, Term, X, apply

_OF_THE_NEGATION = {
    "N continuous": "Continuous(N)",
    "N strictly decreasing": "Implies(x < x2, N(x2) < N(x))",
    "N strong": "N(N(x)) == x",
}


class Dossier(NamedTuple):
    survey: Survey
    negation: Record | None  # that the formula of an implication's natural negation is right
    laws: Mapping[str, Decision]
    adequacy: Mapping[str, Decision]  # by t-norm

    @property
    def evidence(self) -> dict[str, Evidence]:
        groups: list[tuple[str, list[Evidence]]] = [(name, [each]) for name, each in self.survey.evidence.items()]
        groups[1:1] = [
            ("natural_negation", [self.negation] if self.negation else []),
            *((f"law_{name}", [decision.evidence]) for name, decision in self.laws.items()),
        ]
        return by_name([*groups, *((f"with_{name}", [each.evidence]) for name, each in self.adequacy.items())])

    @property
    def is_decided(self) -> bool:
        sets = (each.sets for each in (*self.laws.values(), *self.adequacy.values()))
        return self.survey.is_decided and not self.survey.not_ruled_out and all(s.undecided is FALSE for s in sets)


def dossier(given: Problem, itself: Operator | None, team: Team) -> Dossier:
    found, (kind,) = survey(given, itself, team, exhaustive=True), given.kinds
    if found.axioms.sets.holds is FALSE:
        evidence, verdict = found.axioms.evidence, found.axioms.sets.verdict
        why = f": {reason(evidence)}" if isinstance(evidence, Record) else ""
        state = f"it is not {with_article(kind)}" if verdict == "refuted" else "its axioms are not proved"
        raise NotCertifiedError(f"no section was written, since {state}{why}", verdict)
    subject, negation, pairs = found.subject, None, {}
    operators = {subject.symbol(kind): subject.formulas[kind]}
    if kind == "implication":
        negation = team.run("The natural negation", {"N": partial(_natural_negation, subject)})["N"]
        operators["N"] = [*negation.problem.formulas.values()][-1]
        members = (entry.at(**entry.typical) for entry in Catalogue().of_kind("tnorm"))
        tnorms = {str(member.name): member._term for member in members if not member.parameters}
        pairs = {name: replace(subject, formulas={"tnorm": t, **subject.formulas}) for name, t in tnorms.items()}
    questions = {
        **{f"law {name}": _about(subject, operators, law) for name, law in _laws(kind, operators).items()},
        **{f"with {name}": pair for name, pair in pairs.items()},
    }
    tasks: dict[str, Task] = {name: partial(Decider.decide, problem=each) for name, each in questions.items()}
    decided = team.run("Laws and t-norms", tasks)
    laws, adequacy = (
        {name.removeprefix(lead): each for name, each in decided.items() if name.startswith(lead)}
        for lead in ("law ", "with ")
    )
    return Dossier(found, negation, laws, adequacy)


def _about(subject: Problem, operators: Mapping[str, Term], law: Term) -> Problem:
    names = {name: unused(name, subject) for name in operators if name in operators_in(law)}
    formulas = {own: operators[name] for name, own in names.items()}
    return replace(subject, formulas=formulas, statements=(renamed(law, names),))


def _laws(kind: str, operators: Mapping[str, Term]) -> dict[str, Term]:
    letter, stand_ins = next(iter(operators)), {name: Operator(kind=kind, formula="0") for name in operators}
    laws = {
        law.name: renamed(law._term, {name: letter for name in law.operators if is_general(name)})
        for law in usual_laws(kind, stand_ins, set())
    }
    own = {name: read_statement(text, "N") for name, text in _OF_THE_NEGATION.items() if kind == "implication"}
    return dict(sorted((own | laws).items(), key=lambda pair: "N" in operators_in(pair[1])))


def _natural_negation(subject: Problem, decider: Decider) -> Record:
    implication = subject.formulas["implication"]
    plain = apply(subject.formula("implication"), X, 0)
    simplest, _ = Inquiry(subject, decider.clock.part(share=1 / 2)).simplified(plain)
    for negation in (simplest, tidy(plain), plain):
        problem = _about(subject, {"I": implication, "N": negation}, read_statement("I(x, 0) == N(x)", "IN"))
        if (record := decider.record(problem)).verdict == "proved":
            break
    return record
