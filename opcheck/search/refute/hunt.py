"""The order in which the searches run, and how much each may do. Counts set the limits, so a hunt repeats exactly."""

import random
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, islice

from opcheck.search import work
from opcheck.search.refute import cloud
from opcheck.search.refute.switches import solve
from opcheck.search.refute.target import Target
from opcheck.search.refute.thin import Explorer
from opcheck.symbolic.rationals import SIMPLE, Place, Point, rational, tenth, to_place
from opcheck.verifier.claims import Claim
from opcheck.verifier.term import Term


def find_witness(claim: Claim, effort: int) -> Point | None:
    """A confirmed witness. Effort 0 takes milliseconds, 1 hunts thin faults, and 2 does so for longer."""
    target = Target(claim)
    work.charge((3 + target.work / 10, 400, 2400)[effort])
    if not (pool := target.parameter_places(64 if effort else 16)):
        return None
    if not target.names:
        return {} if target.fails_at({}) else None
    passes = (thorough(target, pool, seed) for seed in (range(2, 8) if effort > 1 else range(1, 1 + effort)))
    return target.first(chain(cloud.scattered(target, pool, 2000, seed=0).suspects(4), *passes))


def thorough(target: Target, pool: Sequence[Place], seed: int, rounds: int = 50) -> Iterator[Place]:
    """One pass of every search for thin faults."""
    explorer = Explorer(target, pool, seed)
    share = min(1.0, 45 / (target.work + 1))  # a long formula gets fewer points
    marks = [float(rational(mark)) for mark in explorer.shared_marks]
    start = cloud.scattered(target, pool, int(2000 + 30_000 * share), seed, marks)
    yield from start.suspects(30)
    scattered, walks, crossings = explorer.scattered(), explorer.walks(), explorer.crossings()
    for _ in range(int(rounds * (0.16 + 0.84 * share))):
        yield from chain(islice(scattered, 40), *islice(walks, 3), *islice(crossings, 1))
    yield from cloud.climbed(start, climbers=int(30 + 130 * share), rounds=36, seed=seed).suspects(15)


def witness_near(claim: Claim, hint: Mapping[str, Term]) -> Point | None:
    """A confirmed witness at or near a point where a proof got stuck. The hint may lack coordinates."""
    target = Target(claim)
    known = {name: value for name, value in to_place(hint).items() if name in target.names}
    # Even a point that looks harmless at the screening precision deserves the verifier's opinion.
    if len(known) == len(target.names) and target.margin(known, care=8) is not None and target.fails_at(known):
        return target.point(known)
    pool = target.parameter_places(16) or ({name: Fraction(1) for name in claim.parameters},)
    return target.first(_neighbourhood(target, known, pool))


def _neighbourhood(target: Target, known: Place, pool: Sequence[Place]) -> Iterator[Place]:
    rng = random.Random(0)

    def completed(turn: int) -> Place:
        guesses: Place = {name: rng.choice(SIMPLE[: 3 + turn]) for name in target.variables}
        return guesses | pool[turn % len(pool)] | known

    yield from map(completed, range(1 if len(known) == len(target.names) else 30))
    for digits in (1, 2, 3, 5, 8, 12, 20):
        yield completed(digits) | {name: rational(value).limit_denominator(10**digits) for name, value in known.items()}
    explorer = Explorer(target, pool, seed=0)
    for name in known:
        yield from explorer.around(completed(0), name)
        for switch in [s for s in explorer.switches if name in s.variables][:4]:
            for value in solve(switch, name, completed(0)):
                if abs(rational(value) - rational(known[name])) < tenth(3):
                    yield from explorer.around(completed(0) | {name: value}, name)
    for turn in range(120 if known else 0):
        place, step = completed(turn), tenth(rng.choice((1, 1, 2, 3, 5, 8, 12, 20, 40)))
        for name in known:
            centre = rational(place[name])
            place[name] = centre + rng.randint(-3, 3) * step * rng.choice((1, centre, 1 - centre))
        yield place
