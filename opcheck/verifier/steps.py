"""The steps of a proof, one class for each rule. docs/certificates.md says what each does.

A rule's name in a file is its class's, in lower case, and its keys are the class's fields.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Annotated, Any, TypeVar

from opcheck.verifier.errors import Rejected, require
from opcheck.verifier.syntax import read_condition, read_number, read_with_calls
from opcheck.verifier.term import Term


def _plain(read: Callable[[str], Term], text: str) -> Term:
    require(not (term := read(text)).has_operator, "only the rule 'instantiate' can work with an inverse")
    return term


Number = Annotated[Term, partial(_plain, read_number)]
Condition = Annotated[Term, partial(_plain, read_condition)]
Expression = Annotated[Term, read_with_calls]  # a number that may call arbitrary operators
Proposition = Annotated[Term, partial(read_with_calls, sorts="c")]
Point = dict[str, Number]  # by the names of variables


@dataclass(frozen=True)
class Have:
    """A claim whose denial leaves no point is known from here on."""

    claim: Condition
    proof: Proof


@dataclass(frozen=True)
class Lemma:
    """An implication is proved from scratch, and is known at these values of its variables."""

    given: list[Condition]
    claim: Condition
    proof: Proof
    at: Point


@dataclass(frozen=True)
class Use:
    """A property that is proved already is known at these values of its variables."""

    property: str
    at: Point


@dataclass(frozen=True)
class Fact:
    """A fact of the table is known of these numbers."""

    name: str
    at: list[Number]


@dataclass(frozen=True)
class Substitute:
    """A variable gives way to a value that it is known to have."""

    variable: str
    value: Number


@dataclass(frozen=True)
class Keep:
    """Only these conditions remain, each of which is known."""

    using: list[Condition]


@dataclass(frozen=True)
class Powers:
    """From here on, powers up to this degree are multiplied out."""

    degree: int


@dataclass(frozen=True)
class Evident:
    """Normal forms and signs contradict a hypothesis."""


@dataclass(frozen=True)
class Cases:
    """The case is empty both where a condition holds and where it doesn't."""

    on: Condition
    yes: Proof
    no: Proof


@dataclass(frozen=True)
class Summand:
    """`times`, by the gap of each comparison in `of`, by the square of `square`."""

    times: Number
    of: list[Condition]
    square: Number | None = None

    @property
    def is_zero(self) -> bool:
        return any(c.op == "eq" for c in self.of)

    @property
    def is_positive(self) -> bool:
        return self.square is None and all(c.op in ("lt", "ne") for c in self.of)


@dataclass(frozen=True)
class Sum:
    """Terms cancel, though none is negative and one is positive."""

    terms: list[Summand]


@dataclass(frozen=True)
class Z3:
    """Z3 finds that known conditions can't hold together."""

    engine: str
    degree: int
    using: list[Condition] | None = None  # None stands for all hypotheses


@dataclass(frozen=True)
class Enclose:
    """Known conditions fail on each part of a box."""

    box: dict[str, tuple[Number, Number]]
    using: list[Condition]
    cuts: str


@dataclass(frozen=True, kw_only=True)
class Slide:
    """A point of the case can be moved along a variable, to a turn or to an end, and neither exists."""

    variable: str
    excess: Number
    strict: bool
    low: Number | None = None
    high: Number | None = None
    walls: list[Number]
    inside: Proof
    end: Proof


@dataclass(frozen=True)
class BoundedPiece:
    """A part of the square, with pairs of bounds on the operator there."""

    where: Condition
    bounds: list[tuple[Number, Number]]


@dataclass(frozen=True)
class Paste:
    """An operator is continuous, piece by piece."""

    pieces: list[BoundedPiece]
    parts: list[Proof] = field(default_factory=list)


@dataclass(frozen=True)
class Exhibit:
    """This is the value that is claimed to exist."""

    value: Number
    parts: list[Proof] = field(default_factory=list)


@dataclass(frozen=True)
class Jump:
    """Along a path to a point, the operator stays away from its value there."""

    at: Point
    path: Point
    low: Number
    high: Number
    parts: list[Proof] = field(default_factory=list)


@dataclass(frozen=True)
class Exclude:
    """Each value fails at one of the probes."""

    probes: list[Point]
    parts: list[Proof] = field(default_factory=list)


@dataclass(frozen=True)
class Counter:
    """The claim fails at this point, which may move with the parameters."""

    at: Point
    parts: list[Proof] = field(default_factory=list)


@dataclass(frozen=True)
class Approach:
    """The claim fails on a path wherever some conditions hold, and they do for every small z > 0."""

    path: Point
    eventually: list[Condition]
    parts: list[Proof] = field(default_factory=list)


@dataclass(frozen=True)
class Instance:
    """The premise of this name, at these values of its point variables."""

    of: str
    at: dict[str, Expression]


@dataclass(frozen=True)
class Instantiate:
    """The claim follows from instances of its premises, whatever values the calls and the `opaque` terms have."""

    classes: list[str]  # of the formulas that the claim inverts
    lemmas: list[Proposition]  # further premises, each proved from those before it
    instances: list[Instance]
    opaque: list[Expression]
    parts: list[Proof] = field(default_factory=list)


@dataclass(frozen=True)
class Example:
    """These formulas are in their classes and meet the assumptions, and with them the claim fails at this point."""

    operators: dict[str, Number]
    at: Point
    parts: list[Proof] = field(default_factory=list)


Inference = Have | Lemma | Use | Fact | Substitute | Keep | Powers  # changes a case
Closing = Evident | Cases | Sum | Z3 | Enclose | Slide  # ends one
Proving = Paste | Exhibit | Instantiate
Denying = Jump | Exclude | Counter | Approach | Example
Reduction = Proving | Denying  # is a whole proof: it trades a claim for pointwise ones, which its `parts` prove
Step = Inference | Closing | Reduction
Proof = list[Step]
EVIDENT = Evident()
AnyStep = TypeVar("AnyStep", bound=Step)


def rule_of(step: Step) -> str:
    return type(step).__name__.lower()


def split(proof: Proof) -> tuple[list[Inference], Closing]:
    """The proof of a case: steps that change it, and the one that ends it."""
    require(proof, "a case has no proof")
    inferences, last = [], proof[-1]
    for step in proof[:-1]:
        if not isinstance(step, Inference):
            raise Rejected(f"the rule {rule_of(step)!r} can't stand before the end of a case")
        inferences.append(step)
    if not isinstance(last, Closing):
        raise Rejected(f"the rule {rule_of(last)!r} can't end a case")
    return inferences, last


def reduction_of(proof: Proof) -> Reduction | None:
    return proof[0] if len(proof) == 1 and isinstance(proof[0], Reduction) else None


def _proof_fields(step: Step) -> list[str]:
    return [each.name for each in fields(step) if each.type == "Proof"]


def subproofs(step: Step) -> list[Proof]:
    """In the order of the step's fields. Every walk through a proof goes by this and `with_subproofs`."""
    return step.parts if isinstance(step, Reduction) else [getattr(step, name) for name in _proof_fields(step)]


def with_subproofs(step: AnyStep, proofs: Iterable[Proof]) -> AnyStep:
    if isinstance(step, Reduction):
        return replace(step, parts=list(proofs))
    changes: dict[str, Any] = dict(zip(_proof_fields(step), proofs, strict=True))
    return replace(step, **changes)


def steps_of(proof: Proof) -> Iterator[Step]:
    """Every step, at any depth."""
    for step in proof:
        yield step
        for inner in subproofs(step):
            yield from steps_of(inner)


def has_rule(proof: Proof, rule: type[Step]) -> bool:
    return any(isinstance(step, rule) for step in steps_of(proof))
