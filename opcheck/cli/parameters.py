"""The operands and options that several commands share."""

from dataclasses import dataclass
from typing import Annotated, Any

from opcheck.cli.declaring import Words, argument, flag, formula, formula_option, option
from opcheck.cli.operands import operand
from opcheck.errors import InputError


def assignments(words: Words, option: str = "--set", example: str = "p=2") -> dict[str, str]:
    """The values of a repeated option such as `--set NAME=VALUE`."""
    values: dict[str, str] = {}
    for word in words or []:
        name, _, value = (part.strip() for part in word.partition("="))
        if not name or not value:
            raise InputError(f"{option} takes NAME=VALUE, such as {example}, not {word!r}")
        value = operand(value)
        if values.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} two values: {values[name]} and {value}")
    return values


def named_operators(words: Words) -> dict[str, str]:
    return assignments(words, "--let", "T=product")


KIND_WORDS = "tnorm, implication, tconorm, negation, copula, uninorm, nullnorm, overlap, grouping or quasicopula"
Kind = Annotated[str, argument("KIND", f"One of {KIND_WORDS}.")]
TNorm = Annotated[str, formula("T", "A t-norm: a formula in x and y, or a catalogue name.")]
Implication = Annotated[str, formula("I", "An implication: a formula, or a catalogue name.")]
MaybeTNorm = Annotated[str | None, formula("[T]", "A t-norm: a formula, or a catalogue name.")]
MaybeImplication = Annotated[str | None, formula("[I]", "An implication, likewise.")]
Claim = Annotated[str | None, formula_option("--claim", "CLAIM", "A statement or a law, in place of T and I.")]
Let = Annotated[Words, option("--let", "NAME=F", "An operator: a formula, or a catalogue name. Repeatable.")]
Saved = Annotated[str | None, option("--certificate", "FILE", "A saved certificate, in place of T and I.")]
Where = Annotated[Words, formula_option("--where", "CONDITION", 'A range, such as "p >= 1". Repeatable.')]
Set = Annotated[Words, option("--set", "NAME=VALUE", "A parameter's value. Repeatable.")]
Timeout = Annotated[float, option("--timeout", "SECONDS", "Time limit for deciding.")]
FillEdges = Annotated[
    bool, flag("--fill-edges", "Give a formula its limits where 0/0 or log(0) leaves an edge undefined.")
]
RequireReasons = Annotated[bool, flag("--require-reasons", "Refuse a proof that rests on Z3's word, and exit with 3.")]
Json = Annotated[bool, flag("--json", "Print one JSON document.")]


@dataclass(frozen=True)
class Hypotheses:
    """Arbitrary operators, and what is assumed of them."""

    classes: Annotated[Words, option("--any", "NAME=CLASS", "Any member of a class, such as T=tnorm. Repeatable.")] = (
        None
    )
    assume: Annotated[Words, formula_option("--assume", "CLAIM", "A law or a statement that holds. Repeatable.")] = None

    def keywords(self) -> dict[str, Any]:
        return {"any": assignments(self.classes, "--any", "T=tnorm"), "assume": self.assume or ()}


@dataclass(frozen=True)
class Setting:
    """A range and fixed values. As in each group of options, `keywords` gives them as the Python API takes them."""

    where: Where = None
    values: Set = None

    def keywords(self) -> dict[str, Any]:
        return {"where": self.where or (), "values": assignments(self.values)}
