"""Which tactics are tried, when, and in what order. A new tactic is a function with a row here."""

import math
from collections.abc import Callable
from typing import NamedTuple

from opcheck.search.prove import cases
from opcheck.search.prove.arguments.as_written import by_mixed_slope, by_slope, by_tangents
from opcheck.search.prove.arguments.citing import by_citing, by_instances, has_lemmas
from opcheck.search.prove.arguments.shapes import is_about_convexity, is_about_nesting
from opcheck.search.prove.boxes import by_boxes
from opcheck.search.prove.branch import Branch, Outcome, Tactic
from opcheck.search.prove.comparing import by_comparison, from_monotonicity, is_modus_ponens, is_upper_bound
from opcheck.search.prove.coordinates import has_tower, in_new_coordinates, with_roots_multiplied_out
from opcheck.search.prove.focus import by_earlier_restatement, by_restating
from opcheck.search.prove.generalising import for_a_family
from opcheck.search.prove.peaks import on_either_side_of_a_peak
from opcheck.search.prove.polynomial import is_algebraic, is_polynomial
from opcheck.search.prove.routes import along_route, is_about_a_tower, led_by_slopes, up_a_tower
from opcheck.search.prove.sliding import by_sliding
from opcheck.search.prove.summands import by_density
from opcheck.verifier.checker import MAX_DEGREE


class Opening(NamedTuple):
    """A tactic for a whole claim. Each starts afresh, and one that ran out of ideas is not tried again."""

    tactic: Tactic
    when: Callable[[Branch], object] = lambda branch: True
    share: float = 0.6  # of the work that is left
    most: float = math.inf  # units of work
    patience: float = math.inf  # the part of its share that it may spend with no case closed
    is_once: bool = False  # it is not tried on its own lemmas


class Closing(NamedTuple):
    """A tactic for a branch whose hypotheses are all plain. What it learns stays for the next."""

    tactic: Tactic
    when: Callable[[Branch, int], object] = lambda branch, depth: depth


def _by_generators(branch: Branch, depth: int) -> Outcome:
    from opcheck.search.prove.arguments.archimedean import by_generators  # few claims get this far

    return by_generators(branch, depth)


def _by_bounds(branch: Branch, depth: int) -> Outcome:
    from opcheck.search.prove.bounds import by_bounds  # few claims get this far

    return by_bounds(branch, depth)


def _polynomial(branch: Branch) -> bool:
    return all(is_polynomial(hypothesis, MAX_DEGREE) for hypothesis in (*branch.given, *branch.goals))


def _algebraic(branch: Branch) -> bool:
    return all(map(is_algebraic, (*branch.given, *branch.goals)))


def _transcendental(branch: Branch) -> bool:
    return not _polynomial(branch)


OPENINGS = (
    Opening(by_citing, when=has_lemmas, is_once=True),
    # A short proof by cases reads better than Z3's word alone.
    Opening(cases.by_cases, when=lambda b: _polynomial(b) and not b.search.effort, most=500),
    Opening(cases.by_z3, when=_polynomial),
    Opening(by_mixed_slope, when=lambda b: _polynomial(b) or (_algebraic(b) and is_about_convexity(b)), share=0.8),
    Opening(cases.by_cases_alone, when=is_modus_ponens),
    Opening(from_monotonicity),
    Opening(by_comparison, when=is_modus_ponens),
    Opening(cases.by_cases, when=is_about_convexity, share=0.15, most=1000),
    Opening(_by_generators, when=is_about_convexity, share=0.9),
    Opening(up_a_tower, when=is_about_a_tower),
    Opening(cases.by_cases, when=_transcendental, share=0.8, patience=0.25),
    Opening(by_slope, when=_transcendental, share=0.3),
    Opening(by_tangents, when=_transcendental, share=0.2),
    Opening(_by_generators, when=lambda b: _transcendental(b) and is_about_nesting(b)),
    Opening(by_comparison, when=lambda b: _transcendental(b) and is_upper_bound(b), share=0.4),
    Opening(led_by_slopes, when=lambda b: _transcendental(b) and b.search.claim.law.op != "eq", share=0.7),
    Opening(cases.by_cases, share=0.8),
    Opening(for_a_family, when=_transcendental, share=0.5, is_once=True),
    Opening(cases.in_other_degrees, share=1),
)

CLOSINGS = (
    Closing(by_earlier_restatement, when=lambda b, depth: b.is_focused),
    Closing(by_instances, when=lambda b, depth: has_lemmas(b)),
    Closing(along_route, when=lambda b, depth: depth and b.route),
    Closing(with_roots_multiplied_out),
    Closing(by_restating, when=lambda b, depth: depth and not b.is_focused),
    Closing(by_boxes),
    Closing(in_new_coordinates, when=lambda b, depth: depth and has_tower(b)),
    Closing(cases.by_either_sign),
    Closing(cases.apart_on_a_straight_edge),
    Closing(by_density, when=lambda b, depth: depth and b.search.is_led_by_slopes),
    Closing(_by_bounds, when=lambda b, depth: depth and b.search.is_led_by_slopes),
    Closing(in_new_coordinates, when=lambda b, depth: depth and not has_tower(b)),
    Closing(by_sliding),
    Closing(on_either_side_of_a_peak, when=lambda b, depth: depth and len(b.conditions.suspected_variables) <= 2),
    Closing(cases.apart_on_any_edge, when=lambda b, depth: depth and b.search.effort),
)
