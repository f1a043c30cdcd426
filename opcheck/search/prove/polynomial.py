"""Put a branch's known signs to Z3."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from opcheck.search import work
from opcheck.search.prove import lattice
from opcheck.search.prove.branch import Branch, Literal, Search
from opcheck.search.reasons.comparisons import easy_sum
from opcheck.symbolic.atoms import as_product, atoms_of, height
from opcheck.verifier import solver
from opcheck.verifier.algebra import Atom, factor_of
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.normal import ANY
from opcheck.verifier.printer import show
from opcheck.verifier.steps import Z3, Step
from opcheck.verifier.term import FUNCTIONS, Term, eq, lt, make, negate, num, subterms

_STEPS = (40_000, 300_000, 3_000_000)  # by effort
_MAX_ROOT = 5
_SHORT = 120  # nodes in all premises together
_SHORT_WITH_ROOTS = 300  # on several roots Z3 can take seconds for what a sum shows at once
_TRANSCENDENTAL = {*FUNCTIONS, "pi"} - {"abs"}


def decide(
    search: Search, conditions: list[Term], degree: int, scale: int = 1, engines: tuple[str, ...] = ("nlsat",)
) -> Z3 | None:
    """A step that closes a case by these conditions, less its list of premises."""
    steps, answered = _STEPS[search.effort] * scale, search.memory.answered
    for engine in engines:
        search.spend()
        if (key := (tuple(conditions), degree, engine, steps)) in answered:
            continue
        answer = work.ask_z3(conditions, degree, engine, steps)
        if answer.status == "unsat":
            return Z3(engine, degree)
        answered.add(key)
        if answer.status == "sat":
            answered.update((*key[:2], other, steps) for other in solver.ENGINES)
            search.hints.append({t.name: num(value) for t, value in answer.model.items() if t.op == "var"})
            break
    return None


def contradiction(branch: Branch, atoms: frozenset[Atom], *denied: Literal) -> Step | None:
    """Close the branch by what is known about these atoms alone."""
    known = list(dict.fromkeys([*denied, *_known_signs(branch, atoms)]))
    is_plain = lattice.covers(literal.difference for literal in known)
    if is_plain and lattice.meets(known):
        return None
    roots = [a for a in atoms if a.root and a.root[0] <= _MAX_ROOT and atoms.issuperset(atoms_of(a.root[1]))]
    names = frozenset().union(*(a.variables for a in roots))
    if any({name, f"{name}2"} <= names for name in branch.route):
        return None  # its slope is a far smaller question
    free = [a for a in atoms if height(a) and a not in roots]
    tied = any(set(atoms_of(a.root[1])).intersection(free) for a in roots if a.root)
    if free and not tied and branch.search.samples.loosely_meets([*known], free, branch.conditions.mask):
        return None  # Z3 would only find such a point too
    equations = [
        eq(make("mul", *[branch.term(as_product(a))] * a.root[0]), branch.term(a.root[1])) for a in roots if a.root
    ]
    constants = [branch.term(as_product(a)) for a in atoms if not a.variables and a not in roots]
    bounds = [bound for constant in constants for bound in _rational_bounds(constant, 4 + 5 * branch.search.effort)]
    premises = sorted({*(branch.saying(*literal) for literal in known[len(denied) :]), *equations, *bounds}, key=show)
    premises = [*(negate(branch.saying(product, ANY - signs)) for product, signs in denied), *premises]
    most = _SHORT if is_plain else _SHORT_WITH_ROOTS if len(roots) > 1 and not free else 0
    if sum(premise.size for premise in premises) <= most and (proof := easy_sum(tuple(premises))):
        branch.spend()
        return proof[0]  # Z3's word would have to be traded for this anyway
    step = decide(branch.search, premises, branch.case.degree, 1 if free else 6)
    return step and replace(step, using=premises)


def _known_signs(branch: Branch, atoms: frozenset[Atom]) -> Iterator[Literal]:
    for factor in dict.fromkeys([*reversed(branch.case.known), *map(factor_of, sorted(atoms, key=lambda a: a.key))]):
        if atoms.issuperset(factor.atoms) and (signs := branch.case.factor_signs(factor)) != ANY:
            yield Literal(factor.product, signs)
    for literal in (*branch.conditions.plain, *branch.conditions.suspects):
        undivided = len(branch.unsigned(literal.difference)) > 1 and atoms.issuperset(atoms_of(literal.difference))
        if undivided and branch.case.entails(branch.saying(*literal)):
            yield literal


def _rational_bounds(term: Term, digits: int) -> Iterator[Term]:
    value = approximate(term)
    if value and math.isfinite(value):
        unit = Fraction(10) ** (math.floor(math.log10(abs(value))) - digits + 1)
        nearest = round(Fraction(value) / unit)
        yield lt((nearest - 1) * unit, term)
        yield lt(term, (nearest + 1) * unit)


def is_polynomial(condition: Term, degree: int) -> bool:
    """Whether Z3 can read the condition without abstracting anything."""
    return not any(
        t.op in _TRANSCENDENTAL or (t.op == "pow" and not solver.is_multiplied_out(t, degree))
        for t in subterms(condition)
    )


def is_algebraic(condition: Term) -> bool:
    """Whether it has nothing harder than roots."""
    return not any(t.op in _TRANSCENDENTAL or (t.op == "pow" and t.args[1].variables) for t in subterms(condition))
