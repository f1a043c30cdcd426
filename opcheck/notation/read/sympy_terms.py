"""SymPy expressions in and out, without the rewriting that would change a formula's meaning."""

from collections.abc import Callable, Collection, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any, assert_never

import sympy
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair

from opcheck.errors import InputError
from opcheck.notation.read import limits
from opcheck.notation.read.assumptions import read_symbol
from opcheck.notation.read.limits import Head
from opcheck.notation.read.parser import parse
from opcheck.notation.read.reader import CONSTANTS
from opcheck.notation.read.scope import Scope, notify
from opcheck.notation.read.tokens import canonical_name
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.statements import written_out
from opcheck.verifier.term import FUNCTIONS, ONE, POINT_VARIABLES, Term, generator, make, num, substitute, subterms, var

_HEADS: dict[Head, Any] = {
    **{name: getattr(sympy, name) for name in FUNCTIONS if name != "abs"},
    "abs": sympy.Abs, "add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow, "min": sympy.Min, "max": sympy.Max,
    "lt": sympy.Lt, "le": sympy.Le, "eq": sympy.Eq, "ne": sympy.Ne,
    "and": sympy.And, "or": sympy.Or, "not": sympy.Not,
}  # fmt: skip
_OPS = {head: op for op, head in _HEADS.items()}
# SymPy turns what a user wrote into some of these by itself: tan(pi/2 - x) into cot(x), a nested guard into ITE.
_ONLY_READ: dict[Any, Head] = {sympy.Gt: "gt", sympy.Ge: "ge", sympy.cot: "cot", sympy.Implies: "implies"}
_DERIVED: dict[type, Callable[..., Term]] = {
    sympy.ITE: lambda build, test, a, b: build("or", build("and", test, a), build("and", build("not", test), b)),
    sympy.Equivalent: lambda build, *sides: build("and", *(build("equivalent", *pair) for pair in pairwise(sides))),
    sympy.UnevaluatedExpr: lambda _, a: a,
}
_ATOMS = {CONSTANTS[name]: getattr(sympy, name) for name in ("pi", "E", "true", "false")}
_BOUND = sympy.Dummy("x")  # a generator's own variable, which no substitution for x touches


def from_sympy(expression: Any, scope: Scope | None = None, least_variables: int = 1) -> Term:
    """A SymPy expression or condition (or a Python number) as a term. What its symbols assume goes to the scope."""
    if isinstance(expression, bool | int | float | Fraction):
        expression = sympy.S(expression)
    if not isinstance(expression, sympy.Basic):
        raise InputError(f"a formula must be text or a SymPy expression, not {type(expression).__name__}")
    return written_out(with_calls(expression, (), scope or Scope(), least_variables), {})


def with_calls(expression: sympy.Basic, operators: Collection[str], scope: Scope, least_variables: int = 1) -> Term:
    """An expression that may call these operators, as `Function("T")(x, y)` does. It keeps its arrows."""
    reader = _Reader(scope, operators)
    if isinstance(expression, sympy.Lambda):
        reader.bind(expression, least_variables)
        expression = expression.expr
    return reader.read(expression, 0)


class _Reader:
    def __init__(self, scope: Scope, operators: Collection[str]) -> None:
        self.constants, self.scope, self.operators = Evaluator(), scope, operators
        self.bound: dict[sympy.Symbol, Term] = {}  # what a Lambda calls x and y
        scope.begin_formula()
        self.done: dict[int, tuple[sympy.Basic, Term]] = {}  # by identity: hashing a deep expression overflows

    def bind(self, function: sympy.Lambda, least: int) -> None:
        if not least <= len(function.signature) <= 2 or not all(part.is_Symbol for part in function.signature):
            raise InputError(f"a Lambda must name {'two' if least == 2 else 'one or two'} variables, and no parameter")
        for symbol, name in zip(function.signature, "xy", strict=False):
            self.bound[symbol] = read_symbol(symbol, self.scope, name)

    def atom(self, node: sympy.Basic) -> Term:
        if node in self.bound:
            return self.bound[node]
        if self.bound and node.is_Symbol and canonical_name(node.name) in POINT_VARIABLES:
            raise InputError(f"{node} is no variable of the Lambda; nor can it be a parameter")
        return _atom(node, self.scope)

    def call(self, node: AppliedUndef, depth: int) -> Term:
        if node.name == "inverse" and len(node.args) == 2:
            return self.inverse(node.args[0], node.args[1], depth)
        if (name := canonical_name(node.name)) not in self.operators:
            raise InputError(f"{name} is called but not defined; write out its formula, or give it earlier in let")
        if node.func.default_assumptions.keys() - sympy.Function(name, real=True).default_assumptions.keys():
            notify(f"SymPy may have rewritten the formula under what it assumes of {name}: use Function({name!r})")
        return self.build("call", Term("operator", name=name), *(self.read(argument, depth) for argument in node.args))

    def inverse(self, function: sympy.Basic, value: sympy.Basic, depth: int) -> Term:
        """As `to_sympy` writes it: of an operator's name, or of a Lambda."""
        if function.is_Symbol and (name := canonical_name(function.name)) in self.operators:
            return self.limited(make("inverse", Term("operator", name=name), self.read(value, depth)))
        if not isinstance(function, sympy.Lambda) or len(function.signature) != 1:
            raise InputError(
                f"inverse takes an operator's name or a Lambda in one variable, and a value; not {function}"
            )
        inner = _Reader(self.scope, ())
        inner.bound[function.signature[0]] = var("x")
        try:
            return self.limited(make("inverse", generator(inner.read(function.expr, depth)), self.read(value, depth)))
        except ValueError as problem:
            raise InputError(str(problem)) from None

    def read(self, node: sympy.Basic, depth: int) -> Term:
        if depth > limits.MAX_NESTING + 2:
            raise InputError(limits.TOO_DEEP)
        if id(node) not in self.done:
            term = self.compound(node, depth + 1) if node.args else self.atom(node)
            self.done[id(node)] = node, self.limited(term)
        return self.done[id(node)][1]

    def limited(self, term: Term) -> Term:
        return limits.limited(term, self.constants)

    def build(self, head: Head, *args: Term) -> Term:
        return limits.built(head, args, self.constants)

    def compound(self, node: sympy.Basic, depth: int) -> Term:
        head, build = type(node), self.build
        if isinstance(node, AppliedUndef):
            return self.call(node, depth)
        if head is sympy.Piecewise:
            return build("piecewise", *(self.read(part, depth) for pair in node.args for part in pair.args))
        if head is sympy.Mul or (head is sympy.Pow and node.exp is sympy.S.NegativeOne):
            return self.quotient(sympy.Mul.make_args(node), depth)
        if not (op := _OPS.get(head) or _ONLY_READ.get(head)) and head not in _DERIVED:
            raise _unsupported(head.__name__)
        args = [self.read(argument, depth) for argument in node.args]
        if head is sympy.Add:
            args.sort(key=lambda part: part.op == "neg" or part.value < 0)  # x + y - 1, not -1 + x + y
        return build(op, *args) if op else _DERIVED[head](build, *args)

    def quotient(self, factors: tuple[sympy.Basic, ...], depth: int) -> Term:
        """A product as it is written: the sign in front, and negative whole powers below the line."""
        above, below, negative = [], [], False
        for factor in factors:
            if factor.is_Rational:
                negative ^= factor.p < 0
                above.append(self.limited(num(abs(factor.p))))
                below.append(self.limited(num(factor.q)))
            elif factor.is_Pow and factor.exp.is_Integer and factor.exp.p < 0:
                base = self.read(factor.base, depth)
                below.append(base if factor.exp.p == -1 else self.build("pow", base, self.limited(num(-factor.exp.p))))
            else:
                above.append(self.read(factor, depth))
        top, bottom = (self.build("mul", *(f for f in side if f is not ONE)) for side in (above, below))
        size = top if bottom is ONE else self.build("div", top, bottom)
        return self.build("neg", size) if negative else size


def _atom(node: sympy.Basic, scope: Scope) -> Term:
    if node.is_Rational:
        return num(Fraction(node.p, node.q))
    if node.is_Float:
        is_double = node._prec == 53 and 1e-300 < abs(float(node)) < 1e300
        return parse(repr(float(node)) if is_double else str(node))
    if isinstance(node, sympy.Symbol):
        return read_symbol(node, scope)
    for term, atom in _ATOMS.items():
        if node is atom:
            return term
    raise _unsupported(str(node))


def _unsupported(what: str) -> InputError:
    functions = ", ".join(["Min", "Max", "Abs", "sqrt", *FUNCTIONS[1:], "Piecewise"])
    return InputError(f"a formula can't contain {what}: it is built from real numbers, + - * / **, {functions}")


def to_sympy(term: Term) -> sympy.Basic:
    """The term in plain symbols: in SymPy's usual form where that means the same, and unevaluated elsewhere."""
    done: dict[Term, sympy.Basic] = {}
    for part in subterms(term):
        done[part] = _write(part, [done[a] for a in part.args])
    return done[term]


def _write(term: Term, args: list[sympy.Basic]) -> sympy.Basic:
    match term.op:
        case "num":
            return sympy.Rational(term.value.numerator, term.value.denominator)
        case "pi" | "true" | "false":
            return _ATOMS[term]
        case "var":
            return sympy.Symbol(term.name) if term.name else _BOUND
        case "neg":
            return _faithful(sympy.Mul, sympy.S.NegativeOne, *args)
        case "div":
            inverse = _faithful(sympy.Pow, args[1], sympy.S.NegativeOne)
            return inverse if term.args[0] is ONE else _faithful(sympy.Mul, args[0], inverse)
        case "piecewise":
            # Even unevaluated, the constructors rewrite a guard that has a Piecewise in it.
            pairs = (sympy.Basic.__new__(ExprCondPair, *pair) for pair in zip(args[::2], args[1::2], strict=True))
            return sympy.Expr.__new__(sympy.Piecewise, *pairs)
        case "lt" | "le" if term.args[1].variables and not term.args[0].variables:
            return (sympy.Gt if term.op == "lt" else sympy.Ge)(*reversed(args), evaluate=False)
        case "min" | "max" | "and" | "or":
            head = _HEADS[term.op]
            flat = list(sympy.ordered({part for a in args for part in (a.args if isinstance(a, head) else [a])}))
            return flat[0] if len(flat) == 1 else head(*flat, evaluate=False)
        case "lt" | "le" | "eq" | "ne" | "not":
            return _HEADS[term.op](*args, evaluate=False)
        case "add" | "mul" | "pow" | "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
            return _ATOMS[term] if term in _ATOMS else _faithful(_HEADS[term.op], *args)
        case "implies" | "equivalent" | "valued" | "exists" | "continuous" | "left-continuous" | "right-continuous":
            raise ValueError(f"{term} is a statement, and no formula")
        case "operator":
            return sympy.Symbol(term.name)
        case "generator":
            return sympy.Lambda(_BOUND, to_sympy(substitute(term.body, {"x": var("")})))
        case "call":
            return sympy.Function(term.args[0].name)(*args[1:])
        case "inverse":
            return sympy.Function("inverse")(*args)
        case _:
            assert_never(term.op)


def _faithful(head: Any, *args: sympy.Basic) -> sympy.Basic:
    """`head(*args)`, evaluated only if that asks the same of the variables and leaves Min, Max and guards alone."""
    literal = head(*args, evaluate=False)
    # SymPy pushes operations into a Piecewise and rewrites its guards, which is slow and may raise.
    if any(kind == "undefined" for kind, *_ in _demands(literal)) or literal.has(sympy.Piecewise):
        return literal
    try:
        usual = head(*args)
    except (TypeError, ValueError):  # it rebuilt a Min or a Max, and met a number that isn't real
        return literal
    return usual if _demands(usual) == _demands(literal) else literal


@lru_cache(maxsize=20_000)
def _demands(node: sympy.Basic) -> frozenset[tuple[Any, ...]]:
    if isinstance(node, sympy.Piecewise | sympy.Min | sympy.Max):
        return frozenset([("intact", node)])
    return frozenset(_own_demands(node)).union(*map(_demands, node.args))


def _own_demands(node: sympy.Basic) -> Iterator[tuple[Any, ...]]:
    if node.args and not isinstance(node, sympy.Add | sympy.Mul) and type(node) not in _OPS:
        yield "intact", node
    elif not isinstance(node, sympy.Pow | sympy.log | sympy.tan | sympy.asin | sympy.acos):
        return
    elif not node.free_symbols:
        if not _has_value(node):
            yield "undefined", node
    elif not node.is_Pow:
        yield "intact", node
    elif node.exp.is_Rational:
        if node.exp.p < 0:
            yield from (("nonzero", factor) for factor in _vanishing_factors(node.base))
        if node.exp.q > 1:
            coefficient, rest = node.base.as_coeff_Mul()
            yield "nonnegative", bool(coefficient > 0), rest
    elif not (node.base.is_number and node.base.is_positive):
        yield "intact", node


def _has_value(constant: sympy.Basic) -> bool:
    try:
        return Evaluator().value(from_sympy(constant)) is not None
    except InputError:
        return False


def _vanishing_factors(node: sympy.Basic) -> Iterator[sympy.Basic]:
    if node.is_Mul:
        for factor in node.args:
            yield from _vanishing_factors(factor)
    elif node.is_Pow and node.exp.is_Rational and node.exp != 0:
        yield from _vanishing_factors(node.base)
    elif not (node.is_number and node.is_nonzero):
        yield node
