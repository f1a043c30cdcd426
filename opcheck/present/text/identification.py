"""What `identify` found, in sentences that the terminal and the reports share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from opcheck.catalogue.known import Match
from opcheck.engine.decisions import Evidence, Sets
from opcheck.notation.kind_names import label
from opcheck.notation.write.sentences import Chain, Parts, Verbatim, as_text, condition_in_words, joined, sentence
from opcheck.present.text.terminal import problem_rows, row
from opcheck.recognition.placing import Case, Placement
from opcheck.recognition.survey import Survey
from opcheck.verifier.errors import one_line
from opcheck.verifier.record import Record
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import FALSE, TRUE, Term, X, Y, call, var

_ANSWERS = {"proved": "yes", "refuted": "no", "depends": "for some", "unknown": "open"}
_WIDTH, _LONGEST = 15, 200


def is_readable(values: Term) -> bool:
    """A search that was cut short can leave a border of many long numbers. Only the certificate has that."""
    return len(str(values)) <= _LONGEST


def for_members(members: Term) -> Parts:
    return (
        ()
        if members is TRUE
        else (" for ", *(condition_in_words(members) if is_readable(members) else ["some values"]))
    )


def extent(sets: Sets) -> Parts:
    """For which values something holds. Empty if that is for all, for none, or not known of any."""
    if TRUE in sets:
        return ()
    if sets.undecided is FALSE:
        return ("exactly when ", *condition_in_words(sets.holds))
    words = zip(("yes", "no", "open"), sets, strict=True)
    return joined("; ", ((lead, *for_members(each)) for lead, each in words if each is not FALSE))


def names(given: Iterable[str]) -> Parts:
    *first, last = ((Verbatim(name),) for name in given)
    return (*joined(", ", first), " and " * bool(first), *last)


def with_a(noun: str) -> str:
    return f"{'an' if noun[0] in '(RfAa' else 'a'} {noun}"


def parts_of(case: Case) -> Parts:
    heads = (call(name, *(X, Y)[: 1 + (name in "STC")]) for name in case.parts)
    return joined(" and ", ((Chain(pair, ("=",)),) for pair in zip(heads, case.parts.values(), strict=True)))


def point(witness: Mapping[str, str]) -> Parts:
    return joined(", ", ((Chain((var(name), read_number(value)), ("=",)),) for name, value in witness.items()))


def reason(placement: Placement, case: Case) -> Parts:
    """Why these members are in the class, or why they are not."""
    if case.verdict == "proved":
        return ("with ", *parts_of(case)) if case.parts else ()
    if case.verdict == "unknown" and case.parts:
        return ("it seems to be one, with ", *parts_of(case), ", but no proof was found")
    if case.verdict == "unknown":
        return (case.cause or "found neither parts that build it nor a law of the class that it lacks",)
    place = (" at ", *point(case.witness)) if case.witness else ()
    values = (f": {one_line(case.message)}",) if case.message else place
    if case.cause:
        return (case.cause, *values)
    law = (f"has {case.law_name}",) if case.law_name else ("satisfies ", *sentence(case.law))
    if not case.law_name and case.law.op == "implies":
        law = ("has ", *sentence(case.law.args[1]), " wherever ", *sentence(case.law.args[0]))
    return (f"every {placement.noun} ", *law, ", and this one fails it", *values)


def grouped(matches: Sequence[Match]) -> list[list[Match]]:
    """Those of which the same is said, together. Single members come after whole ranges."""

    def key(match: Match) -> tuple[bool, bool, str, str]:
        return (
            match.verdict != "proved",
            match.exception is not FALSE,
            str(match.members) * (match.members is not TRUE),
            str(match.exception),
        )

    return [list(group) for _, group in groupby(sorted(matches, key=key), key)]


def novelty(survey: Survey) -> str:
    """What is known of the operators that were not matched."""
    noun, found = label(survey.given.kinds[0]), [m for m in survey.matches or () if m.exception is FALSE]
    if survey.matches is None:
        return "The comparison with the catalogue didn't finish."
    others = f"{'other ' * bool(found or survey.is_entry)}{noun}"
    if survey.ruled_out is None:
        known = f"{'other' if survey.is_entry else 'known'} {noun}"
        return "" if survey.matches else f"A numerical search matched it with none of {survey.compared} {known}s."
    subject = "No member is any" if survey.subject.parameters else "It is no"
    if not (left := survey.not_ruled_out):
        return f"{subject} {others} of the catalogue: proved."
    return f"{subject} {others} of the catalogue: proved, except that for {', '.join(left)} only a search says so."


def solvers(evidence: Iterable[Evidence]) -> str:
    used = {s for each in evidence for s in (each.rests_on.values() if isinstance(each, Record) else [each.rests_on])}
    return " and ".join(sorted(filter(None, used)))


def failure(evidence: Evidence) -> str:
    """The first property that is refuted, with its witness."""
    findings = evidence.properties.items() if isinstance(evidence, Record) else ()
    return next((f"{name} fails: {one_line(f.message)}" for name, f in findings if f.verdict == "refuted"), "")


def _answer(name: str, sets: Sets, words: str) -> str:
    return row(name, row(_ANSWERS[sets.verdict], words, 10), _WIDTH)


def _class_rows(name: str, placement: Placement) -> Iterator[str]:
    is_single = len(placement.cases) == 1 and TRUE in placement.sets
    words = reason(placement, placement.cases[0]) if is_single else extent(placement.sets)
    yield _answer(name, placement.sets, as_text(words))
    for case in () if is_single else placement.cases:
        if words := reason(placement, case):
            members = () if case.members is TRUE else (*condition_in_words(case.members), ": ")
            yield row("", "  " + as_text((*members, *words)), _WIDTH)


def summary(survey: Survey) -> str:
    kind, axioms = survey.given.kinds[0], survey.axioms
    rows = [*problem_rows(survey.given), ""]
    rows.append(_answer(label(kind), axioms.sets, as_text(extent(axioms.sets)) or failure(axioms.evidence)))
    for first, *rest in grouped(survey.matches or ()):
        words: Parts = (", ".join(match.name for match in (first, *rest)), *for_members(first.members))
        if first.difference:
            known, there = [*first.difference.problem.formulas][-1], first.difference.properties["claim"].message
            words += (
                ", except where ",
                *condition_in_words(first.exception),
                f": {there.replace(f' {known}(', f' {first.name}(')}",
            )
        doubt = ": no difference was found, and no proof" * (first.verdict != "proved")
        rows.append(row("may equal" if doubt else "equals", one_line(as_text(words)) + doubt, _WIDTH))
    rows += [line for pair in survey.classes.items() for line in _class_rows(*pair)]
    scope = f"What follows the first answer is about the members that are proved to be {label(kind)}s." * (
        survey.subject is not survey.given
    )
    reliance = (solver := solvers(survey.evidence.values())) and f"Some of the proofs rest on {solver}."
    return "\n".join([*rows, *filter(None, [scope, novelty(survey), reliance])])
