"""Search for a proof of a claim. The verifier checks whatever comes out."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from opcheck.search.prove import polynomial
from opcheck.search.prove.arguments.as_written import as_written, is_scattered
from opcheck.search.prove.arguments.citing import by_citing
from opcheck.search.prove.arguments.lemmas import Author, NoProof
from opcheck.search.prove.arguments.ranges import cut, in_parts, typical
from opcheck.search.prove.arguments.shapes import applications, is_about_convexity, is_about_nesting
from opcheck.search.prove.branch import Branch, Memory, OutOfBudget, Search
from opcheck.search.prove.reductions import Prove, by_comparison, is_upper_bound, reductions
from opcheck.search.prove.remainder import smallest, statement_of
from opcheck.search.prove.splitting import refute
from opcheck.search.prove.summands import by_density
from opcheck.search.samples import samples_for
from opcheck.verifier.case import Case
from opcheck.verifier.checker import DEFAULT_DEGREE, MAX_DEGREE
from opcheck.verifier.claims import Claim
from opcheck.verifier.steps import Powers, Proof
from opcheck.verifier.term import X2, Y2, Term, X, Y, le, negate, subterms

__all__ = ["Attempt", "Memory", "find_proof"]

_DEPTH = (3, 4, 5)  # by effort
_READABLE_BRANCHES = 40
_BRIEF_WORK = 400  # about a second


class Strategy(NamedTuple):
    run: Callable[[Search], Proof | None]
    branches: float = math.inf
    work: float = math.inf
    share: float = 0.6  # of the time that is left
    patience: float = math.inf  # the part of its share that may pass with no case closed


class Attempt(NamedTuple):
    proof: Proof | None
    hints: list[dict[str, Term]]
    unclosed: list[Branch]

    def remainder(self, claim: Claim) -> Term | None:
        """A smaller claim that would take the search past the place where it stopped."""
        return smallest(claim, filter(None, map(statement_of, self.unclosed)))


def find_proof(
    claim: Claim, proved: Mapping[str, Claim], effort: int, deadline: float, memory: Memory | None = None
) -> Attempt:
    memory = memory or Memory()
    given = {name: lemma for name, lemma in proved.items() if name.startswith("lemma") and lemma.is_pointwise}
    return _attempt(claim, proved, effort, deadline, replace(memory, given=given))


def _attempt(claim: Claim, proved: Mapping[str, Claim], effort: int, deadline: float, memory: Memory) -> Attempt:
    if effort and claim in memory.interrupted:  # the narrow search is the likeliest to succeed, and it keeps its lemmas
        memory.interrupted.remove(claim)
        if (resumed := _attempt(claim, proved, 0, deadline - 0.2 * (deadline - time.monotonic()), memory)).proof:
            return resumed
    samples = samples_for(claim)
    failure = Attempt(None, [], [])
    strategies = list(_strategies(claim, proved, effort, memory))
    while strategies:
        strategy = strategies.pop(0)
        share = (deadline - time.monotonic()) * (strategy.share if strategies else 1)
        search = Search(memory, samples, effort, time.monotonic() + share, strategy.branches, failure.hints)
        search.work, search.patience = strategy.work, strategy.patience * max(share, 1e-3)
        with suppress(OutOfBudget):
            if proof := strategy.run(search):
                return Attempt(proof, [], [])
            strategies = [later for later in strategies if later.run is not strategy.run]  # it is out of ideas
        if not effort and time.monotonic() > search.deadline:
            memory.interrupted.add(claim)
        if search.work > 0 and search.branches > 0 and (search.tactics or not failure.unclosed) and search.unclosed:
            failure.unclosed[:] = search.unclosed  # the search along a route comes nearest to the heart of it
    return failure


def _strategies(claim: Claim, proved: Mapping[str, Claim], effort: int, memory: Memory) -> Iterator[Strategy]:
    hypotheses = (*claim.domain, negate(claim.statement))
    if memory.given and proved:
        yield Strategy(partial(_by_citing, claim))
    if is_polynomial := all(polynomial.is_polynomial(h, MAX_DEGREE) for h in hypotheses):
        if not effort:  # a short proof by cases reads better than Z3's word alone
            yield Strategy(partial(_by_cases, claim, DEFAULT_DEGREE), branches=_READABLE_BRANCHES)
        yield Strategy(partial(_at_once, hypotheses))
    if is_scattered(claim):
        yield Strategy(partial(_as_written, claim), share=0.4)
    degrees = [1, DEFAULT_DEGREE] if _has_power_of_root(claim.statement) else [DEFAULT_DEGREE]
    plain = partial(_by_cases, claim, degrees[0])
    if shortcuts := [Strategy(partial(_reduced, reduction)) for reduction in reductions(claim, proved)]:
        yield Strategy(partial(plain, depth=0))
        yield from shortcuts
    if is_about_convexity(claim):
        yield Strategy(plain, work=_BRIEF_WORK, share=0.15)
        yield Strategy(partial(_by_generators, claim), share=0.9)
    if not is_polynomial:
        yield Strategy(plain, share=0.8, patience=0.25)
        if is_about_nesting(claim):
            yield Strategy(partial(_by_generators, claim))
        if is_upper_bound(claim) and not shortcuts:
            yield Strategy(partial(_reduced, partial(by_comparison, claim)), share=0.4)
        if claim.law.op != "eq":
            yield Strategy(partial(_with_bounds, claim), share=0.7)
    yield Strategy(plain)
    for degree in list(dict.fromkeys([*degrees, 1, 12] if effort else degrees))[1:]:
        yield Strategy(partial(_by_cases, claim, degree))


def _has_power_of_root(statement: Term) -> bool:
    """Multiplying such a power out hides the cancellation that generated operators rest on."""
    powers = [t for t in subterms(statement) if t.op == "pow" and t.args[1].op == "num"]
    roots = {t for t in powers if not t.args[1].is_integer}
    return any(not roots.isdisjoint(subterms(t.args[0])) for t in powers)


def _at_once(hypotheses: tuple[Term, ...], search: Search) -> Proof | None:
    step = polynomial.decide(search, list(dict.fromkeys(hypotheses)), MAX_DEGREE, scale=10)
    return [step] if step else None


def _reduced(reduction: Callable[[Prove], Proof | None], search: Search) -> Proof | None:
    return reduction(lambda lemma: _attempt(lemma, {}, search.effort, search.deadline, search.memory).proof)


def _needed(search: Search, lemma: Claim) -> Proof | None:
    """A plan is lost without its lemmas, so each gets a second, wider search."""
    unclosed: list[Branch] = []
    for effort in range(max(search.effort, 1) + 1):
        attempt = _attempt(lemma, {}, effort, search.deadline, search.memory)
        if attempt.proof:
            return attempt.proof
        unclosed = unclosed or attempt.unclosed
    search.unclosed += unclosed
    return None


def _by_citing(claim: Claim, search: Search) -> Proof | None:
    return by_citing(claim, Author(claim, search, partial(_needed, search)))


def _by_generators(claim: Claim, search: Search) -> Proof | None:
    from opcheck.search.prove.arguments.archimedean import by_generators  # few claims get this far

    prove = partial(_needed, search)
    if (condition := cut(claim)) is not None:
        return in_parts(claim, condition, prove)
    return by_generators(claim, Author(claim, search, prove), typical(claim, search.samples))


def _as_written(claim: Claim, search: Search) -> Proof | None:
    return as_written(claim, Author(claim, search, partial(_needed, search)))


def _with_bounds(claim: Claim, search: Search) -> Proof | None:
    """The search by cases again, led by the claim's own slopes, and with bounds for the atoms of what is left."""
    from opcheck.search.prove.bounds import by_bounds  # few claims get this far

    route = tuple(low.name for low, high in ((X, X2), (Y, Y2)) if le(low, high) in claim.domain)
    formulas = dict.fromkeys(use.formula for use in applications(claim)) if len(route) == 2 else ()
    author = Author(claim, search, partial(_needed, search))
    search.tactics = (*(partial(by_density, formula) for formula in formulas), partial(by_bounds, author))
    with suppress(NoProof):
        return _by_cases(claim, DEFAULT_DEGREE, search, route=route)
    return None


def _by_cases(
    claim: Claim, degree: int, search: Search, depth: int | None = None, route: tuple[str, ...] = ()
) -> Proof | None:
    goal = negate(claim.statement)
    branch = Branch(search, Case((*claim.domain, goal), degree), claim.domain, (goal,))
    branch.is_crucial, branch.route = True, route
    if degree != DEFAULT_DEGREE:
        branch.steps.append(Powers(degree))
    return refute(branch, _DEPTH[search.effort] if depth is None else depth)
