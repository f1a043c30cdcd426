"""What every summary says of arbitrary operators: the hypotheses, what a proof used, and an example that meets them."""

from functools import cached_property

from opcheck.notation.kind_names import label
from opcheck.notation.write.checked import spelled
from opcheck.notation.write.sentences import Chain, Parts, as_text, joined, sentence
from opcheck.present.text.proofs.theorems.sources import Sources, in_words
from opcheck.present.text.proofs.theorems.telling import Teller
from opcheck.verifier.classes import own_call
from opcheck.verifier.findings import example_in, proof_of
from opcheck.verifier.record import Record
from opcheck.verifier.steps import Instantiate, reduction_of
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import FALSE, var
from opcheck.verifier.theorems import with_lemmas

_CLASSES = {
    "function": "function into [0, 1]",
    "increasing": "continuous, strictly increasing function",
    "decreasing": "continuous, strictly decreasing function",
    "strict_generator": "strict generator",
}
_LONGEST_CHAIN = 130  # characters


class Overview:
    def __init__(self, record: Record) -> None:
        self.record, self.problem, self.sources = record, record.problem, Sources(record.problem)

    @property
    def classes(self) -> dict[str, str]:
        return {name: f"any {_CLASSES.get(kind) or label(kind)}" for name, kind in self.problem.arbitrary.items()}

    @property
    def assumptions(self) -> list[tuple[str, Parts]]:
        return list(zip(self.sources.assumptions, map(sentence, self.problem.assumptions), strict=True))

    def grounds(self, name: str) -> Parts:
        """The proof of a property if that is one short chain, and otherwise what it rests on."""
        if not (step := self._step(name)):
            return ()
        proved = {earlier: self.problem.claim(earlier) for earlier in self.problem.earlier(name)}
        words = Teller(self.sources, self.problem.claim(name), step, proved).one_chain()
        is_short = words and len(as_text(spelled(words[:1]))) <= _LONGEST_CHAIN
        return spelled(words) if words and is_short else (f"by {self.rests_on(name)}",)

    def rests_on(self, name: str) -> str:
        """The premises of a proof by instances. Empty for any other finding."""
        if not (step := self._step(name)):
            return ""
        *_, informed = with_lemmas(claim := self.problem.claim(name), step)
        cited = sorted((each.of for each in step.instances), key=lambda of: not of.startswith(("assum", "lemma")))
        names = [self.sources.name(of, claim, dict(informed.theory.settled)) for of in cited]
        return in_words([each for each in names if not each.endswith("'s range")]) or in_words(names) or "arithmetic"

    def _step(self, name: str) -> Instantiate | None:
        step = reduction_of(proof_of(self.record.properties[name])) if self.problem.is_abstract else None
        return step if isinstance(step, Instantiate) else None

    @cached_property
    def remarks(self) -> list[Parts]:
        """Whole sentences, for a verdict that no example refutes."""
        if self.record.verdict != "proved" or not (self.problem.arbitrary or self.problem.assumptions):
            return []
        names = dict(enumerate(self.sources.assumptions, 1))
        used = in_words([name for k, name in names.items() if k in self.record.assumptions_used])
        spare = in_words([name for k, name in names.items() if k not in self.record.assumptions_used])
        uses = f"The proof uses {used or 'no assumption'}{f', and does not need {spare}' * bool(spare)}."
        return [*[(uses,)] * bool(names), self._example()]

    def _example(self) -> Parts:
        if self.problem.statements[-1:] == (FALSE,):
            return ("So nothing meets all the assumptions.",)
        if (specimen := self.record.specimen) is None:
            return ("Warning: no example was found that meets the assumptions, so this may be vacuous.",)
        formulas = example_in(proof_of(specimen))
        values = {own_call(name, self.problem.arbitrary[name]): formula for name, formula in formulas.items()}
        values |= {var(name): read_number(value) for name, value in (specimen.witness or {}).items()}
        if not values:
            return ("The assumptions are proved to hold.",)
        lead = "The assumptions are met by " if self.problem.assumptions else "An example is "
        return (lead, *joined(" and ", ((Chain(pair, ("=",)),) for pair in values.items())), ".")
