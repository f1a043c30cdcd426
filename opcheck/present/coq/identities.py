"""Equations that `ring` or `field` proves. Each is multiplied out here first, so Coq is never asked in vain."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from opcheck.present.coq.facts import Fact, by, chain, congruent, flip, for_all, recast, rule, same
from opcheck.present.coq.logic import deduce
from opcheck.present.coq.parts import head, operands, outermost, swapped
from opcheck.present.coq.terms import A, Unexportable, node, nonzero, own
from opcheck.verifier.term import ONE, ZERO, Term, subterms

_ARITHMETIC = ("num", "add", "mul", "neg", "div", "pow")
_MAX_DEGREE = 5000
Root = tuple[int, Term]  # an unknown to this power is that polynomial


def unknowns(terms: Iterable[Term], opaque: frozenset[Term] = frozenset()) -> list[Term]:
    """The outermost parts that are not arithmetic."""
    return list(outermost(terms, lambda term: term.op not in _ARITHMETIC or term in opaque))


def placeholders(parts: list[Term]) -> dict[Term, Term]:
    return {part: own("a", k) for k, part in enumerate(parts)}


def bindings(holes: dict[Term, Term]) -> dict[str, Term]:
    return {hole.name: part for part, hole in holes.items()}


@lru_cache(maxsize=20_000)
def _cancels(equation: Term, roots: tuple[tuple[Term, Root], ...]) -> bool:
    names = unknowns([*equation.args, *(t for unknown, (_, power) in roots for t in (unknown, power))])
    ring = fmpz_mpoly_ctx.get(("a", max(1, len(names))), "lex")
    one = ring.constant(1)
    done = {name: (ring.gen(k), one) for k, name in enumerate(names)}

    def fraction(term: Term) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        if term.op == "num":
            return one * int(term.value), one
        if term not in done:
            (a, b), (c, d) = fraction(term.args[0]), fraction(term.args[-1])
            if term.op == "add":
                shared = b.gcd(d)
                done[term] = a * (d / shared) + c * (b / shared), b * (d / shared)
            elif term.op == "pow":
                done[term] = a ** int(term.args[1].value), b ** int(term.args[1].value)
            else:
                done[term] = (-a, b) if term.op == "neg" else (a * c, b * d) if term.op == "mul" else (a * d, b * c)
        return done[term]

    rest, before = fraction(node("add", equation.args[0], node("neg", equation.args[1])))[0], None
    while rest != before:
        before = rest
        for unknown, (degree, power) in roots:
            quotient, remainder = divmod(rest, done[unknown][0] ** degree)
            rest = quotient * fraction(power)[0] + remainder
    return rest.is_zero()


def _divisors(term: Term) -> Iterator[Term]:
    """What `field` wants to be non-zero: the factors of each divisor."""
    divisors = (part.args[1] for part in subterms(term) if part.op == "div")
    return outermost(divisors, lambda part: part.op in ("add", "var"))


class Identities:
    """Knows no relation between the unknowns, and no divisor but a number to be non-zero."""

    def nonzero(self, term: Term) -> Fact:
        raise Unexportable("a divisor could not be shown to be non-zero")

    def root(self, unknown: Term) -> tuple[Root, Callable[[], Fact]] | None:
        """With a way to the proof."""
        return None

    def identity(self, left: Term, right: Term, opaque: frozenset[Term] = frozenset()) -> Fact:
        """Parts in `opaque` are not looked into."""
        if left is right:
            return same(left)
        parts = unknowns([left, right], opaque)
        holes = placeholders(parts)
        equation, relations = swapped(node("eq", left, right), holes), []
        if not _cancels(equation, ()):
            roots = {}
            for part in parts:  # which grows
                if (found := self.root(part)) and found[0][0] <= _MAX_DEGREE:
                    roots[part] = found
                    parts += [other for other in unknowns([found[0][1]]) if other not in parts]
            holes = placeholders(parts)
            general = tuple((holes[part], (q, swapped(power, holes))) for part, ((q, power), _) in roots.items())
            if not _cancels(equation, general):
                raise Unexportable("one of its rewritings could not be multiplied out")
            relations = [proof() for _, proof in roots.values()]
        values, divisors = {hole: part for part, hole in holes.items()}, list(_divisors(equation))
        premises = [*(swapped(r.statement, holes) for r in relations), *map(nonzero, divisors)]
        names = [f"h'{k}" for k in range(len(premises))]
        using = f" [{' '.join(names[: len(relations)])}]" if relations else ""
        divides = any(part.op == "div" for part in subterms(equation))
        tactic = f"field{using}; repeat split; first [assumption | lra]" if divides else f"ring{using}"
        lemma = rule(premises, equation, f"intros {' '.join(names)}; {tactic}" if names else tactic)
        return by(lemma, *relations, *(self.nonzero(swapped(d, values)) for d in divisors), **bindings(holes))


def as_power(term: Term) -> Fact:
    """A power in any of the ways that it is written equals the general one."""
    if head(term) in ("sqrt", "power"):
        return by("power_half", a=term.args[1]) if head(term) == "sqrt" else same(term)
    inverted = term.op == "div" and term.args[0] is ONE
    whole = term.args[1] if inverted else term
    if whole.op != "pow":
        raise Unexportable("two spellings of a term could not be matched")
    base, n = whole.args
    shape = node("div", ONE, node("pow", A, n)) if inverted else node("pow", A, n)
    statement = node("eq", shape, node("power", A, node("neg", n) if inverted else n))
    return by(rule([], statement, f"exact ({'power_inverse' if inverted else 'power_whole'} a {n})"), a=base)


def _is_number(term: Term) -> bool:
    return term.op == "num" or (term.op in ("neg", "div") and all(map(_is_number, term.args)))


@lru_cache(maxsize=20_000)
def spelling(raw: Term, folded: Term) -> Fact:
    """When the verifier puts a number for a variable, it works out -n and m/n, and a power may get a plainer form."""
    if raw is folded or (_is_number(raw) and _is_number(folded) and folded.args[1:] != (ZERO,)):
        return Identities().identity(raw, folded)
    if head(raw) == "power" != head(folded):
        general = as_power(folded)
        return chain(spelling(raw, general.right), flip(general))
    if head(raw) != head(folded) or not raw.args:
        raise Unexportable("two spellings of a term could not be matched")
    if head(raw) == "fun":
        return by("same_function", for_all(spelling(raw.args[-1], folded.args[-1]), raw.args[1]))
    if head(raw) == "if" and _skeleton(guard := raw.args[1]) != _skeleton(tidy := folded.args[1]):
        ways = (deduce(node("implies", *sides)) for sides in ((guard, tidy), (tidy, guard)))
        regrouped = by("If_alike", *ways, a=raw.args[2], b=raw.args[3])
        return chain(regrouped, spelling(regrouped.right, folded))
    return congruent(raw, *map(spelling, operands(raw), operands(folded)))


def _skeleton(condition: Term) -> tuple[object, ...]:
    """Its "and" and "or", without the comparisons."""
    return (condition.op, *map(_skeleton, condition.args)) if condition.op in ("and", "or") else ()


def respelled(fact: Fact, folded: Term) -> Fact:
    return recast(fact, spelling(fact.statement, folded))


def unspelled(fact: Fact, raw: Term) -> Fact:
    return recast(fact, spelling(raw, fact.statement))
