"""Other ways to write a formula, which keep its values wherever it still has one."""

import sympy

from opcheck.notation.read.sympy_terms import from_sympy, to_sympy
from opcheck.verifier.term import TRUE, all_of, make, negate, piecewise, subterms


def rewritten(term, change):
    """With each largest part that has no case in it changed."""
    if term.is_condition or any(t.op in ("piecewise", "min", "max") for t in subterms(term)):
        return make(term.op, *(rewritten(a, change) for a in term.args)) if term.args else term
    return from_sympy(change(to_sympy(term).doit()))


def reordered(term):
    if term.op != "piecewise":
        return (
            make(term.op, *map(reordered, term.args[:: -1 if term.op in ("min", "max") else 1])) if term.args else term
        )
    pieces = [(v, all_of(*(negate(g) for _, g in term.pieces[:k]), guard)) for k, (v, guard) in enumerate(term.pieces)]
    return piecewise(*pieces[:0:-1], (pieces[0][0], TRUE))


DISGUISES = {
    "expanded": lambda term: rewritten(term, lambda e: sympy.expand(e, power_base=False, power_exp=False, log=False)),
    "factored": lambda term: rewritten(term, sympy.factor),
    "reordered": reordered,
}
