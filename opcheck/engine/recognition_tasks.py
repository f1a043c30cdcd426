"""What a worker does to recognise an operator: guesses, and the proof that it is not in a class."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from opcheck.engine.theorem_tasks import any_proof
from opcheck.search import work
from opcheck.search.recognise import Template, differences, parts, wording
from opcheck.search.recognise.coincidences import Values, coincidences, throughout
from opcheck.search.refute import find_witness
from opcheck.search.theorems.deduction import find_deduction
from opcheck.search.theorems.exclusion import find_exclusion, find_residual_exclusion
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected
from opcheck.verifier.findings import Finding, confirm_proof
from opcheck.verifier.problems import Problem
from opcheck.verifier.proof_json import ProofJson, write_proof
from opcheck.verifier.term import FALSE, Term, all_of, any_of, make, negate, substitute

_THEOREM, _EXCLUSION, _GUESSING = 8000, 12_000, 6000  # units of work


def screen(subject: Problem, known: Sequence[Template], whole: bool) -> list[list[Values]]:
    """For each known operator: the values of its parameters, and of the subject's, at which the two may be equal."""
    formula, setting, own = subject.formula(subject.kinds[0]), all_of(*subject.range), subject.parameters
    questions = ((make("add", formula, -each.formula), all_of(setting, each.range), each.parameters) for each in known)
    return [
        throughout(gap, setting, both, own, other) if whole else coincidences(gap, both, own, other)
        for gap, both, other in questions
    ]


def exceptions(problem: Problem) -> Term | None:
    return differences.exceptions(problem)


def plainest(setting: Problem, condition: Term) -> Term:
    return wording.plainest(setting, condition)


def apartness(problem: Problem, excused: Term) -> Term:
    """A statement about a few points which would show that the equation fails wherever it isn't excused."""
    first, second = map(problem.formula, problem.formulas)
    points = differences.telling_points(problem, make("add", first, -second), excused)
    return any_of(excused, *(substitute(negate(problem.statements[-1]), {"x": x, "y": y}) for x, y in points))


def guess(
    subject: Problem,
    reader: str,
    known: Sequence[Template],
    forms: Sequence[tuple[Problem, Mapping[str, str]]],
) -> tuple[int, parts.Parts] | None:
    """The first parts with which no quick search faults one of the forms, and the number of that form.

    A form is a problem that lacks some operators. It comes with the name that each part has in it.
    """
    setting, formula = parts.without_equations(subject.range, subject.formula(subject.kinds[0]))
    with work.limit(_GUESSING):
        for found in getattr(parts, reader)(setting, formula, known):
            for number, (form, names) in enumerate(forms):
                given = {name: found[part] for part, name in names.items()}
                problem = replace(form, formulas={**form.formulas, **given})
                if not any(find_witness(problem.claim(name), 0) is not None for name in problem.laws):
                    return number, found
    return None


@lru_cache(maxsize=100)
def _theorem(claim: Claim, stations: tuple[Term, ...]) -> ProofJson | None:
    with work.uncounted(), work.limit(_THEOREM):
        proof = find_deduction(claim, {}, 0, any_proof, stations)
        return write_proof(proof) if proof else None
    return None


def exclude(
    problem: Problem, general: Problem, stations: tuple[Term, ...], witness: Mapping[str, Term]
) -> dict[str, Finding] | None:
    """The findings on the lemma and on False. `general` has the lemma with no word of the formula or its range."""
    name, lemma = next(iter(problem.laws)), None
    in_range = replace(general, where=problem.where, values=problem.values)
    for source in (general, in_range):
        with suppress(Rejected):
            proof = None if lemma else _theorem(source.claim("claim"), stations)
            lemma = confirm_proof(problem.claim(name), proof, {}) if proof else lemma
    with work.limit(_EXCLUSION):
        if lemma and (steps := find_exclusion(problem, witness, any_proof)):
            return {name: lemma, "claim": confirm_proof(problem.statement(FALSE), write_proof(steps), {name: lemma})}
    return None


def jump_in_y(subject: Problem) -> dict[str, Term] | None:
    return differences.jump_in_y(subject.formula(subject.kinds[0]))


def exclude_residuum(problem: Problem, point: Mapping[str, Term]) -> dict[str, Finding] | None:
    with work.limit(_EXCLUSION):
        if steps := find_residual_exclusion(problem, point, any_proof):
            return {"claim": confirm_proof(problem.statement(FALSE), write_proof(steps), {})}
    return None
