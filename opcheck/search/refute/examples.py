"""A seeded Hypothesis search, which has its own taste in awkward numbers."""

import tempfile
from collections.abc import Sequence

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings, strategies
from hypothesis.configuration import set_hypothesis_home_dir

from opcheck.search.refute.target import Target
from opcheck.symbolic.rationals import Place, Point, from_double

_EXAMPLES = 60


def search(target: Target, pool: Sequence[Place]) -> Point | None:
    coordinate = strategies.floats(0, 1).map(from_double) | strategies.fractions(0, 1, max_denominator=1000)
    places: list[Place] = []

    @seed(0)
    @settings(
        max_examples=_EXAMPLES,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @given(strategies.fixed_dictionaries(dict.fromkeys(target.variables, coordinate)), strategies.sampled_from(pool))
    def collect(coordinates: Place, parameters: Place) -> None:
        places.append(coordinates | parameters)

    # Even without a database, Hypothesis caches what it reads, by default in the current folder.
    with tempfile.TemporaryDirectory() as folder:
        set_hypothesis_home_dir(folder)
        try:
            collect()
        finally:
            set_hypothesis_home_dir(None)
    return target.first(places)
