"""The whole of a proof or a refutation that has arbitrary operators or inverses in it, part by part."""

from collections.abc import Callable, Iterator, Mapping

from opcheck.notation.kind_names import with_article
from opcheck.notation.write.sentences import Parts, sentence
from opcheck.present.text.proofs.argument import Line
from opcheck.present.text.proofs.theorems.sources import CALCULATION, Sources
from opcheck.present.text.proofs.theorems.telling import Teller
from opcheck.verifier.claims import Claim
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import Example, Instantiate, Proof, reduction_of
from opcheck.verifier.term import Term
from opcheck.verifier.theorems import as_premise, generator_claims

Plainly = Callable[[Claim, Proof], tuple[list[Line], list[Term]]]  # tells a proof about formulas
_SHAPES = {"increasing": "continuous and strictly increasing", "decreasing": "continuous and strictly decreasing"}


class TheoremWriter:
    """What a textbook takes for granted is only cited, unless `all_steps` is set."""

    def __init__(self, sources: Sources, plainly: Plainly, all_steps: bool) -> None:
        self.sources, self.plainly, self.all_steps = sources, plainly, all_steps
        self.withheld: list[Term] = []

    def lines(self, claim: Claim, proof: Proof, proved: Mapping[str, Claim], law: Term | None = None) -> list[Line]:
        step = reduction_of(proof)
        if not claim.is_abstract or step is None:
            lines, withheld = self.plainly(claim, proof)
        elif isinstance(step, Instantiate):
            before = list(self._preliminaries(claim, step, proved))
            lines, withheld = Teller(self.sources, claim, step, proved, self.all_steps, law).lines()
            lines = before + lines
        else:
            return list(self._confirmations(claim, proof))
        self.withheld += withheld
        return lines

    def _apart(self, title: Parts, claim: Claim, proof: Proof, law: Term | None = None) -> Iterator[Line]:
        yield Line(0, (), title)
        yield from (line._replace(depth=line.depth + 1) for line in self.lines(claim, proof, {}, law))

    def _preliminaries(self, claim: Claim, step: Instantiate, proved: Mapping[str, Claim]) -> Iterator[Line]:
        """That the inverted formulas have inverses, and the auxiliary lemmas."""
        parts = zip(obligations(claim, step, proved)[:-1], step.parts, strict=False)
        for function, kind in zip(claim.theory.generators, step.classes, strict=True):
            shape = _SHAPES.get(kind) or with_article(kind.replace("_", " "))
            yield Line(0, ("As a function of x, ", function.body, f" is proved to be {shape}, so it has an inverse."))
            for _, (part, proof) in zip(generator_claims(claim, function, kind), parts, strict=False):
                yield from self._member(part, proof)
        for part, proof in parts if self.all_steps else ():
            name, law = self.sources.consequence(claim, as_premise(part))
            lead = "We show that " if name == CALCULATION else f"We show {name}: "
            yield from self._apart((lead, *sentence(law or part.law), "."), part, proof, law)

    def _member(self, part: Claim, proof: Proof) -> Iterator[Line]:
        if self.all_steps:
            named = [word for name, formula in part.operators for word in (f"With {name} for ", formula, ": ")]
            yield from self._apart((*named, *sentence(part.law), "."), part, proof)

    def _confirmations(self, claim: Claim, proof: Proof) -> Iterator[Line]:
        if isinstance(step := reduction_of(proof), Example):
            checks = ["each formula is in its class"] * bool(step.operators)
            checks += ["every assumption is met"] * bool(claim.theory.assumptions)
            yield Line(0, (f"The verifier checked proofs that {' and that '.join(checks)}.",))
            for part, own in zip(obligations(claim, step)[:-1], step.parts, strict=False):
                yield from self._member(part, own)
