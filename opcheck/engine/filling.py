"""Fill the holes that a paper leaves to convention, on the edges of the square, and say so."""

import warnings

from opcheck.engine.clock import Clock
from opcheck.engine.schedule import Inquiry
from opcheck.errors import InputError, OpcheckNotice
from opcheck.verifier.domain import defined
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import TRUE


def with_edges_filled(problem: Problem, clock: Clock) -> Problem:
    """The problem about the filled formulas. They are decided like any others, so the estimates need no trust."""
    if problem.is_abstract:
        raise InputError("edges can't be filled where there is an arbitrary operator, an assumption or an inverse")
    for key, formula in problem.formulas.items():
        if defined(formula) is TRUE:
            continue
        symbol, answer = problem.symbol(key), Inquiry(problem, clock).call("fill_edges", key, share=0.5)
        filled, remark = answer or (formula, "The search for its limits didn't finish. ")
        if filled is not formula:
            notice = f"{remark}Its edges are filled with estimated limits, so the verdict is about {show(filled)}"
            problem = problem.with_formula(key, filled)
        else:
            notice = remark.strip()
        if notice:
            warnings.warn(f"{symbol}: {notice}", OpcheckNotice, stacklevel=1)
    return problem
