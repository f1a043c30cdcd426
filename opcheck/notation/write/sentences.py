"""A statement as a sentence: words, with its comparisons left as terms."""

from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from opcheck.verifier.printer import show
from opcheck.verifier.term import COMPARISONS, CONTINUITIES, ONE, POINT_VARIABLES, ZERO, Op, Term, conjuncts, le, make

SIGN: dict[Op, str] = {"lt": "<", "le": "<=", "eq": "=", "ne": "!="}
_OPS = {written: op for op, sign in SIGN.items() for written in (sign, sign.replace("<", ">"))}


class Chain(NamedTuple):
    """Terms with a sign between each two, as in a = b <= c."""

    terms: tuple[Term, ...]
    signs: tuple[str, ...]

    @property
    def relations(self) -> list[Term]:
        links = zip(self.signs, self.terms, self.terms[1:], strict=False)
        return [make(_OPS[sign], *((b, a) if ">" in sign else (a, b))) for sign, a, b in links]


class Verbatim(str):
    """A name, in which no formula is looked for."""


Parts = tuple[str | Term | Chain, ...]
_Part = TypeVar("_Part")


def chain(first: Term, *links: str | Term | None) -> Chain:
    """From a term, and then a sign and a term in turn. A term that is None, or only repeats the last, is left out."""
    terms, signs = [first], []
    for sign, term in zip(links[::2], links[1::2], strict=True):
        if isinstance(term, Term) and (sign != "=" or term is not terms[-1]):
            terms.append(term)
            signs.append(str(sign))
    return Chain(tuple(terms), tuple(signs))


def sentence(law: Term) -> tuple[str | Term, ...]:
    args = law.args
    if law.op in CONTINUITIES:
        return (f"{args[0]} is {law.op}{' in each argument' * (law.op != CONTINUITIES[0])}",)
    if law.op == "exists":
        return ("for some ", args[0], " in [0, 1], ", args[1], for_all(law))
    if law.op == "implies" and _is_flat(*args):
        # "if x = 0 then N(0) = 1" says no more than its second half.
        pins = conjuncts(args[:1])
        pinned = {p.args[0].name for p in pins if p.op == "eq" and p.args[1] in (ZERO, ONE)} & {*POINT_VARIABLES}
        if len(pinned) == len(pins) and args[0].variables.isdisjoint(args[1].variables):
            return sentence(args[1])
        return ("if ", *sentence(args[0]), " then ", *sentence(args[1]))
    if law.op == "equivalent" and _is_flat(*args):
        return (*sentence(args[0]), " exactly when ", *sentence(args[1]))
    if law.op == "and" and args[0].op == "le" and args == (le(0, value := args[0].args[1]), le(value, 1)):
        return (value, " is defined and lies in [0, 1]")
    clauses = [part for part in args if part.op not in COMPARISONS]
    if law.op == "and" and clauses and all(part.op == "implies" and _is_flat(*part.args) for part in clauses):
        return joined("; ", map(sentence, args))
    if law.op in ("and", "or") and _is_flat(law):
        return joined(f" {law.op} ", map(sentence, args))
    return (law,)


def for_all(existence: Term) -> str:
    names = [name for name in POINT_VARIABLES if name in existence.args[1].variables - existence.args[0].variables]
    return f" for all {' and '.join(names)}" if names else ""


def _is_flat(*conditions: Term) -> bool:
    """Each is a comparison, or a list of them, so that words need no brackets."""
    return all(part.op in COMPARISONS for c in conditions for part in (c.args if c.op in ("and", "or") else [c]))


def joined(link: str, sentences: Iterable[tuple[_Part, ...]]) -> tuple[str | _Part, ...]:
    parts: list[str | _Part] = []
    for each in sentences:
        parts += [link, *each]
    return tuple(parts[1:])


def as_text(parts: Parts) -> str:
    return "".join(part if isinstance(part, str) else _plainly(part) for part in parts)


def _plainly(term: Term | Chain) -> str:
    if isinstance(term, Chain):
        return " ".join([show(term.terms[0]), *map("{} {}".format, term.signs, term.terms[1:])])
    if term.op in ("eq", "ne"):
        return f"{show(term.args[0])} {SIGN[term.op]} {show(term.args[1])}"
    return show(term)


def set_in_words(values: Term) -> str:
    return as_text(condition_in_words(values))


def condition_in_words(values: Term) -> Parts:
    """A condition on parameters as a paper has it: 0 < p <= 1 or (p = 2 and q > 1)."""
    if values.op not in ("and", "or"):
        return (values,)
    items: list[Parts] = []
    for part in conjuncts([values]) if values.op == "and" else values.args:
        if values.op == "and" and items and (bounds := _as_chain(items[-1][0], part)):
            items[-1] = (bounds,)
        else:
            words = condition_in_words(part)
            items.append(words if len(words) == 1 else ("(", *words, ")"))
    return joined(f" {values.op} ", items)


def _as_chain(first: str | Term | Chain, second: Term) -> Chain | None:
    if isinstance(first, Term) and {first.op, second.op} <= {"lt", "le"}:
        for low, high in ((first, second), (second, first)):
            if low.args[1] is high.args[0] and low.args[1].variables:
                return Chain((*low.args, high.args[1]), (SIGN[low.op], SIGN[high.op]))
    return None
