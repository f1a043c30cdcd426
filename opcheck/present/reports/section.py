"""The section of a paper on an operator: its propositions, what is left open, and the proofs in an appendix."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from opcheck.engine.decisions import Decision, Sets
from opcheck.notation.kind_names import label, with_article
from opcheck.notation.write.prose import definitions
from opcheck.notation.write.sentences import Chain, Parts, Verbatim, condition_in_words, joined, sentence
from opcheck.present.reports.appendix import Appendix, Told, defined
from opcheck.present.reports.blocks import Block, Figure, Heading, Paragraph, ProofOf, Proposition, Table
from opcheck.present.text import identification as words
from opcheck.recognition.dossier import Dossier
from opcheck.recognition.placing import Placement
from opcheck.verifier.syntax import read_with_calls as formula
from opcheck.verifier.term import FALSE, TRUE, X, call

_CLASSES: Mapping[str, Parts] = {
    "implication": (
        *("An (S,N)-implication is ", formula("S(N(x), y)"), ", for a t-conorm S and a negation N. "),
        "An R-implication is the supremum of the z with T(x, z) <= y, for a t-norm T. ",
        *("Yager's f-generated and g-generated implications are ", formula("inverse(f, x*f(y))"), " and "),
        *(formula("inverse(g, Min(g(y)/x, g(1)))"), ", where a generator may be infinite at one end. "),
        "A probabilistic implication is C(x, y)/x, and 1 at x = 0, for a copula C.",
    ),
    "tnorm": (
        "A right-continuous t-norm is Archimedean if it has no idempotent element between 0 and 1. If it is ",
        "continuous too, it is then nilpotent if it has a zero divisor, ",
        *("and otherwise strict. An additive generator is called ", formula("t"), "."),
    ),
}
_ADEQUACY = (
    *("A t-norm T is adequate with I if ", formula("T(x, I(x, y))"), " is at most y (TC), and does not fall as x "),
    "rises (MTC). Each family of t-norms in the catalogue is represented by one member.",
)
_HOW_CHECKED = (
    "Each proof is the text of a certificate that opcheck's verifier has accepted. Where a routine fact is only "
    "stated, its certificate has all the steps."
)


class Companions(NamedTuple):
    """The files beside the section."""

    certificates: str
    coq: str
    not_in_coq: Sequence[str]
    solver: str  # that some proofs rest on


class _Result(NamedTuple):
    """A proposition, with the words that lead up to it."""

    body: list[Paragraph | Table]
    proof: list[Block]
    introduction: Parts = ()


def section(
    name: str, found: Dossier, told: Told, figures: Sequence[Figure], files: Companions, all_steps: bool
) -> list[Block]:
    writer = _Writer(found, Appendix(told, all_steps))
    topics = {
        "Definition": [writer.axioms(), *writer.negation()],
        "Properties": [writer.laws()],
        "Relation to known operators": [*writer.matches(), *writer.classes()],
        "Adequate t-norms": list(writer.adequacy()),
    }
    title = f"The {writer.noun}{' family' * writer.is_family} {name}".strip()
    blocks: list[Block] = [Heading(title, 1)]
    appendix: list[Block] = [Heading("Proofs", 1, opens_appendix=True), Paragraph((_HOW_CHECKED,))]
    number = 0
    for topic, results in (pair for pair in topics.items() if pair[1]):
        blocks.append(Heading(topic))
        if topic == "Definition":
            lead = "Throughout, x, x2, y, y2 and z range over [0, 1]. Let"
            blocks.append(Paragraph((lead,), definitions(found.survey.given)))
        for result in results:
            blocks += [Paragraph(result.introduction)] * bool(result.introduction)
            blocks.append(Proposition(number := number + 1, result.body))
            appendix += [ProofOf(number), *result.proof]
        blocks += figures if topic == "Definition" else []
    if questions := list(writer.open_questions()):
        blocks += [Heading("Open questions"), Paragraph(("These were neither proved nor refuted.",)), *questions]
    return [*blocks, Heading("Verification"), _verification(files), *appendix]


def _verification(files: Companions) -> Paragraph:
    solver = f"Some of the proofs rest on {files.solver}." if files.solver else "No proof rests on a solver."
    gaps = (", except for all or part of ", *words.names(files.not_in_coq)) if files.not_in_coq else ()
    replay = "The folder ", Verbatim(files.certificates), " has certificates for these results, which opcheck replays. "
    return Paragraph((*replay, f"{solver} The file ", Verbatim(files.coq), " has each of them for Coq", *gaps, "."))


class _Writer:
    def __init__(self, found: Dossier, appendix: Appendix) -> None:
        self.found, self.survey, self.appendix = found, found.survey, appendix
        (self.kind,) = self.survey.given.kinds
        self.noun, self.letter = label(self.kind), self.survey.given.symbol(self.kind)
        self.is_family = bool(self.survey.subject.parameters)

    def _cell(self, sets: Sets) -> Parts:
        always, never = ("always", "never") if self.is_family else ("yes", "no")
        whole = {"proved": always, "refuted": never, "unknown": "open"}
        return (whole[sets.verdict],) if TRUE in sets else words.extent(sets)

    def _claimed(self, claim: str, sets: Sets) -> Parts:
        return (
            (claim,) if sets.holds is TRUE else (claim, " " if sets.undecided is FALSE else ": ", *words.extent(sets))
        )

    def axioms(self) -> _Result:
        sets, evidence = self.survey.axioms
        ending = " for all parameter values in range." if self.survey.given.parameters else "."
        ending = (
            ending
            if sets.holds is TRUE
            else ". From here on, only the members that are proved to be one are considered."
        )
        claim = self._claimed(f"{self.letter} is {with_article(self.kind)}", sets)
        return _Result([Paragraph((*claim, ending))], self.appendix.proof(("The axioms",), evidence))

    def negation(self) -> Iterator[_Result]:
        if (record := self.found.negation) and record.verdict == "proved":
            name, negation = [*record.problem.formulas.items()][-1]
            equation = Chain((call(name, X), call(self.letter, X, 0), negation), ("=", "="))
            body = Paragraph((f"The natural negation of {self.letter} is ", equation, "."))
            yield _Result([body], self.appendix.proof(("The formula",), record))

    def laws(self) -> _Result:
        rows, proof = [], list[Block]()
        for name, (sets, evidence) in self.found.laws.items():
            title = name.replace("_", " ")
            rows.append([(Verbatim(title),), sentence(evidence.problem.statements[-1]), self._cell(sets)])
            proof += self.appendix.proof((Verbatim(title[0].upper() + title[1:]),), evidence)
        lead = f"The table says {'for which values' if self.is_family else 'whether'} {self.letter} has each law."
        lead += " N is its natural negation." * bool(self.found.negation)
        return _Result([Paragraph((lead,)), Table(("law", "statement", "holds"), rows, (0.16, 0.42, 0.35))], proof)

    def matches(self) -> Iterator[_Result]:
        items, proof = [], list[Block]()
        for group in words.grouped([match for match in self.survey.matches or () if match.verdict == "proved"]):
            first, known = group[0], words.names(match.name for match in group)
            lead = ("It",) if first.members is TRUE else ("For ", *condition_in_words(first.members), ", it")
            exception = (", except where ", *condition_in_words(first.exception)) if first.difference else ()
            items.append(Paragraph((*lead, " equals ", *known, *exception, "."), is_item=True))
            for match in group:
                title = Verbatim(match.name), *words.for_members(match.members)
                proof += self.appendix.proof(title, match.evidence, [*match.evidence.problem.formulas][-1])
        if ruled_out := [name for name in self.survey.ruled_out or () if name not in self.survey.not_ruled_out]:
            others = "No member equals any " if self.is_family else "It equals no "
            others += "other " * bool(items or self.survey.is_entry)
            aside = ", leaving aside those that the open questions name" * bool(self.survey.not_ruled_out)
            items.append(Paragraph((f"{others}{self.noun} of the catalogue{aside}.",), is_item=True))
            how = f"Apart from any cases above, {self.letter} differs from every member of each of these entries "
            how += "at one of a few fixed points, which the entry's certificate lists: "
            proof.append(Paragraph((how, *words.names(ruled_out), ".")))
        scope = (
            f"{self.letter} was compared with {self.survey.compared} entries of opcheck's catalogue of {self.noun}s, "
        )
        scope += "many of which are families. A member's parameters follow its family's name after a colon."
        if items:
            yield _Result([Paragraph((f"{self.letter} meets the catalogue as follows.",)), *items], proof, (scope,))

    def classes(self) -> Iterator[_Result]:
        items, proof = [], list[Block]()
        for placement in (each for each in self.survey.classes.values() if each.sets.undecided is not TRUE):
            items.append(Paragraph(self._membership(placement), is_item=True))
            proof += (self.appendix.placing(placement, case) for case in placement.cases if case.verdict != "unknown")
        if items:
            lead = Paragraph((f"{self.letter} meets these classes as follows.",))
            yield _Result([lead, *items], proof, _CLASSES[self.kind])

    def _membership(self, placement: Placement) -> Parts:
        sets, noun = placement.sets, words.with_a(placement.noun)
        if sets.fails is TRUE:
            return (f"{'No member is' if self.is_family else 'It is not'} {noun}.",)
        inside = [case for case in placement.cases if case.verdict == "proved" and case.parts]
        is_plain = len(inside) == 1 and sets.undecided is FALSE
        built = joined(
            "; ", ((*words.parts_of(c), *words.for_members(TRUE if is_plain else c.members)) for c in inside)
        )
        return (*self._claimed(f"It is {noun}", sets), *((", with ", *built) if inside else ()), ".")

    def adequacy(self) -> Iterator[_Result]:
        rows, never, proof = list[list[Parts]](), [], list[Block]()
        for name, (sets, evidence) in sorted(self.found.adequacy.items(), key=lambda pair: pair[1].sets.fails is TRUE):
            if sets.fails is TRUE:
                never.append(name)
            else:
                rows.append([(Verbatim(name),), (defined(evidence.problem, "tnorm").terms[1],), self._cell(sets)])
            proof += self.appendix.proof(("With ", Verbatim(name)), evidence, "tnorm")
        body: list[Paragraph | Table] = []
        if rows:
            lead = (
                f"The table says {'for which values' if self.is_family else 'whether'} I is adequate with each t-norm."
            )
            body += [Paragraph((lead,)), Table(("t-norm", "formula", "adequate"), rows, (0.27, 0.38, 0.28))]
        if never:
            lead = "No member is adequate with any of " if self.is_family else "I is adequate with none of "
            body.append(Paragraph((lead, *words.names(never), ".")))
        yield from [_Result(body, proof, _ADEQUACY)] * bool(body)

    def open_questions(self) -> Iterator[Paragraph]:
        def asked(question: Parts, decision: Decision | Placement) -> list[Paragraph]:
            rest = decision.sets.undecided
            return [] if rest is FALSE else [Paragraph((*question, *words.for_members(rest), "."), is_item=True)]

        yield from asked((f"Whether it is {with_article(self.kind)}",), self.survey.axioms)
        if self.found.negation and self.found.negation.verdict != "proved":
            yield Paragraph(("A formula for its natural negation.",), is_item=True)
        for name, decision in self.found.laws.items():
            yield from asked(("The law ", Verbatim(name)), decision)
        for match in (match for match in self.survey.matches or () if match.verdict != "proved"):
            question = "Whether it equals ", Verbatim(match.name), *words.for_members(match.members)
            yield Paragraph((*question, "; no difference was found."), is_item=True)
        if self.survey.matches is None:
            yield Paragraph(("Whether it equals a known operator.",), is_item=True)
        if rest := self.survey.not_ruled_out:
            lead = f"Whether {'a further member' if self.is_family else 'it'} equals a member of "
            yield Paragraph((lead, *words.names(rest), "; a numerical search found no such case."), is_item=True)
        for placement in self.survey.classes.values():
            yield from asked((f"Whether it is {words.with_a(placement.noun)}",), placement)
        for name, decision in self.found.adequacy.items():
            yield from asked(("Whether it is adequate with ", Verbatim(name)), decision)
