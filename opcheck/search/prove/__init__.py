"""Search for a proof of a claim, by the tactics of `order`. The verifier checks whatever comes out."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from opcheck.search import work
from opcheck.search.prove.branch import DeadEnd, Memory, NoProof, Search
from opcheck.search.prove.order import OPENINGS
from opcheck.search.prove.splitting import refute
from opcheck.verifier.claims import Claim
from opcheck.verifier.steps import Proof

__all__ = ["Memory", "attempt", "search_for"]

_DEPTH = (3, 4, 5)  # by effort


def search_for(claim: Claim, effort: int, proved: Mapping[str, Claim] = {}, memory: Memory | None = None) -> Search:
    return Search(claim, proved, effort, memory or Memory(), refute, attempt)


def attempt(search: Search) -> Proof | None:
    """Within the limit of work that is in force. If it fails, the search holds its hints and its unclosed branches."""
    known, exhausted = search.memory.claims, set(search.barred)
    for row in OPENINGS:
        if search.claim in known:
            break
        if row.tactic in exhausted or not row.when(search.opening()):
            continue
        with work.limit(row.most, row.share) as limit, suppress(NoProof):
            own = replace(search, unclosed=[], failed={}, last_success=work.left())
            own.samples, own.patience = search.samples, row.patience * max(limit.left, 1)
            own.barred |= {row.tactic} if row.is_once else set()
            if (outcome := row.tactic(own.opening(), _DEPTH[search.effort])) and not isinstance(outcome, DeadEnd):
                known[search.claim] = outcome
        if not limit.is_reached:
            exhausted.add(row.tactic)
        is_brief = limit.is_reached and row.most < work.left()
        if own.unclosed and not is_brief and (own.is_led_by_slopes or not search.unclosed):
            search.unclosed = own.unclosed  # the search along a route comes nearest to the heart of it
    return known.get(search.claim)
