"""Pick simple parameter values within a range."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import islice, pairwise, product

from opcheck.symbolic.tidy import tidy
from opcheck.verifier.domain import holds
from opcheck.verifier.evaluate import Evaluator, approximate
from opcheck.verifier.term import Term, all_of, num, substitute, subterms

# 0 and 1 come last, since families tend to degenerate there.
_FAVOURITES = tuple(num(Fraction(text)) for text in ("2", "1/2", "-2", "-1/2", "3", "1/4", "3/2", "3/4"))
_LAST_RESORT = (num(1), num(0), num(-1))
_MOST_TRIES = 2_000


def typical_values(parameters: Sequence[str], where: Sequence[Term], preferred: Mapping[str, Term]) -> dict[str, Term]:
    """A point of the range, with the preferred values if they allow one. Empty when none is found."""
    conditions = [holds(condition) for condition in where]
    for given in (preferred, {}):
        choices = [[given[name]] if name in given else _candidates(name, conditions) for name in parameters]
        for values in islice(product(*choices), _MOST_TRIES):
            point = dict(zip(parameters, values, strict=True))
            if _truth(conditions, point):
                return point
    return {}


def _truth(conditions: Sequence[Term], point: Mapping[str, Term]) -> bool | None:
    return Evaluator().truth(substitute(all_of(*conditions), point))


def _candidates(name: str, conditions: Sequence[Term]) -> list[Term]:
    """Simple numbers, then points between, beyond and at the range's own constants."""
    own = [condition for condition in conditions if name in condition.variables]
    constants = (term for term in subterms(*own) if not term.variables and not term.is_condition)
    ends = sorted(constants, key=approximate)
    between = [(low + high) / 2 for low, high in pairwise(ends)]
    beyond = [end + step for end in ends for step in (1, -1)]
    candidates = dict.fromkeys(map(tidy, [*_FAVOURITES, *between, *beyond, *ends, *_LAST_RESORT]))
    return [value for value in candidates if _truth(own, {name: value}) is not False]
