"""Where to apply a lemma of the user's: wherever a part of it matches a part of what is to be proved."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from opcheck.verifier.calculus import derivative
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.steps import Step, Use
from opcheck.verifier.term import POINT_VARIABLES, Term, all_of, implies, num, substitute, subterms, var

Match = dict[str, Term]
_PER_LEMMA = 16
_LINEAR = ("var", "num", "add", "neg", "mul", "div")


class Instance(NamedTuple):
    premises: tuple[Term, ...]
    statement: Term  # holds with no premise
    step: Step


def instances(lemmas: Mapping[str, Claim], targets: Iterable[Term]) -> list[Instance]:
    """The likeliest first: each lemma as it stands, then at the largest matches, then with its variables renamed."""
    parts = sorted((t for t in subterms(*targets) if not t.is_condition and t.variables), key=lambda t: -t.size)
    rows = [[_instance(name, lemma, at) for at in _places(lemma, parts)] for name, lemma in lemmas.items()]
    return [each for column in itertools.zip_longest(*rows) for each in column if each]


def _instance(name: str, lemma: Claim, at: Match) -> Instance:
    premises = tuple(substitute(condition, at) for condition in lemma.domain)
    return Instance(premises, substitute(implies(all_of(*lemma.domain), lemma.statement), at), Use(name, at))


def _places(lemma: Claim, parts: list[Term]) -> list[Match]:
    patterns = [t for t in subterms(lemma.value(lemma.law)) if t.variables and not t.is_condition and not _slope(t)]
    pairs = itertools.product(sorted(patterns, key=lambda t: -t.size), parts)
    found = [at for pattern, part in pairs if pattern.op == part.op and (at := _matched(pattern, part, {}))]
    whole = [at for at in found if at.keys() >= set(lemma.variables)]
    names = sorted({name for part in parts for name in part.variables}.intersection(POINT_VARIABLES))
    orders = itertools.permutations(map(var, names), len(lemma.variables))
    renamed = [dict(zip(lemma.variables, order, strict=True)) for order in orders]
    distinct = {}
    for at in itertools.chain([{}], whole, _joined(found[: 2 * _PER_LEMMA], lemma), renamed):
        moved = {name: value for name, value in sorted(at.items()) if value is not var(name)}
        distinct[tuple(moved.items())] = moved
    return list(distinct.values())[:_PER_LEMMA]


def _joined(matches: list[Match], lemma: Claim) -> Iterator[Match]:
    """Two matches that agree, where neither alone gives each variable a value."""
    for one, other in itertools.combinations(matches, 2):
        if (both := one | other) == other | one and both.keys() >= set(lemma.variables):
            yield both


def _matched(pattern: Term, term: Term, at: Match) -> Match | None:
    if pattern.op == "var":
        return at | {pattern.name: term} if at.get(pattern.name, term) is term else None
    if not pattern.variables:
        return at if pattern is term else None
    if pattern.op == term.op and len(pattern.args) == len(term.args):
        found: Match | None = at
        for pair in zip(pattern.args, term.args, strict=True):
            found = None if found is None else _matched(*pair, found)
        if found is not None:
            return found
    if (slope := _slope(pattern)) and term.variables:  # 1 - x matches any t, with 1 - t for x
        (name,) = pattern.variables
        return _matched(var(name), (term - substitute(pattern, {name: 0})) / slope, at)
    return None


def _slope(term: Term) -> Term | None:
    """That of a linear function of one variable."""
    parts = list(subterms(term))
    curved = (t for t in parts if t.op == "div" and t.args[1].variables or t.op == "mul" and _varying(t) > 1)
    if len(term.variables) != 1 or any(t.op not in _LINEAR for t in parts) or any(curved):
        return None
    (name,) = term.variables
    value = Evaluator().value(substitute(derivative(term, name, 1), {name: 0}))
    return num(value) if value and not isinstance(value, tuple) else None


def _varying(product: Term) -> int:
    return sum(bool(factor.variables) for factor in product.args)
