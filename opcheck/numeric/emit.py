"""Python source for a term's stages. Only numbers, x, y and the names in this file ever reach the source."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial, reduce
from itertools import count
from operator import attrgetter
from typing import Any, Generic, assert_never

from opcheck.numeric.exact import constant, slope_of
from opcheck.numeric.lower import exact_comparison, lower
from opcheck.numeric.normalise import normalise
from opcheck.numeric.steps import Node, Step, in_order
from opcheck.numeric.survey import stays_in_unit
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.term import Term, subterms

_LONGEST_INLINE = 60
_TEMPORARY = re.compile(r"\bt\d+\b")
_INFIX = {"add": "+", "sub": "-", "mul": "*", "div": "/", "pow": "**", "lt": "<", "le": "<=", "eq": "==", "ne": "!="}
_INFIX |= {"and": "&", "or": "|"}
_IN_NUMPY = {"min": "minimum", "max": "maximum", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_IN_LOGS = {"min": "smaller", "max": "larger", "and": "np.minimum", "or": "np.maximum"}


class _Body(Generic[Node]):
    """The lines of a function. A step gets a name of its own if it is used twice or its text is long."""

    def __init__(
        self,
        results: Sequence[Node],
        spell: Callable[[Node, list[str], _Body], str],
        arguments: Callable[[Node], Sequence[Node]] = attrgetter("args"),
    ) -> None:
        self.lines: list[str] = []
        self.texts: dict[Node, str] = {}
        order = {step: arguments(step) for step in in_order(results, arguments)}
        uses = Counter([*results, *(argument for args in order.values() for argument in args)])
        for step, args in order.items():
            text = spell(step, [self.texts[argument] for argument in args], self)
            self.texts[step] = self.name(text) if uses[step] > 1 and args else self.shortened(text)

    def name(self, text: str) -> str:
        self.lines.append(f"t{len(self.lines)} = {text}")
        return f"t{len(self.lines) - 1}"

    def shortened(self, text: str) -> str:
        return self.name(text) if len(text) > _LONGEST_INLINE else text

    def function(self, name: str, returned: str, first: Sequence[str] = ()) -> str:
        lines = [f"def {name}(x, y):", *first, *self.lines, f"return {returned}"]
        return "\n    ".join(_reusing_names(lines)) + "\n"


def _reusing_names(lines: list[str]) -> Iterator[str]:
    """Overwrite each temporary once it is spent, so that the live ones fit in the cache."""
    last_use = {name: i for i, line in enumerate(lines) for name in _TEMPORARY.findall(line)}
    renamed: dict[str, str] = {}
    free: list[str] = []
    fresh = (f"t{n}" for n in count())
    for i, line in enumerate(lines):
        names = dict.fromkeys(_TEMPORARY.findall(line))
        free += [renamed[name] for name in names if name in renamed and last_use[name] == i]
        renamed.update({name: free.pop() if free else next(fresh) for name in names if name not in renamed})
        yield _TEMPORARY.sub(lambda match: renamed[match[0]], line)


def _literal(value: float) -> str:
    return repr(value) if math.isfinite(value) else f"float('{value}')"


def _spell_plain(step: Step, args: list[str], _: _Body) -> str:
    match step.op:
        case "constant":
            return _literal(constant(step.term).nearest)
        case "var":
            return {"x": "x", "y": "y"}[step.term.name]
        case "add" | "sub" | "mul" | "div" | "lt" | "le" | "eq" | "ne" | "and" | "or":
            return f"({args[0]} {_INFIX[step.op]} {args[1]})"
        case "neg" | "not" | "abs":
            return {"neg": "(0.0 - {})", "not": "(~{})", "abs": "abs({})"}[step.op].format(*args)  # never -0.0
        case "excess":
            return "(np.maximum({0}, {1}) - 1.0 + np.minimum({0}, {1}))".format(*args)
        case "min" | "max" | "asin" | "acos" | "atan":
            return f"np.{_IN_NUMPY[step.op]}({', '.join(args)})"
        case "where" | "sqrt" | "exp" | "expm1" | "log" | "log1p" | "sin" | "cos" | "tan" | "tanh":
            return f"np.{step.op}({', '.join(args)})"
        case _:
            assert_never(step.op)


def plain_source(name: str, result: Step, watched: Sequence[Step]) -> str:
    """A function that takes the lowered steps and returns a new array, and where any watched condition holds."""
    body = _Body([result, *watched], _spell_plain)
    returned = body.texts[result]
    if result.op == "constant":
        returned = f"np.full(x.shape, {min(1.0, max(0.0, constant(result.term).nearest))!r})"
    elif result.op == "var":
        returned += ".copy()"
    elif not stays_in_unit(result):
        returned += ".clip(0.0, 1.0)"
    if watched:
        returned += ", " + reduce(lambda a, b: body.shortened(f"{a} | {b}"), (body.texts[near] for near in watched))
    return body.function(name, returned)


def _exact(term: Term) -> Step | None:
    """A comparison that plain doubles decide keeps its arguments out of the computation in Logs."""
    return exact_comparison(term.op, term.args[0]) if term.op in ("lt", "le", "eq", "ne") else None


def _spell_careful(inverted: dict[Term, str], term: Term, args: list[str], body: _Body) -> str:
    match term.op:
        case "num" if term.value in (-1, 0, 1):
            return f"Logs.of(np.float64({term.value}))"
        case _ if term.is_constant:
            return f"Logs.constant({constant(term).sign}, {_literal(constant(term).logarithm)})"
        case "true" | "false":
            return repr(float(term.op == "true"))
        case "var":
            return {"x": "X", "y": "Y"}[term.name]
        case "lt" | "le" | "eq" | "ne":
            if exact := _exact(term):
                return f"({_Body([exact], _spell_plain).texts[exact]} * 1.0)"
            return f"{args[0]}.has_sign({', '.join(map(str, sorted(SIGNS[term.op])))})"
        case "pow" if term.args[1].is_integer and abs(term.args[1].value) < 2**53:
            return body.shortened(f"({args[0]} ** {term.args[1].value})")
        case "add" | "mul" | "div" | "pow":
            return reduce(lambda a, b: body.shortened(f"({a} {_INFIX[term.op]} {b})"), args)
        case "min" | "max" | "and" | "or":
            return reduce(lambda a, b: body.shortened(f"{_IN_LOGS[term.op]}({a}, {b})"), args)
        case "piecewise":
            text = args[-2]
            for value, guard in reversed(list(zip(args[:-2:2], args[1:-2:2], strict=True))):
                text = body.shortened(f"select({guard}, {value}, {text})")
            return text
        case "neg" | "not" | "abs" | "log":
            return {"neg": "(-{})", "not": "(1 - {})", "abs": "abs({})", "log": "{}.ln()"}[term.op].format(*args)
        case "exp" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":  # each is in `Logs`, and in `decimals`
            return f"{args[0]}.{term.op}()"
        case "generator":
            return f"({inverted[term]}_plain, {inverted[term]}_careful, {slope_of(term)})"
        case "inverse":
            return f"{args[1]}.inverse(*{args[0]}, x.size)"
        case "num" | "pi" | "operator" | "call" | "implies" | "equivalent" | "valued" | "exists":
            raise ValueError(f"{term} is no part of a normal term")
        case "continuous" | "left-continuous" | "right-continuous":
            raise ValueError(f"{term} has no value at a point")
        case _:
            assert_never(term.op)


def careful_source(name: str, term: Term) -> str:
    """A function that evaluates a normal term in Logs, after those of the formulas that it inverts."""
    generators = (part for part in subterms(term) if part.op == "generator")
    inverted = {function: f"{name}_inverted{number}" for number, function in enumerate(generators, 1)}
    sources = []
    for function, own in inverted.items():
        result = lower(formula := normalise(function.body))
        plain = _Body([result], _spell_plain)
        sources += [plain.function(f"{own}_plain", plain.texts[result]), careful_source(f"{own}_careful", formula)]
    spell = partial(_spell_careful, inverted)
    body = _Body([term], spell, lambda part: () if part.is_constant or _exact(part) else part.args)
    return "\n\n".join([*sources, body.function(name, body.texts[term], first=["X, Y = Logs.of(x), Logs.of(y)"])])


def decimal_steps(term: Term) -> list[tuple[Any, ...]]:
    """A normal term as `in_decimals` takes it."""
    places: dict[Term, int] = {}
    rows: list[tuple[Any, ...]] = []
    for step in subterms(term):
        if step.is_integer:
            rows.append(("num", str(Decimal(step.value.numerator))))  # str() alone refuses very long integers
        elif step.op == "num":
            rows += [
                *(("num", str(Decimal(n))) for n in step.value.as_integer_ratio()),
                ("div", len(rows), len(rows) + 1),
            ]
        elif step.op == "generator":
            rows.append(("generator", decimal_steps(normalise(step.body)), slope_of(step)))
        else:
            rows.append((step.name or step.op, *(places[argument] for argument in step.args)))
        places[step] = len(rows) - 1
    return rows
