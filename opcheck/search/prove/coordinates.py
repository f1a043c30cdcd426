"""Change a variable, so that the hardest atom of a branch gets a plain argument."""

import itertools
from collections.abc import Iterator
from fractions import Fraction

from opcheck.search.prove.branch import Branch, Outcome
from opcheck.search.prove.focus import focused
from opcheck.search.prove.signs import positive
from opcheck.symbolic.atoms import as_product, atoms_of, base_and_exponent, height, nested
from opcheck.symbolic.solving import isolated, roots
from opcheck.verifier.algebra import ONE, Atom, Product, atom, constant
from opcheck.verifier.checker import DEFAULT_DEGREE
from opcheck.verifier.steps import EVIDENT, Lemma, Powers
from opcheck.verifier.term import POINT_VARIABLES, Term, all_of, implies, lt, make, negate, substitute, subterms, var

_NEW = atom("var", name="#new")
_NESTED = 4  # the height of an exponential of a power of a logarithm


def in_new_coordinates(branch: Branch, depth: int) -> Outcome:
    """Prove a lemma in which one variable stands for an expression, and use it at that expression."""
    names = branch.conditions.suspected_variables.intersection(POINT_VARIABLES)
    if len(names) != 2:
        return None
    for name, new, old in itertools.islice(_changes(branch), 1 + branch.search.effort):
        differences = [literal.difference for literal in (*branch.conditions.plain, *branch.conditions.suspects)]
        *known, goal = (substitute(branch.saying(d, branch.case.signs(d)), {name: old}) for d in differences)
        bases = [lt(0, t.args[0]) for t in subterms(old) if t.op == "pow" and t.args[0].op == "add"]
        given, claim = tuple(dict.fromkeys((lt(0, var(name)), lt(var(name), 1), *bases, *known))), negate(goal)
        if not branch.case.assuming(substitute(implies(all_of(*given), claim), {name: new})).absurd:
            continue
        changed = branch.restated(given, (goal,))
        changed.barred |= {in_new_coordinates}
        changed.steps += [Powers(branch.case.degree)] * (branch.case.degree != DEFAULT_DEGREE)
        if proof := changed.refute(depth):
            return branch.ending(Lemma(list(given), claim, proof, {name: new}), EVIDENT)
    return None


def with_roots_multiplied_out(branch: Branch, depth: int) -> Outcome:
    """They were kept whole only to see a change of coordinates cancel."""
    if branch.case.degree == DEFAULT_DEGREE or in_new_coordinates not in branch.barred:
        return None
    for given, goal in itertools.islice(focused(branch), 1):
        plain = Branch(branch.search, given, (goal,))
        plain.barred = branch.barred
        if all(map(branch.case.entails, (*given, goal))) and (proof := plain.refute(depth)):
            return branch.ending(Lemma(list(given), negate(goal), proof, {}), EVIDENT)
    return None


def has_tower(branch: Branch) -> bool:
    return any(_is_tower(each) for literal in branch.conditions.suspects for each in nested(literal.difference))


def _is_tower(each: Atom) -> bool:
    """Such as the value of an operator whose generator is a power of a logarithm."""
    is_mixed = len(each.variables.intersection(POINT_VARIABLES)) > 1
    is_plain = each.argument is None or any(a.root and a.root[0] == 2 for a in atoms_of(each.argument))  # a square root
    return each.op == "exp" and is_mixed and not is_plain and height(each) > _NESTED and not base_and_exponent(each)


def _changes(branch: Branch) -> Iterator[tuple[str, Term, Term]]:
    """(v, new, old): `new` lies in (0, 1), and `old` with `new` put for v gives v back."""
    atoms = [a for literal in branch.conditions.suspects for a in nested(literal.difference)]
    for each in sorted(dict.fromkeys(atoms), key=lambda a: -height(a)):
        for name in sorted(each.variables.intersection(POINT_VARIABLES), reverse=True):
            for new, old in _inverses(branch, each, name):
                inside = branch.expected(new) == 1 == branch.expected(ONE - new) and branch.term(new) is not var(name)
                if inside and positive(branch, new) and positive(branch, ONE - new):
                    yield name, branch.term(new), old


def _inverses(branch: Branch, each: Atom, name: str) -> Iterator[tuple[Product, Term]]:
    if each.argument is None:
        return
    if (power := base_and_exponent(each)) and name not in power[1].variables:
        mixed = len(each.variables.intersection(POINT_VARIABLES)) > 1  # a power of one variable is plain enough
        if mixed and (old := _solved(branch, power[0], name, var(name) ** branch.term(power[1] ** -1))):
            yield as_product(each), old
    elif _is_tower(each):
        way, unknown = -(branch.expected(each.argument) or 1), var("_new")
        for old in roots(make("log", unknown), branch.term(constant(way) * each.argument), var(name))[:1]:
            yield as_product(each) ** way, substitute(old, {unknown.name: var(name)})
    elif each.op != "log":
        varying = Product(Fraction(1), tuple(p for p in each.argument.powers if p[0].variables & set(POINT_VARIABLES)))
        scales = (abs(each.argument.coefficient), 1, 2, 3, 4, 5, 6)
        options = [Product(Fraction(sign * scale), varying.powers) for scale in scales for sign in (1, -1)]
        fitting = [new for new in options if branch.expected(new) == 1 == branch.expected(ONE - new)]
        if fitting and any(len(f.variables) > 1 or k < 0 for f, k in varying.powers):
            new = max(fitting, key=lambda option: abs(option.coefficient))
            if old := _solved(branch, new, name, var(name)):
                yield new, old


def _solved(branch: Branch, product: Product, name: str, value: Term) -> Term | None:
    """Where a product has this value, if it is a ratio of two linear expressions in a power of the variable."""
    for factor, k in (product - _NEW).powers:
        if k == 1 and "#new" in factor.variables and (solved := isolated(factor, name)) and solved.atom.op == "var":
            root = substitute(branch.term(solved.value), {"#new": value})
            return root if solved.exponent == 1 else root ** Fraction(1, solved.exponent)
    return None
