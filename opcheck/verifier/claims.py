"""What each property claims, built from the formulas and from nothing that a search supplies."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from opcheck.verifier.domain import defined, holds
from opcheck.verifier.term import (
    TRUE,
    Operand,
    Term,
    X,
    Y,
    all_of,
    any_of,
    apply,
    eq,
    implies,
    le,
    negate,
    substitute,
    subterms,
    var,
)

POINT_VARIABLES = ("x", "x2", "y", "y2", "z")
X2, Y2, Z = var("x2"), var("y2"), var("z")

AXIOMS = {
    "tnorm": ("T0", "T1", "T2", "T3", "T4"),
    "implication": ("I0", "I1", "I2", "I3"),
    "tconorm": ("S0", "S1", "S2", "S3", "S4"),
    "negation": ("N0", "N1", "N2"),
    "copula": ("C0", "C1", "C2"),
}
ADEQUACY = (*AXIOMS["tnorm"], *AXIOMS["implication"], "TC", "MTC")
IMPLICATION_EXTRAS = ("NP", "IP", "OP", "EP", "CP")


@dataclass(frozen=True)
class Claim:
    """At every point that meets `domain`, both `defined` and `relation` hold."""

    name: str
    variables: tuple[str, ...]  # each runs over [0, 1]
    parameters: tuple[str, ...]
    domain: tuple[Term, ...]
    defined: Term
    relation: Term
    sides: tuple[Term, ...]  # the values that a message shows

    @property
    def statement(self) -> Term:
        return all_of(self.defined, self.relation)

    @property
    def failure(self) -> Term:
        """What a witness satisfies: a hole refutes T0 or I0, but no other property."""
        return all_of(*self.domain, self.defined, negate(self.relation))


@dataclass(frozen=True)
class Problem:
    """Formulas by kind (a key of AXIOMS, "gmp" or "natural_negation"), a range, and fixed values."""

    formulas: Mapping[str, Term]
    where: tuple[Term, ...] = ()
    values: Mapping[str, Term] = field(default_factory=dict)

    def formula(self, kind: str) -> Term:
        return substitute(self.formulas[kind], self.values)

    @property
    def range(self) -> tuple[Term, ...]:
        return tuple(holds(substitute(condition, self.values)) for condition in self.where)

    @property
    def parameters(self) -> tuple[str, ...]:
        """Those that have a range, not a value."""
        names = frozenset().union(*(term.variables for term in (*self.formulas.values(), *self.where)))
        return tuple(sorted(names - {*POINT_VARIABLES, *self.values}))

    @property
    def composition(self) -> Term:
        return apply(self.formula("tnorm"), X, apply(self.formula("implication"), X, Y))

    def claim(self, name: str) -> Claim:
        kind, variables, build = _PROPERTIES[name]
        used: list[Term] = []

        def operator(which: str, x: Operand, y: Operand = 0) -> Term:
            used.append(apply(self.formula(which), x, y))
            return used[-1]

        def gmp(x: Operand, y: Operand) -> Term:
            return operator("tnorm", x, operator("implication", x, y))

        relation, *sides = build(gmp if kind == "pair" else partial(operator, kind), operator)
        compared = set(subterms(relation))
        needed = all_of(*(defined(value) for value in used if value in compared))
        if name.endswith("0"):
            needed, relation = TRUE, all_of(needed, relation)
        return self._claim(name, tuple(variables.split()), needed, relation, tuple(sides))

    def statement(self, condition: Term, name: str = "statement") -> Claim:
        """The claim that a condition is defined and true for all its point variables and the whole range."""
        condition = substitute(condition, self.values)
        variables = tuple(v for v in POINT_VARIABLES if v in condition.variables)
        return self._claim(name, variables, TRUE, holds(condition), (), ordered=False)

    def _claim(
        self,
        name: str,
        variables: tuple[str, ...],
        needed: Term,
        relation: Term,
        sides: tuple[Term, ...],
        ordered: bool = True,
    ) -> Claim:
        bounds = [bound for v in variables for bound in (le(0, var(v)), le(var(v), 1))]
        order = [le(var(v[0]), var(v)) for v in variables if ordered and v.endswith("2")]
        parameters = tuple(sorted({*self.parameters, *relation.variables} - set(POINT_VARIABLES)))
        return Claim(name, variables, parameters, (*self.range, *bounds, *order), needed, relation, sides)


# A builder takes the operator (and a way to reach the others), and gives the relation, then the sides to show.
Operator = Callable[..., Term]
Built = tuple[Term, ...]


def _compare(relation: Callable[[Term, Term], Term], left: Term, right: Term) -> Built:
    return relation(left, right), left, right


def _in_unit(value: Term) -> Built:
    return all_of(le(0, value), le(value, 1)), value


def _prescribed(f: Operator, *rows: tuple[Operand, Operand, Operand]) -> Built:
    """f(a, b) = c for each row; a row that has x or y for its argument leaves that variable free."""
    parts = []
    for a, b, value in rows:
        place = all_of(*(eq(v, at) for v, at in ((X, a), (Y, b)) if at is not v))
        parts.append(implies(place, eq(f(a, b), value)))
    return all_of(*parts), f(X, Y)


def _equivalent(a: Term, b: Term) -> Term:
    return any_of(all_of(a, b), all_of(negate(a), negate(b)))


def _semigroup(letter: str, kind: str, neutral: int) -> dict[str, tuple[str, str, Callable[..., Built]]]:
    return {
        f"{letter}0": (kind, "x y", lambda f, _: _in_unit(f(X, Y))),
        f"{letter}1": (kind, "x y", lambda f, _: _compare(eq, f(X, Y), f(Y, X))),
        f"{letter}2": (kind, "x y z", lambda f, _: _compare(eq, f(X, f(Y, Z)), f(f(X, Y), Z))),
        f"{letter}3": (kind, "x x2 y", lambda f, _: _compare(le, f(X, Y), f(X2, Y))),
        f"{letter}4": (kind, "x", lambda f, _: _compare(eq, f(X, neutral), X)),
    }


def _decreasing(before: Term, after: Term) -> Built:
    return le(after, before), before, after


def _volume(c: Operator) -> Built:
    volume = c(X2, Y2) - c(X, Y2) - c(X2, Y) + c(X, Y)
    return le(0, volume), volume


def _residuation(t: Term, i: Term) -> Built:
    return _equivalent(le(t, Y), le(Z, i)), t, i


_PROPERTIES: dict[str, tuple[str, str, Callable[..., Built]]] = {
    **_semigroup("T", "tnorm", 1),
    **_semigroup("S", "tconorm", 0),
    "I0": ("implication", "x y", lambda i, _: _in_unit(i(X, Y))),
    "I1": ("implication", "x x2 y", lambda i, _: _decreasing(i(X, Y), i(X2, Y))),
    "I2": ("implication", "x y y2", lambda i, _: _compare(le, i(X, Y), i(X, Y2))),
    "I3": ("implication", "x y", lambda i, _: _prescribed(i, (0, 0, 1), (1, 1, 1), (1, 0, 0))),
    "NP": ("implication", "y", lambda i, _: _compare(eq, i(1, Y), Y)),
    "IP": ("implication", "x", lambda i, _: (eq(i(X, X), 1), i(X, X))),
    "OP": ("implication", "x y", lambda i, _: (_equivalent(eq(i(X, Y), 1), le(X, Y)), i(X, Y))),
    "EP": ("implication", "x y z", lambda i, _: _compare(eq, i(X, i(Y, Z)), i(Y, i(X, Z)))),
    "CP": ("implication", "x y", lambda i, _: _compare(eq, i(X, Y), i(1 - Y, 1 - X))),
    "N0": ("negation", "x", lambda n, _: _in_unit(n(X))),
    "N1": ("negation", "x x2", lambda n, _: _decreasing(n(X), n(X2))),
    "N2": ("negation", "x", lambda n, _: _prescribed(n, (0, Y, 1), (1, Y, 0))),
    "C0": ("copula", "x y", lambda c, _: _in_unit(c(X, Y))),
    "C1": ("copula", "x y", lambda c, _: _prescribed(c, (0, Y, 0), (X, 0, 0), (1, Y, Y), (X, 1, X))),
    "C2": ("copula", "x x2 y y2", lambda c, _: _volume(c)),
    "TC": ("pair", "x y", lambda g, _: _compare(le, g(X, Y), Y)),
    "MTC": ("pair", "x x2 y", lambda g, _: _compare(le, g(X, Y), g(X2, Y))),
    # The proposed GMP and natural negation are right; that GMP is symmetric; I is the residuum of T.
    "gmp": ("pair", "x y", lambda g, other: _compare(eq, g(X, Y), other("gmp", X, Y))),
    "natural_negation": ("implication", "x", lambda i, other: _compare(eq, i(X, 0), other("natural_negation", X))),
    "SYM": ("gmp", "x y", lambda g, _: _compare(eq, g(X, Y), g(Y, X))),
    "RP": ("pair", "x y z", lambda _, other: _residuation(other("tnorm", X, Z), other("implication", X, Y))),
}
