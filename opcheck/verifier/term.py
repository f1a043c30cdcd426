"""Terms: immutable formula trees that mean exactly what was written.

Equal terms are the same object, so `is`, `==` and hashing take constant time. The constructors
simplify nothing but the spelling of a rational number: `x*y/x` keeps its hole.

| op                                            | args                                     |
|-----------------------------------------------|------------------------------------------|
| num, var                                      | none; `value` or `name` holds the content |
| pi, true, false                               | none                                     |
| add, mul, min, max, and, or                   | two or more                              |
| div, pow, lt, le, eq, ne                      | two                                      |
| neg, not, and the names in FUNCTIONS          | one                                      |
| piecewise                                     | value, guard, value, guard, ...          |

A statement, such as T(x, I(x, y)) <= y, may also have these. They are written out before anything is proved.

| op                                            | args                                     |
|-----------------------------------------------|------------------------------------------|
| operator                                      | none; `name` holds its name              |
| call                                          | an operator, then its arguments          |
| implies, equivalent                           | two conditions                           |
| valued                                        | a call, which is said to have a value    |
| exists                                        | a variable in [0, 1], and a condition    |
| the names in CONTINUITIES                     | an operator                              |

Calls of an arbitrary operator stay, and so do these. Only the rule `instantiate` can work with them.

| op                                            | args                                     |
|-----------------------------------------------|------------------------------------------|
| inverse                                       | an operator or a generator, and a number |
| generator                                     | none; `body` holds a formula in x        |
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, Final, Literal, NoReturn, get_args

from opcheck.verifier.printer import show

# A table over these is a `match` that ends in `assert_never`, so that mypy names each one that a new operation needs.
Function = Literal["abs", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "tanh"]
Comparison = Literal["lt", "le", "eq", "ne"]
Continuity = Literal["continuous", "left-continuous", "right-continuous"]
Arithmetic = Literal["num", "var", "pi", "add", "mul", "neg", "div", "pow", "min", "max", "piecewise"]
Logic = Literal["true", "false", "and", "or", "not"]
Statement = Literal["implies", "equivalent", "valued", "exists", Continuity]
Opaque = Literal["operator", "call", "inverse", "generator"]
Op = Literal[Arithmetic, Function, Comparison, Logic, Statement, Opaque]

FUNCTIONS: Final[tuple[Function, ...]] = get_args(Function)
COMPARISONS: Final[tuple[Comparison, ...]] = get_args(Comparison)
CONTINUITIES: Final[tuple[Continuity, ...]] = get_args(Continuity)
CONDITIONS: Final[frozenset[Op]] = frozenset({*COMPARISONS, *get_args(Logic), *get_args(Statement)})

_NO_VALUE = Fraction(0)
_interned: dict[tuple[Any, ...], Term] = {}


class Term:
    __slots__ = ("op", "args", "value", "name", "variables", "depth", "size", "has_operator", "body")
    op: Op
    args: tuple[Term, ...]
    value: Fraction
    name: str
    variables: frozenset[str]
    depth: int
    size: int  # nodes when written out, shared ones counted each time
    has_operator: bool
    body: Term  # of a generator, whose x is its own: no argument, so that no walk takes it for the x outside

    def __new__(cls, op: Op, args: tuple[Term, ...] = (), value: Fraction = _NO_VALUE, name: str = "") -> Term:
        key = value.as_integer_ratio() if op == "num" else (op, args, name)
        if (term := _interned.get(key)) is None:
            term = super().__new__(cls)
            term.op, term.args, term.value, term.name = op, args, value, name
            variables, depth, size, has_operator = frozenset([name] if op == "var" else ()), 0, 1, op == "operator"
            for a in args:
                variables = a.variables if variables <= a.variables else variables | a.variables
                depth, size, has_operator = max(depth, a.depth), size + a.size, has_operator or a.has_operator
            term.variables, term.depth, term.size, term.has_operator = variables, depth + 1, size, has_operator
            term = _interned.setdefault(key, term)
        return term

    def __reduce__(self) -> tuple[Any, ...]:
        if self.op == "generator":
            return generator, (self.body,)
        return Term, (self.op, self.args, self.value, self.name)

    def __repr__(self) -> str:
        return show(self)

    @property
    def is_condition(self) -> bool:
        return self.op in CONDITIONS

    @property
    def is_constant(self) -> bool:
        """Whether it is a number, if it has a value at all. A call is none, even with no variable in it."""
        return not (self.variables or self.has_operator or self.is_condition)

    @property
    def is_integer(self) -> bool:
        return self.op == "num" and self.value.denominator == 1

    @property
    def pieces(self) -> list[tuple[Term, Term]]:
        """The (value, guard) pairs of a piecewise term."""
        return list(zip(self.args[::2], self.args[1::2], strict=True))

    def __add__(self, other: Operand) -> Term:
        return make("add", *(self.args if self.op == "add" else [self]), other)

    def __radd__(self, other: Operand) -> Term:
        return make("add", other, self)

    def __sub__(self, other: Operand) -> Term:
        return self + make("neg", other)

    def __rsub__(self, other: Operand) -> Term:
        return make("add", other, -self)

    def __mul__(self, other: Operand) -> Term:
        return make("mul", *(self.args if self.op == "mul" else [self]), other)

    def __rmul__(self, other: Operand) -> Term:
        return make("mul", other, self)

    def __truediv__(self, other: Operand) -> Term:
        return make("div", self, other)

    def __rtruediv__(self, other: Operand) -> Term:
        return make("div", other, self)

    def __pow__(self, other: Operand) -> Term:
        return make("pow", self, other)

    def __neg__(self) -> Term:
        return make("neg", self)


Operand = Term | int | Fraction


def not_a_number(op: Comparison | Logic | Statement | Opaque) -> NoReturn:
    """The last case of a table over formulas. As with `assert_never`, mypy objects if any other operation gets here."""
    raise ValueError(f"{op} is no operation of a formula that is written out")


def count() -> int:
    """How many terms this process has made."""
    return len(_interned)


def num(value: int | Fraction) -> Term:
    return Term("num", (), value if type(value) is Fraction else Fraction(value))


def var(name: str) -> Term:
    return Term("var", name=name)


def call(name: str, *arguments: Operand) -> Term:
    return make("call", Term("operator", name=name), *arguments)


@cache
def generator(body: Term) -> Term:
    """A formula in x and in parameters, as a function that can be inverted."""
    if body.is_condition or body.has_operator or body.variables.intersection(POINT_VARIABLES) != {"x"}:
        raise ValueError(f"{body} is no plain formula in x, so it has no inverse")
    term = object.__new__(Term)
    term.op, term.args, term.value, term.name, term.body = "generator", (), _NO_VALUE, "", body
    term.variables, term.depth, term.size, term.has_operator = body.variables - {"x"}, body.depth, body.size, True
    return _interned.setdefault(("generator", body), term)


ZERO, ONE, HALF = num(0), num(1), num(Fraction(1, 2))
PI, TRUE, FALSE = Term("pi"), Term("true"), Term("false")
POINT_VARIABLES = ("x", "x2", "y", "y2", "z")  # each runs over [0, 1]; any other variable is a parameter
X, X2, Y, Y2, Z = map(var, POINT_VARIABLES)
_EMPTY = {"add": ZERO, "mul": ONE, "and": TRUE, "or": FALSE}


@lru_cache(maxsize=100_000)
def make(op: Op, *operands: Operand) -> Term:
    """The term `op(operands)`, for any op that has arguments."""
    args = tuple(a if isinstance(a, Term) else num(a) for a in operands)
    if op in _EMPTY and not args:
        return _EMPTY[op]
    if op in (*_EMPTY, "min", "max") and len(args) == 1:
        return args[0]
    if op == "neg" and args[0].op == "num":
        return num(-args[0].value)
    if op == "div" and args[0].op == args[1].op == "num" and args[1].value:
        return num(args[0].value / args[1].value)
    return Term(op, args)


def piecewise(*pieces: tuple[Operand, Term]) -> Term:
    return make("piecewise", *(part for piece in pieces for part in piece))


def lt(a: Operand, b: Operand) -> Term:
    return make("lt", a, b)


def le(a: Operand, b: Operand) -> Term:
    return make("le", a, b)


def eq(a: Operand, b: Operand) -> Term:
    return make("eq", a, b)


def ne(a: Operand, b: Operand) -> Term:
    return make("ne", a, b)


def _junction(op: Op, parts: Iterable[Term], decisive: Term) -> Term:
    flat = dict.fromkeys(p for part in parts for p in (part.args if part.op == op else [part]))
    flat.pop(_EMPTY[op], None)
    return decisive if decisive in flat else make(op, *flat)


def all_of(*parts: Term) -> Term:
    return _junction("and", parts, FALSE)


def any_of(*parts: Term) -> Term:
    return _junction("or", parts, TRUE)


@lru_cache(maxsize=100_000)
def negate(condition: Term) -> Term:
    """The opposite condition, with the negation pushed down to the comparisons."""
    match condition.op:
        case "lt" | "le":
            return make("le" if condition.op == "lt" else "lt", *reversed(condition.args))
        case "eq" | "ne":
            return make("ne" if condition.op == "eq" else "eq", *condition.args)
        case "and":
            return any_of(*map(negate, condition.args))
        case "or":
            return all_of(*map(negate, condition.args))
        case "not":
            return condition.args[0]
        case "valued":
            return make("not", condition)
        case "true" | "false":
            return FALSE if condition is TRUE else TRUE
    raise TypeError(f"{condition} is not a condition")


def conjuncts(conditions: Iterable[Term]) -> list[Term]:
    """The distinct conditions, with every outer "and" taken apart."""
    parts = (part for c in conditions for part in (conjuncts(c.args) if c.op == "and" else [c]))
    return [part for part in dict.fromkeys(parts) if part is not TRUE]


def implies(premise: Term, conclusion: Term) -> Term:
    return any_of(negate(premise), conclusion)


def replace(term: Term, replacements: Mapping[Term, Term]) -> Term:
    """Replace subterms, all at once."""
    done = dict(replacements)
    names = frozenset[str]().union(*(t.variables for t in done)) if all(t.variables for t in done) else None

    def visit(t: Term) -> Term:
        if t not in done and t.op == "generator":
            done[t] = _with_parameters(t, replacements)
        elif t not in done:
            is_touched = t.args and (names is None or not names.isdisjoint(t.variables))
            done[t] = make(t.op, *map(visit, t.args)) if is_touched else t
        return done[t]

    return visit(term)


def _with_parameters(function: Term, replacements: Mapping[Term, Term]) -> Term:
    own = {old: new for old, new in replacements.items() if old.op == "var" and old.name in function.variables}
    if any(new.variables.intersection(POINT_VARIABLES) for new in own.values()):
        raise ValueError("a generator's parameter can't depend on the point")
    return generator(replace(function.body, own))


def substitute(term: Term, values: Mapping[str, Operand]) -> Term:
    """Replace variables, all at once."""
    if term.variables.isdisjoint(values):
        return term
    return replace(term, {var(name): v if isinstance(v, Term) else num(v) for name, v in values.items()})


def apply(operator: Term, x: Operand, y: Operand) -> Term:
    """A formula in x and y, at other arguments."""
    return substitute(operator, {"x": x, "y": y})


def subterms(*terms: Term) -> Iterator[Term]:
    """Each distinct subterm once, arguments before the terms that use them."""
    return iter(_subterms(terms))


@lru_cache(maxsize=5000)
def _subterms(terms: tuple[Term, ...]) -> tuple[Term, ...]:
    seen: dict[Term, None] = {}

    def visit(args: tuple[Term, ...]) -> None:
        for t in args:
            if t not in seen:
                visit(t.args)
                seen[t] = None

    visit(terms)
    return tuple(seen)
