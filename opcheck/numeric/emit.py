"""Python source for a term's stages. Only numbers, x, y and the names in this file ever reach the source."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import reduce
from itertools import count

from opcheck.numeric.exact import constant
from opcheck.numeric.lower import exact_comparison, steps
from opcheck.numeric.survey import stays_in_unit
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.term import COMPARISONS, Term, replace, subterms

_LONGEST_INLINE = 60
_TEMPORARY = re.compile(r"\bt\d+\b")
_SHARED = {"add": "({} + {})", "mul": "({} * {})", "div": "({} / {})", "abs": "abs({})"}
_PLAIN = _SHARED | {
    "sub": "({} - {})",
    "neg": "(0.0 - {})",  # never -0.0
    "min": "np.minimum({}, {})",
    "max": "np.maximum({}, {})",
    "asin": "np.arcsin({})",
    "acos": "np.arccos({})",
    "atan": "np.arctan({})",
    "excess": "(np.maximum({0}, {1}) - 1.0 + np.minimum({0}, {1}))",
    "where": "np.where({}, {}, {})",
    "lt": "({} < {})",
    "le": "({} <= {})",
    "eq": "({} == {})",
    "ne": "({} != {})",
    "and": "({} & {})",
    "or": "({} | {})",
    "not": "(~{})",
}
_CAREFUL = _SHARED | {
    "pow": "({} ** {})",
    "log": "{}.ln()",
    "min": "smaller({}, {})",
    "max": "larger({}, {})",
    "and": "np.minimum({}, {})",
    "or": "np.maximum({}, {})",
    "not": "(1 - {})",
}


class _Body:
    """The lines of a function. A step gets a name of its own if it is used twice or its text is long."""

    def __init__(self, results: Sequence[Term], spell: Callable[[Term, _Body], str]) -> None:
        self.lines: list[str] = []
        self.texts: dict[Term, str] = {}
        order = list(steps(*results))
        uses = Counter([*results, *(argument for step in order if step.variables for argument in step.args)])
        for step in order:
            text = spell(step, self)
            shared = uses[step] > 1 and step.args and step.variables
            self.texts[step] = self.name(text) if shared else self.shortened(text)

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


def _spell_plain(step: Term, body: _Body) -> str:
    if not step.variables:
        return _literal(constant(step).nearest)
    if step.op == "var":
        return {"x": "x", "y": "y"}[step.name]
    return _PLAIN.get(step.op, f"np.{step.op}({{}})").format(*(body.texts[a] for a in step.args))


def plain_source(name: str, result: Term, watched: Sequence[Term]) -> str:
    """A function that takes the lowered steps and returns a new array, and where any watched condition holds."""
    body = _Body([result, *watched], _spell_plain)
    returned = body.texts[result]
    if not result.variables:
        returned = f"np.full(x.shape, {min(1.0, max(0.0, constant(result).nearest))!r})"
    elif result.op == "var":
        returned += ".copy()"
    elif not stays_in_unit(result):
        returned += ".clip(0.0, 1.0)"
    if watched:
        returned += ", " + reduce(lambda a, b: body.shortened(f"{a} | {b}"), (body.texts[near] for near in watched))
    return body.function(name, returned)


def _spell_careful(step: Term, body: _Body) -> str:
    if step.op == "true":
        return "1.0"
    if step.op == "num" and step.value in (-1, 0, 1):
        return f"Logs.of(np.float64({step.value}))"
    if not step.variables:
        return f"Logs.constant({constant(step).sign}, {_literal(constant(step).logarithm)})"
    if step.op == "var":
        return {"x": "X", "y": "Y"}[step.name]
    if step.op == "exact":
        return f"({step.name} * 1.0)"
    args = [body.texts[argument] for argument in step.args]
    if step.op in COMPARISONS:
        return f"{args[0]}.has_sign({', '.join(map(str, sorted(SIGNS[step.op])))})"
    if step.op == "pow" and step.args[1].is_integer and abs(step.args[1].value) < 2**53:
        args[1] = str(step.args[1].value)
    if step.op == "piecewise":
        text = args[-2]
        for value, guard in reversed(list(zip(args[:-2:2], args[1:-2:2], strict=True))):
            text = body.shortened(f"select({guard}, {value}, {text})")
        return text
    template = _CAREFUL.get(step.op, f"{{}}.{step.op}()")
    if len(args) == 1:
        return template.format(*args)
    return reduce(lambda a, b: body.shortened(template.format(a, b)), args)


def careful_source(name: str, term: Term) -> str:
    """A function that evaluates a normal term in Logs."""
    exact = {step: decided for step in steps(term) if step.op in COMPARISONS and (decided := exact_comparison(step))}
    # As a leaf named by its source, an exact comparison keeps its arguments out of the computation in Logs.
    leaves = {step: Term("exact", name=_Body([d], _spell_plain).texts[d]) for step, d in exact.items()}
    result = replace(term, leaves)
    body = _Body([result], _spell_careful)
    return body.function(name, body.texts[result], first=["X, Y = Logs.of(x), Logs.of(y)"])


def decimal_steps(term: Term) -> list[tuple[str | int, ...]]:
    """A normal term as `in_decimals` takes it."""
    places: dict[Term, int] = {}
    rows: list[tuple[str | int, ...]] = []
    for step in subterms(term):
        if step.is_integer:
            rows.append(("num", str(Decimal(step.value.numerator))))  # str() alone refuses very long integers
        elif step.op == "num":
            rows += [
                *(("num", str(Decimal(n))) for n in step.value.as_integer_ratio()),
                ("div", len(rows), len(rows) + 1),
            ]
        else:
            rows.append((step.name or step.op, *(places[argument] for argument in step.args)))
        places[step] = len(rows) - 1
    return rows
