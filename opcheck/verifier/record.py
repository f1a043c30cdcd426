"""Everything that a certificate holds. A Record can be made only of what was confirmed for its own problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import require
from opcheck.verifier.findings import WORST_FIRST, Finding, establishes, proof_of, worst
from opcheck.verifier.problems import Problem
from opcheck.verifier.steps import Instantiate, Use, steps_of
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import FALSE, Term, le
from opcheck.verifier.witness import refutes, truth_at, well_posed

Gap = tuple[float, Mapping[str, str]]
_ROUNDING = Fraction(1, 10**12)  # of a gap, which is stored as a double


@dataclass(frozen=True)
class Record:
    problem: Problem
    example: Mapping[str, Term] | None  # shows that the range isn't empty
    properties: Mapping[str, Finding]
    derived: Term | None = None  # the GMP of a pair, or the natural negation of an implication
    derivation: Finding | None = None  # the proof that `derived` is right, unless it is the plain composition
    symmetry: Finding | None = None  # of the GMP
    asymmetry: Gap | None = None  # a value that G(x, y) - G(y, x) reaches, and where
    specimen: Finding | None = None  # refutes False, and so shows that some operators meet the assumptions

    def __post_init__(self) -> None:
        problem, names = self.problem, set(self.properties)
        require(set(problem.decisive) <= names <= set(problem.properties), "a property is missing, or out of place")
        for name, finding in self.properties.items():
            _require_confirmed(finding, problem.claim(name))
        asides = (self.derivation, self.symmetry, self.specimen)
        if any(f.verdict != "unknown" for f in self.properties.values()) or any(asides):
            require(
                self.example is not None and well_posed(self.with_derived, self.example),
                "the range isn't shown to hold a value, or a formula, a range or a value has a variable out of place",
            )
        name, plain = problem.derived or ("", None)
        if self.derived is not plain and not (problem.is_pair and self.derived is problem.strict_composition):
            right = self.derivation and establishes(self.derivation, self.with_derived.claim(name), "proved")
            require(right, f"{name} is not proved to be right")
        if self.symmetry is not None:
            _require_confirmed(self.symmetry, self.with_derived.claim("SYM"))
        if self.specimen is not None:
            require(establishes(self.specimen, problem.statement(FALSE), "refuted"), "the example isn't confirmed")
        if self.asymmetry is not None:
            require(reaches(self.with_derived.claim("SYM"), self.asymmetry), "the GMP is not as asymmetric as stated")

    @property
    def with_derived(self) -> Problem:
        name, plain = self.problem.derived or ("", None)
        return self.problem if self.derived is None or plain is None else self.problem.with_formula(name, self.derived)

    @property
    def rests_on(self) -> dict[str, str]:
        """The solver of each finding whose proof takes its word, or uses a property whose proof does."""
        derived = self.problem.derived[0] if self.problem.derived else ""
        findings = {**self.properties, derived: self.derivation, "symmetry": self.symmetry, "example": self.specimen}

        def solver(finding: Finding) -> str:
            used = cited_by(finding) & self.properties.keys()
            return finding.solver or max((solver(self.properties[name]) for name in used), default="")

        if not any(finding.solver for finding in findings.values() if finding):
            return {}
        return {name: found for name, finding in findings.items() if finding and (found := solver(finding))}

    @property
    def shown_by(self) -> Finding | None:
        """The finding with an example: the first that refutes, or else the specimen."""
        found = (self.properties[name] for name in self.problem.decisive)
        refutations = [finding for finding in found if finding.verdict == "refuted" and self.problem.arbitrary]
        return refutations[0] if refutations else self.specimen

    @property
    def assumptions_used(self) -> list[int]:
        """The numbers of those that the proofs of the decisive properties cite, themselves or through a lemma."""
        names = list(self.problem.decisive)
        for name in names:
            names += sorted(cited_by(self.properties[name]) - set(names)) if name in self.properties else []
        return sorted({int(name.split()[1]) for name in names if name.startswith("assumption ")})

    @property
    def verdict(self) -> str:
        return worst(self.properties[name].verdict for name in self.problem.decisive)


def cited_by(finding: Finding) -> set[str]:
    """The names of the properties and premises that its proof uses."""
    steps = list(steps_of(proof_of(finding)))
    used = {step.property for step in steps if isinstance(step, Use)}
    return used | {each.of for step in steps if isinstance(step, Instantiate) for each in step.instances}


def _require_confirmed(finding: Finding, claim: Claim) -> None:
    require(finding.verdict in WORST_FIRST, f"{finding.verdict!r} is not a verdict")
    if finding.verdict in ("proved", "refuted"):
        require(establishes(finding, claim, finding.verdict), f"{claim.law} is not confirmed as {finding.verdict}")


def reaches(equation: Claim, gap: Gap) -> bool:
    """Whether the left side of an equation exceeds the right by the gap, at its point."""
    size, point = Fraction(gap[0]), {name: read_number(value) for name, value in gap[1].items()}
    left, right = map(equation.value, equation.law.args)
    return size > 0 and refutes(equation, point) and bool(truth_at(le(size - _ROUNDING, left - right), point))
