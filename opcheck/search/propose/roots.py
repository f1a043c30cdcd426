"""Guess the solutions of an equation. A guess may be wrong, or right only in places: callers test each one."""

from itertools import combinations, islice, product, zip_longest

from opcheck.errors import InputError
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.term import COMPARISONS, HALF, ONE, PI, ZERO, Term, make, replace, subterms

_MAX_BRANCHES = 200
_MAX_DEGREE = 2
_ARITHMETIC = ("add", "mul", "div", "neg")
Polynomial = list[Term]  # coefficients, the constant first
Ratio = tuple[Polynomial, Polynomial]


def branches(term: Term, unknown: Term) -> list[Term]:
    """The smooth formulas among which Piecewise, Min, Max and Abs choose."""
    if term.op == "piecewise" or (term.op in ("min", "max") and _has(term, unknown)):
        options = term.args[::2] if term.op == "piecewise" else term.args
        return list(dict.fromkeys(branch for option in options for branch in branches(option, unknown)))
    if term.op == "abs" and _has(term, unknown):
        return [signed for branch in branches(term.args[0], unknown) for signed in (branch, -branch)]
    if not term.args:
        return [term]
    choices = product(*(branches(argument, unknown) for argument in term.args))
    return [make(term.op, *choice) for choice in islice(choices, _MAX_BRANCHES)]


def switches(term: Term) -> list[tuple[Term, Term]]:
    """The pairs of values whose order selects a branch."""
    pairs: list[tuple[Term, Term]] = []
    for part in subterms(term):
        if part.op in (*COMPARISONS, "min", "max"):
            pairs += combinations(part.args, 2)
        elif part.op == "abs":
            pairs.append((part.args[0], ZERO))
    return list(dict.fromkeys(pairs))


def borders(term: Term, unknown: Term) -> list[Term]:
    """The values of the unknown at which the formula may change its branch."""
    equations = (sides for pair in switches(term) for sides in product(*(branches(side, unknown) for side in pair)))
    return list(dict.fromkeys(root for left, right in equations for root in roots(left, right, unknown)))


def roots(left: Term, right: Term, unknown: Term) -> list[Term]:
    if _has(right, unknown):
        left, right = (left - right, ZERO) if _has(left, unknown) else (right, left)
    return [tidy(root) for root in _isolated(left, right, unknown)] if _has(left, unknown) else []


def sympy_roots(left: Term, right: Term, unknown: Term) -> list[Term]:
    """SymPy may never return, so only the worker calls this."""
    import sympy

    from opcheck.notation.read.sympy_terms import from_sympy, to_sympy

    try:
        solutions = sympy.solve(to_sympy(left - right).doit(), to_sympy(unknown), check=False)
    except NotImplementedError:
        return []
    found = []
    for solution in solutions:
        try:
            found.append(from_sympy(solution))
        except InputError:  # complex, or not elementary
            continue
    return found


def _has(term: Term, unknown: Term) -> bool:
    return unknown.name in term.variables


def _isolated(term: Term, value: Term, unknown: Term) -> list[Term]:
    if term is unknown:
        return [value]
    moving = [index for index, argument in enumerate(term.args) if _has(argument, unknown)]
    if len(moving) == 1:
        inner, values = term.args[moving[0]], _undone(term, moving[0], value)
    elif (quotient := _exponential(term, unknown)) is not None:
        inner, values = quotient, [make("exp", value)]
    elif term.op == "div" and _are_like_powers(*term.args):
        inner, values = (term.args[0].args[0] / term.args[1].args[0]) ** term.args[0].args[1], [value]
    else:
        inner, values = _solved_as_ratio(term, value, unknown)
    return [root for each in values for root in _isolated(inner, each, unknown)]


def _are_like_powers(first: Term, second: Term) -> bool:
    return first.op == second.op == "pow" and first.args[1] is second.args[1]


def _undone(term: Term, index: int, value: Term) -> list[Term]:
    """What one argument may be, given the term's value."""
    others = [argument for place, argument in enumerate(term.args) if place != index]
    match term.op:
        case "add":
            return [make("add", value, *(-other for other in others))]
        case "mul":
            return [value / make("mul", *others)]
        case "div":
            return [others[0] / value if index else value * others[0]]
        case "neg":
            return [-value]
        case "pow" if index:
            return [make("log", value) / make("log", others[0])]
        case "pow":
            exponent = others[0]
            reciprocal = exponent.args[1] / exponent.args[0] if exponent.op == "div" else 1 / exponent
            negative = [-(value**reciprocal), -((-value) ** reciprocal)] if exponent.is_integer else []
            return [value**reciprocal, *negative]
        case "exp" | "log":
            return [make("log" if term.op == "exp" else "exp", value)]
        case "sin":
            return [make("asin", value), PI - make("asin", value)]
        case "cos":
            return [make("acos", value), -make("acos", value)]
        case "tan":
            return [make("atan", value), PI + make("atan", value)]
        case "asin" | "acos" | "atan":
            return [make(term.op[1:], value)]
        case "tanh":
            return [make("log", (1 + value) / (1 - value)) / 2]
    return []


def _exponential(term: Term, unknown: Term) -> Term | None:
    """exp of a sum of logarithms, as a product."""
    if not _has(term, unknown):
        return make("exp", term)
    if term.op == "log":
        return term.args[0]
    if term.op not in ("add", "neg"):
        return None
    factors = [factor for part in term.args if (factor := _exponential(part, unknown)) is not None]
    if len(factors) < len(term.args):
        return None
    return 1 / factors[0] if term.op == "neg" else make("mul", *factors)


def _solved_as_ratio(term: Term, value: Term, unknown: Term) -> tuple[Term, list[Term]]:
    """An inner term of which this is a rational function of low degree, and its possible values."""
    for inner in reversed([part for part in subterms(term) if _has(part, unknown) and part is not term]):
        if _has(replace(term, {inner: ZERO}), unknown) or (ratio := _ratio(term, inner, unknown)) is None:
            continue
        top, bottom = ratio
        match _plus(top, _times([-value], bottom)):
            case [c, b]:
                return inner, [-c / b]
            case [c, b, a]:
                root = (b**2 - 4 * a * c) ** HALF
                return inner, [(root - b) / (2 * a), (-b - root) / (2 * a), 2 * c / (root - b), -2 * c / (root + b)]
    return term, []


def _ratio(term: Term, inner: Term, unknown: Term) -> Ratio | None:
    if term is inner or not _has(term, unknown):
        return [ZERO, ONE] if term is inner else [term], [ONE]
    if term.op == "pow" and term.args[1].is_integer and 0 < abs(power := int(term.args[1].value)) <= _MAX_DEGREE:
        repeated = make("mul", *[term.args[0]] * abs(power))
        return _ratio(repeated if power > 0 else 1 / repeated, inner, unknown)
    if term.op not in _ARITHMETIC:
        return None
    parts = [part for argument in term.args if (part := _ratio(argument, inner, unknown)) is not None]
    if len(parts) < len(term.args):
        return None
    top, bottom = parts[0]
    for above, below in parts[1:]:
        if term.op == "add":
            top, bottom = _plus(_times(top, below), _times(above, bottom)), _times(bottom, below)
        elif term.op == "mul":
            top, bottom = _times(top, above), _times(bottom, below)
        else:
            top, bottom = _times(top, below), _times(bottom, above)
        if max(len(top), len(bottom)) > _MAX_DEGREE + 1:
            return None
    return _times([-ONE], top) if term.op == "neg" else top, bottom


def _plus(first: Polynomial, second: Polynomial) -> Polynomial:
    return [tidy(a + b) for a, b in zip_longest(first, second, fillvalue=ZERO)]


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    total: Polynomial = []
    for degree, a in enumerate(first):
        total = _plus(total, [ZERO] * degree + [ZERO if ZERO in (a, b) else a * b for b in second])
    return total
