"""Search for a proof of a claim. The verifier checks whatever comes out."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from opcheck.search.prove import polynomial
from opcheck.search.prove.cell import Cell, Memory, OutOfBudget, Search
from opcheck.search.prove.cloud import Cloud
from opcheck.search.prove.reductions import Prove, reductions
from opcheck.search.prove.splitting import refute
from opcheck.verifier.case import Case
from opcheck.verifier.checker import DEFAULT_DEGREE, MAX_DEGREE, Proof
from opcheck.verifier.claims import Claim
from opcheck.verifier.term import Term, negate, subterms

__all__ = ["Attempt", "Memory", "find_proof"]

_DEPTH = (3, 4, 5)  # by effort
_READABLE_CELLS, _ANY = 40, 10**6
Strategy = Callable[[Search], Proof | None]


class Attempt(NamedTuple):
    proof: Proof | None
    hints: list[dict[str, Term]]
    left_open: str


def find_proof(
    claim: Claim, proved: Mapping[str, Claim], effort: int, deadline: float, memory: Memory | None = None
) -> Attempt:
    memory = memory or Memory()
    if effort and claim in memory.interrupted:  # the narrow search is the likeliest to succeed, and it keeps its lemmas
        memory.interrupted.remove(claim)
        if (resumed := find_proof(claim, proved, 0, deadline - 0.2 * (deadline - time.monotonic()), memory)).proof:
            return resumed
    cloud, left_open = Cloud(claim), ""
    hints: list[dict[str, Term]] = []
    strategies = list(_strategies(claim, proved, effort))
    for index, (strategy, cells) in enumerate(strategies):
        share = (deadline - time.monotonic()) * (1 if index == len(strategies) - 1 else 0.6)
        search = Search(memory, cloud, effort, time.monotonic() + share, cells, hints)
        with suppress(OutOfBudget):
            if proof := strategy(search):
                return Attempt(proof, [], "")
        if not effort and time.monotonic() > search.deadline:
            memory.interrupted.add(claim)
        left_open = left_open or search.left_open
    return Attempt(None, hints, left_open)


def _strategies(claim: Claim, proved: Mapping[str, Claim], effort: int) -> Iterator[tuple[Strategy, int]]:
    hypotheses = (*claim.domain, negate(claim.statement))
    if all(polynomial.is_polynomial(h, MAX_DEGREE) for h in hypotheses):
        if not effort:  # a short proof by cases reads better than Z3's word alone
            yield partial(_by_cases, claim, DEFAULT_DEGREE), _READABLE_CELLS
        yield partial(_at_once, hypotheses), 1
    degrees = [1, DEFAULT_DEGREE] if _has_power_of_root(claim.statement) else [DEFAULT_DEGREE]
    if shortcuts := [partial(_reduced, reduction) for reduction in reductions(claim, proved)]:
        yield partial(_by_cases, claim, degrees[0], depth=0), _ANY
        yield from ((shortcut, _ANY) for shortcut in shortcuts)
    for degree in dict.fromkeys([*degrees, 1, 12] if effort else degrees):
        yield partial(_by_cases, claim, degree), _ANY


def _has_power_of_root(statement: Term) -> bool:
    """Multiplying such a power out hides the cancellation that generated operators rest on."""
    powers = [t for t in subterms(statement) if t.op == "pow" and t.args[1].op == "num"]
    roots = {t for t in powers if not t.args[1].is_integer}
    return any(not roots.isdisjoint(subterms(t.args[0])) for t in powers)


def _at_once(hypotheses: tuple[Term, ...], search: Search) -> Proof | None:
    step = polynomial.decide(search, list(dict.fromkeys(hypotheses)), MAX_DEGREE, scale=10)
    return [step] if step else None


def _reduced(reduction: Callable[[Prove], Proof | None], search: Search) -> Proof | None:
    return reduction(lambda lemma: find_proof(lemma, {}, search.effort, search.deadline, search.memory).proof)


def _by_cases(claim: Claim, degree: int, search: Search, depth: int | None = None) -> Proof | None:
    goal = negate(claim.statement)
    cell = Cell(search, Case((*claim.domain, goal), degree), claim.domain, (goal,))
    if degree != DEFAULT_DEGREE:
        cell.steps.append({"rule": "powers", "degree": degree})
    return refute(cell, _DEPTH[search.effort] if depth is None else depth)
