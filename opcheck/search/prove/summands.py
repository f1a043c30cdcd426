"""The sign of a sum from those of its summands, which multiplying out would hide."""

import itertools

from opcheck.search.prove.arguments.shapes import applications
from opcheck.search.prove.branch import Branch, Outcome
from opcheck.search.prove.signs import is_guilty, normalised, positive
from opcheck.symbolic.pieces import smooth_pieces
from opcheck.verifier.algebra import Product, constant
from opcheck.verifier.calculus import derivative
from opcheck.verifier.checker import DEFAULT_DEGREE
from opcheck.verifier.steps import Z3
from opcheck.verifier.term import POINT_VARIABLES, X2, Y2, Term, X, Y, apply, le, lt, make, negate, var

_MAX_PIECES = 6


def establish(branch: Branch, product: Product, depth: int, strictly: bool = False) -> bool:
    """Prove that a product is not negative, or positive, factor by factor."""
    wanted = {1} if strictly else {0, 1}
    positive(branch, product)
    for factor, k in sorted(product.powers, key=lambda power: len(power[0].key)):
        if branch.case.absurd or branch.case.signs(product) <= wanted:
            break
        is_strict, sign = strictly or k < 0, branch.expected(factor.product)
        signs = frozenset({sign or 0} if is_strict else {0, sign or 0})
        if not branch.case.factor_signs(factor) <= signs and (is_strict or k % 2):
            lemma = branch.saying(factor.product, signs)
            if not sign or not (proof := branch.denying(lemma).refute(max(depth, 0))):
                return False
            branch.have(lemma, proof)
    return branch.case.absurd or branch.case.signs(product) <= wanted


def add_up(branch: Branch, whole: Product, summands: list[Product]) -> None:
    """Learn that the whole is not negative, since none of its summands is."""
    known = [(lt if branch.sign(summand) == 1 else le)(0, branch.term(summand)) for summand in summands]
    lemma = (lt if any(c.op == "lt" for c in known) else le)(0, branch.term(whole))
    known.append(le(make("add", *map(branch.term, summands)), branch.term(whole)))
    if not branch.case.absurd and all(map(branch.case.entails, known)):
        branch.have(lemma, [Z3("smt", 0, [*known, negate(lemma)])])


def by_density(branch: Branch, depth: int) -> Outcome:
    """If the branch denies the sign of an operator's mixed derivative, follow it as the chain rule gives it."""
    guilty = {f for literal in branch.conditions.suspects for f, _ in literal.difference.powers if is_guilty(branch, f)}
    names = sorted({name for factor in guilty for name in factor.variables}.intersection(POINT_VARIABLES))
    claim = branch.search.claim
    formulas = [use.formula for use in applications(claim) if {le(X, X2), le(Y, Y2)} <= set(claim.domain)]
    if [name[0] for name in names] != ["x", "y"] or not formulas or not branch.first_time("density"):
        return None
    for piece in itertools.islice(smooth_pieces(formulas[0]), _MAX_PIECES):
        along_x, along_y = (derivative(piece, name, DEFAULT_DEGREE) for name in "xy")
        terms = derivative(along_x, "y", DEFAULT_DEGREE), along_x * along_y / piece
        density, share = (apply(term, *map(var, names)) for term in terms)
        form = normalised(branch, density)
        if not form or guilty.isdisjoint(f for f, _ in form.powers):
            continue
        # Where log(F) has a positive mixed derivative too, as an extreme-value copula's has, F's is that and a product.
        product = normalised(branch, share)
        parts = [form - product, product] if product and product != form else []
        if parts and all(branch.expected(p) == 1 for p in parts) and all(establish(branch, p, depth) for p in parts):
            add_up(branch, form, parts)
        if (branch.case.absurd or _take_apart(branch, density, depth)) and (proof := branch.fork().refute(0)):
            return branch.ending(*proof)
        break
    return None


def _take_apart(branch: Branch, term: Term, depth: int) -> bool:
    """Learn the signs of the sums in a term whose summands all have one sign. Says whether there was one."""
    if term.op in ("mul", "neg", "div"):
        return any([_take_apart(branch, part, depth) for part in term.args])  # noqa: C419
    if term.op != "add":
        return False
    parts = {part: form for part in term.args if (form := branch.form(part))}
    if len(parts) == 1:
        return _take_apart(branch, next(iter(parts)), depth)
    seen = {branch.expected(form) for form in parts.values()}
    if len(seen) != 1 or not (sign := seen.pop()) or branch.case.signs(branch.case.form(term)) <= {0, sign}:
        return False
    for part, form in parts.items():
        if not positive(branch, constant(sign) * form, weakly=True):
            _take_apart(branch, part, depth)
        if not establish(branch, constant(sign) * form, depth):
            return False
    add_up(branch, constant(sign) * branch.case.form(term), [constant(sign) * form for form in parts.values()])
    return True
