"""Where to apply a lemma of the user's: wherever a part of it matches a part of what is to be proved."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from opcheck.symbolic.matching import Match, matched, slope
from opcheck.verifier.claims import Claim
from opcheck.verifier.steps import Step, Use
from opcheck.verifier.term import POINT_VARIABLES, Term, all_of, implies, substitute, subterms, var

_PER_LEMMA = 16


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
    patterns = [t for t in subterms(lemma.value(lemma.law)) if t.variables and not t.is_condition and not slope(t)]
    pairs = itertools.product(sorted(patterns, key=lambda t: -t.size), parts)
    matches = (matched(own, part, own.variables, solving=True) for own, part in pairs if own.op == part.op)
    found = [at for at in matches if at]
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
