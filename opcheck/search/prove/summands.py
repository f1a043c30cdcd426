"""The sign of a sum from those of its summands, which multiplying out would hide."""

import itertools
from collections.abc import Iterator

from opcheck.search.prove.cell import Cell, Refute
from opcheck.search.prove.signs import is_guilty, normalised, positive
from opcheck.verifier.algebra import Product, constant
from opcheck.verifier.calculus import derivative
from opcheck.verifier.checker import DEFAULT_DEGREE, Proof
from opcheck.verifier.printer import show
from opcheck.verifier.term import POINT_VARIABLES, Term, apply, le, lt, make, negate, var

_MAX_PIECES = 6


def establish(cell: Cell, product: Product, depth: int, refute: Refute, strictly: bool = False) -> bool:
    """Prove that a product is not negative, or positive, factor by factor."""
    wanted = {1} if strictly else {0, 1}
    positive(cell, product)
    for factor, k in sorted(product.powers, key=lambda power: len(power[0].key)):
        if cell.case.absurd or cell.case.signs(product) <= wanted:
            break
        is_strict, sign = strictly or k < 0, cell.expected(factor.product)
        signs = frozenset({sign or 0} if is_strict else {0, sign or 0})
        if not cell.case.factor_signs(factor) <= signs and (is_strict or k % 2):
            lemma = cell.saying(factor.product, signs)
            if not sign or not (proof := refute(cell.denying(lemma), max(depth, 0))):
                return False
            cell.have(lemma, proof)
    return cell.case.absurd or cell.case.signs(product) <= wanted


def add_up(cell: Cell, whole: Product, summands: list[Product]) -> None:
    """Learn that the whole is not negative, since none of its summands is."""
    known = [(lt if cell.sign(summand) == 1 else le)(0, cell.term(summand)) for summand in summands]
    lemma = (lt if any(c.op == "lt" for c in known) else le)(0, cell.term(whole))
    known.append(le(make("add", *map(cell.term, summands)), cell.term(whole)))
    if not cell.case.absurd and all(map(cell.case.entails, known)):
        using = list(map(show, [*known, negate(lemma)]))
        cell.have(lemma, [{"rule": "z3", "engine": "smt", "degree": 0, "using": using}])


def by_density(formula: Term, cell: Cell, depth: int, refute: Refute) -> Proof | None:
    """If the cell denies the sign of the formula's mixed derivative, follow it as the chain rule gives it."""
    guilty = {f for literal in cell.view.suspects for f, _ in literal.difference.powers if is_guilty(cell, f)}
    names = sorted({name for factor in guilty for name in factor.variables}.intersection(POINT_VARIABLES))
    if [name[0] for name in names] != ["x", "y"] or not cell.first_time("density"):
        return None
    for piece in itertools.islice(pieces(formula), _MAX_PIECES):
        along_x, along_y = (derivative(piece, name, DEFAULT_DEGREE) for name in "xy")
        terms = derivative(along_x, "y", DEFAULT_DEGREE), along_x * along_y / piece
        density, share = (apply(term, *map(var, names)) for term in terms)
        form = normalised(cell, density)
        if not form or guilty.isdisjoint(f for f, _ in form.powers):
            continue
        # Where log(F) has a positive mixed derivative too, as an extreme-value copula's has, F's is that and a product.
        product = normalised(cell, share)
        parts = [form - product, product] if product and product != form else []
        if (
            parts
            and all(cell.expected(p) == 1 for p in parts)
            and all(establish(cell, p, depth, refute) for p in parts)
        ):
            add_up(cell, form, parts)
        if (cell.case.absurd or _take_apart(cell, density, depth, refute)) and (proof := refute(cell.fork(), 0)):
            return [*cell.steps, *proof]
        break
    return None


def _take_apart(cell: Cell, term: Term, depth: int, refute: Refute) -> bool:
    """Learn the signs of the sums in a term whose summands all have one sign. Says whether there was one."""
    if term.op in ("mul", "neg", "div"):
        return any([_take_apart(cell, part, depth, refute) for part in term.args])  # noqa: C419
    if term.op != "add":
        return False
    parts = {part: form for part in term.args if (form := cell.form(part))}
    if len(parts) == 1:
        return _take_apart(cell, next(iter(parts)), depth, refute)
    seen = {cell.expected(form) for form in parts.values()}
    if len(seen) != 1 or not (sign := seen.pop()) or cell.case.signs(cell.case.form(term)) <= {0, sign}:
        return False
    for part, form in parts.items():
        if not positive(cell, constant(sign) * form, weakly=True):
            _take_apart(cell, part, depth, refute)
        if not establish(cell, constant(sign) * form, depth, refute):
            return False
    add_up(cell, constant(sign) * cell.case.form(term), [constant(sign) * form for form in parts.values()])
    return True


def pieces(term: Term) -> Iterator[Term]:
    """The smooth formulas among which a term chooses, those of its last cases first."""
    if term.op in ("piecewise", "min", "max"):
        for part in term.args[-2::-2] if term.op == "piecewise" else term.args:
            yield from pieces(part)
    elif term.op == "abs":
        yield from (side for part in pieces(term.args[0]) for side in (part, -part))
    elif term.op in ("tan", "tanh", "acos") and term.variables:
        return  # `derivative` knows only what normal forms are made of
    elif term.args:
        choices = [list(itertools.islice(pieces(part), _MAX_PIECES)) for part in term.args]
        yield from (make(term.op, *args) for args in itertools.product(*choices))
    else:
        yield term
