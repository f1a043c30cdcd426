"""The prover's main loop: decide whatever blocks a normal form, by a lemma or by cases, then close each branch."""

from opcheck.search.prove import signs
from opcheck.search.prove.branch import Branch, DeadEnd
from opcheck.search.prove.equations import eliminate
from opcheck.search.prove.order import CLOSINGS
from opcheck.search.prove.routes import has_gap
from opcheck.verifier.algebra import ONE, Factor, Product, constant
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import NULL, POSITIVE, Signs, Stuck
from opcheck.verifier.steps import EVIDENT, Proof
from opcheck.verifier.term import FALSE, TRUE, Term


def refute(branch: Branch, depth: int) -> Proof | None:
    """A proof that the branch is empty, with at most `depth` nested uses of calculus."""
    mark = len(branch.search.unclosed)
    if proof := _refuted(branch, depth):
        del branch.search.unclosed[mark:]
    return proof


def _refuted(branch: Branch, depth: int) -> Proof | None:
    while not branch.case.absurd:
        branch.spend()
        if eliminate(branch, plain_only=True):
            continue
        obstacle = _obstacle(branch)
        doubts = (*branch.conditions.suspects, *branch.zeros())
        is_early = depth and has_gap(branch) and not branch.zeros()
        if (doubts or obstacle is None) and not is_early and branch.first_time("close", doubts, obstacle is None):
            if step := signs.contradiction(branch):
                return branch.ending(step)
            continue
        if eliminate(branch, plain_only=False):
            continue
        if obstacle is None:
            return _close(branch, depth)
        if (condition := _resolve(branch, obstacle, depth)) is not None:
            return branch.split(condition, depth)
    return branch.ending(EVIDENT)


def _obstacle(branch: Branch) -> Term | None:
    """The first comparison that has a normal form and must be decided for the hypotheses to be plain."""

    def within(condition: Term) -> Term | None:
        condition = branch.case.residue(condition)
        if condition in (TRUE, FALSE):
            return None
        if condition.op not in SIGNS:
            return next(filter(None, map(within, condition.args)), None)
        try:
            branch.case.difference(condition)
        except Stuck as stuck:
            return within(stuck.condition)
        return condition

    return next(filter(None, map(within, branch.active((*branch.given, *branch.goals)))), None)


def _resolve(branch: Branch, comparison: Term, depth: int) -> Term | None:
    """Learn something about the comparison (and return None), or choose a condition to split on."""
    before = branch.case
    difference = before.difference(comparison)
    for factor in branch.unsigned(difference):
        signs.learn_sign(branch, factor)
        if branch.case.absurd or branch.case.residue(comparison) is not comparison:
            return None
    if branch.case is not before:
        return None
    unsigned = branch.unsigned(difference)
    for factor in unsigned:
        if (sign := branch.expected(factor.product)) is None:
            continue
        weak = branch.saying(factor.product, frozenset({0, sign}))
        is_nonzero = 0 not in branch.case.factor_signs(factor)
        enough = is_nonzero or branch.case.assuming(weak).residue(comparison) in (TRUE, FALSE)
        scale = _scale(branch, difference, factor)
        if enough and sign and _by_lemma(branch, factor, scale, [frozenset({0, sign})], depth):
            return None
        if branch.case.factor_signs(factor) == {0, sign} and len(factor.variables) == 1:
            return branch.saying(factor.product, NULL)
        if not enough and (edge := _edge(branch, factor)):
            return edge
        if _by_lemma(branch, factor, scale, [frozenset({sign}), frozenset({0, sign})], depth):
            return None
    if len(unsigned) == 1:
        return _peeled(branch, comparison, difference)
    open_signs = branch.case.factor_signs(unsigned[0])
    return branch.saying(unsigned[0].product, NULL if 0 in open_signs else POSITIVE)


def _peeled(branch: Branch, comparison: Term, difference: Product) -> Term:
    """The comparison to split on, once its sign is tied to that of its cores."""
    signs.cores(branch, difference)
    return branch.saying(difference, SIGNS[comparison.op])


def _edge(branch: Branch, factor: Factor) -> Term | None:
    """An edge to treat apart, since a sign that holds inside may fail there."""
    edges = list(signs.weak_bounds(branch, factor.variables))
    own = [edge for edge in edges if edge.variables <= factor.variables]
    return next(iter(own or edges), None)


def _scale(branch: Branch, difference: Product, factor: Factor) -> Product:
    """A positive multiplier that gives a factor back the form of its comparison, whose slope a route wants."""
    rest = difference / factor.product
    return constant(branch.sign(rest)) * rest if branch.route and branch.sign(rest) else ONE


def _by_lemma(branch: Branch, factor: Factor, scale: Product, options: list[Signs], depth: int) -> bool:
    for wanted in options if depth else ():
        if not branch.case.factor_signs(factor) <= wanted and branch.first_time("lemma", factor, wanted):
            lemma = branch.saying(scale * factor.product, wanted)
            if proof := refute(branch.denying(lemma), depth):
                branch.have(lemma, proof)
                return True
    return False


def _close(branch: Branch, depth: int) -> Proof | None:
    """Every hypothesis is plain by now, and polynomial arithmetic was not enough."""
    branch.search.unclosed += [branch] * branch.is_crucial
    for row in CLOSINGS if branch.conditions.suspects else ():
        if row.tactic not in branch.barred and row.when(branch, depth) and (outcome := row.tactic(branch, depth)):
            return None if isinstance(outcome, DeadEnd) else outcome
        if branch.case.absurd:
            return branch.ending(EVIDENT)
    return None
