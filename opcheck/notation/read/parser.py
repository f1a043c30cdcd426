"""Read a formula into a term. The text is parsed and never evaluated as Python."""

import difflib
import keyword
import re
from collections.abc import Collection

from opcheck.errors import InputError
from opcheck.notation.read import limits
from opcheck.notation.read.left_side import read_left_side
from opcheck.notation.read.limits import Head
from opcheck.notation.read.reader import ARROWS, CALLS, COMPARISONS, CONSTANTS, MEMBERSHIPS, Reader
from opcheck.notation.read.scope import Scope, scoped
from opcheck.notation.read.sets import read_set
from opcheck.notation.read.sorts import INFINITY, Part
from opcheck.notation.read.tokens import Token, is_latex, tokenize
from opcheck.verifier.statements import written_out
from opcheck.verifier.term import POINT_VARIABLES, TRUE, Term, call

_IF, _ARROW, _OR, _AND, _NOT, _BAR, _AMPERSAND, _TILDE, _COMPARE, _SUM, _PRODUCT, _SIGN, _POWER = range(13)
_INFIX = {
    "if": _IF, "or": _OR, "and": _AND, "|": _BAR, "∨": _BAR, "&": _AMPERSAND, "∧": _AMPERSAND,
    **dict.fromkeys(ARROWS, _ARROW), **dict.fromkeys([*COMPARISONS, *MEMBERSHIPS], _COMPARE),
    "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "**": _POWER,
}  # fmt: skip
_OPS: dict[int, Head] = {_OR: "or", _BAR: "or", _AND: "and", _AMPERSAND: "and", _SUM: "add", _PRODUCT: "mul"}
_PREFIX = {"not": _NOT, "~": _TILDE, "-": _SIGN, "+": _SIGN, "√": _POWER}


def parse(text: str, scope: Scope | None = None, least_variables: int = 1) -> Term:
    """A formula whose value is a number. A left side, as in `C(u, v) = u*v`, must name so many variables."""
    return written_out(_read(text, "formula", (), scope, least_variables), {})


def parse_condition(text: str, scope: Scope | None = None) -> Term:
    """A formula that is true or false, such as a parameter's range."""
    return written_out(_read(text, "range", (), scope), {})


def parse_statement(text: str, operators: Collection[str], scope: Scope | None = None) -> Term:
    """A condition that may call these operators. `Implies` and `Equivalent` are kept as they were written."""
    return _read(text, "statement", operators, scope)


def parse_definition(text: str, operators: Collection[str], scope: Scope | None = None) -> Term:
    """A formula that may call these operators."""
    return _read(text, "formula", operators, scope)


def _read(text: str, role: str, operators: Collection[str], scope: Scope | None, least_variables: int = 1) -> Term:
    if len(text) > limits.MAX_CHARACTERS:
        raise InputError(f"the formula has {len(text):,} characters; the limit is {limits.MAX_CHARACTERS:,}")
    with scoped(scope) as names:

        def plausibility(reading: str) -> int:
            """Whether it can be read, and whether its parameters are known then."""
            trial = Scope({*names.declared, *POINT_VARIABLES, "e"})
            try:
                return 1 + (_term(reading, role, operators, trial, least_variables).variables <= trial.declared)
            except InputError:
                return 0

        if not text.isprintable():
            from opcheck.notation.read.escapes import as_meant

            text = as_meant(text, plausibility)
        return _term(text, role, operators, names, least_variables)


def _term(text: str, role: str, operators: Collection[str], scope: Scope, least_variables: int) -> Term:
    if is_latex(text):
        from opcheck.notation.read.latex_text import read_latex

        return read_latex(text, role, operators, scope, least_variables)
    return _Parser(text, tokenize(text), operators, scope).whole(role != "formula", least_variables)


class _Parser(Reader):
    nesting = calls = 0

    def whole(self, condition: bool, least_variables: int) -> Term:
        if self.next.kind == "end":
            raise InputError("the formula is empty")
        if not condition:
            read_left_side(self, least_variables)
        start, term = self.next, self.expression()
        self.expect("")
        return self.sorted(term, condition, start)

    def element(self) -> Part:
        return self.expression(_SUM)

    def expect(self, text: str) -> None:
        found = self.next
        operand = found.kind in ("number", "name") or found.text == "("
        if found.text != text and operand and not keyword.iskeyword(found.text):
            raise self.error(found, f"an operator is missing: did you mean {self.last.text}*{found.text}?")
        super().expect(text)

    def expression(self, weakest: int = _IF) -> Part:
        self.nesting, self.calls = self.nesting + 1, self.calls + 1
        # Each open call is a bracket or a level of the term, and both are limited.
        if self.nesting > limits.MAX_NESTING + 1 or self.calls > 2 * (limits.MAX_NESTING + 2):
            raise self.too_deep()
        left = self.operand()
        while (level := _INFIX.get(self.next.text, -1)) >= weakest:
            left = self.chain(left, level)
        self.nesting, self.calls = self.nesting - 1, self.calls - 1
        return left

    def chain(self, first: Part, level: int) -> Term:
        """Read every further operator of one precedence level."""
        start, parts, links = self.next, [first], []
        if level == _IF:
            return self.conditional(first)
        if level == _POWER:
            return self.power(first)
        while _INFIX.get(self.next.text) == level:
            links.append(operator := self.take())
            if operator.text == self.next.text == "|" and self.next.position == operator.position + 1:
                self.take()
            self.nesting -= 1  # the operands of a chain lie side by side
            right = read_set(self) if operator.text in MEMBERSHIPS else self.expression(level + 1)
            self.nesting += 1
            if operator.text == "/":
                parts = [self.build(operator, "div", self.build(start, "mul", *parts), right)]
            else:
                parts.append(self.build(operator, "neg", right) if operator.text == "-" else right)
        if level == _ARROW:
            return self.arrow(links, parts)
        return self.compare(links, parts) if level == _COMPARE else self.build(start, _OPS[level], *parts)

    def power(self, base: Part) -> Term:
        operator = self.take()
        if operator.kind == "superscript":
            exponent: Part = self.number(self.take())
            if self.next.text == "**":
                raise self.ambiguous(self.next, f"(a^{exponent})^b", f"a^({exponent}^b)")
        else:
            exponent = self.expression(_SIGN)
            if (raised := self.tokens[self.index - 2]).kind == "superscript":
                raise self.ambiguous(raised, f"(a^b)^{self.last.text}", f"a^(b^{self.last.text})")
        return self.build(operator, "pow", base, exponent)

    def conditional(self, value: Part) -> Term:
        start, parts = self.next, []
        while self.accept("if"):
            parts += [value, self.expression(_ARROW)]
            self.expect("else")
            value = self.expression(_OR)
        return self.build(start, "piecewise", *parts, value, TRUE)

    def operand(self) -> Part:
        token = self.take()
        if token.text in _PREFIX:
            inner = self.expression(_PREFIX[token.text])
            if token.text == "+":
                return inner if inner is INFINITY else self.sorted(inner, False, token)
            if token.text == "-":
                return self.negative(token, inner)
            return self.build(token, "sqrt" if token.text == "√" else "not", inner)
        if token.kind == "number":
            return self.number(token)
        if token.text == "(":
            parts = [self.expression()]
            while self.accept(","):
                parts.append(self.expression())
            self.expect(")")
            return parts[0] if len(parts) == 1 else self.point(token, parts)
        if token.text == "|":
            inner = self.expression(_SUM)
            self.expect("|")
            return self.build(token, "abs", inner)
        if token.text.lower() in ("∞", "oo", "inf", "infinity") and self.tokens[self.index - 2].text not in ("*", "/"):
            return INFINITY
        if token.kind != "name":
            raise self.unexpected(token, "a number, a name or '('")
        if token.text in self.operators and token.text not in self.variables:
            return self.limited(token, call(token.text, *(self.sorted(a, False, token) for a in self.arguments())))
        if token.text == "inverse" and self.next.text == "(":
            return self.inverse(token)
        if token.text in CONSTANTS:
            return CONSTANTS[token.text]
        if self.next.text == "(" and len(token.text) > 1 and not re.fullmatch("[xy]+", token.text):
            return self.piecewise(token) if token.text == "Piecewise" else self.call(token)
        if self.next.text == "(" and self.has_several_arguments():
            raise self.unknown_operator(token)
        return self.variable(token, token.text)

    def arguments(self) -> list[Part]:
        self.expect("(")
        args = [self.expression()]
        while self.accept(",") and self.next.text != ")":
            args.append(self.expression())
        self.expect(")")
        return args

    def inverse(self, name: Token) -> Term:
        self.expect("(")
        is_named = self.next.text in self.operators and self.ahead(1).text == ","
        function = call(self.take().text).args[0] if is_named else self.sorted(self.expression(), False, name)
        if not self.accept(","):
            raise self.error(name, "inverse takes a function and a value, as in inverse(k, y)")
        value = self.sorted(self.expression(), False, name)
        self.expect(")")
        return self.inverted(name, function, value)

    def has_several_arguments(self) -> bool:
        depth = 0
        for token in self.tokens[self.index :]:
            depth += (token.text == "(") - (token.text == ")")
            if depth == 0 or (depth == 1 and token.text == ","):
                break
        return depth == 1 and token.text == ","

    def call(self, name: Token) -> Term:
        if name.text not in CALLS:
            raise self.unknown_function(name)
        op, fewest, most = CALLS[name.text]
        args = self.arguments()
        if not fewest <= len(args) <= (most or len(args)):
            wanted = f"{fewest} or more" if most is None else fewest if fewest == most else f"{fewest} or {most}"
            raise self.error(name, f"{name.text} takes {wanted} argument{'s' * (wanted != 1)}, not {len(args)}")
        return self.build(name, "add" if op == "div" and len(args) == 1 else op, *args)

    def unknown_function(self, name: Token) -> InputError:
        if base := re.fullmatch(r"log(?:_|(?=\d))(\w+)", name.text):
            hint = f"for the logarithm to the base {base[1]}, write log(..., {base[1]})"
        elif name.text.lower().replace("_", "") in ("ifelse", "iif", "ite", "if", "where", "which", "cases"):
            hint = "for cases, write a if condition else b, or Piecewise((a, condition), (b, True))"
        elif close := difflib.get_close_matches(name.text.capitalize(), [*CALLS, "Piecewise"], 1, 0.65):
            hint = f"did you mean {close[0]}?"
        elif self.has_several_arguments():
            return self.unknown_operator(name)
        else:
            hint = f"if it is a parameter and this is a product, write {name.text}*(...)"
        return self.error(name, f"unknown function {name.text}: {hint}")

    def piecewise(self, name: Token) -> Term:
        self.expect("(")
        parts: list[Term] = []
        while not parts or (self.accept(",") and self.next.text != ")"):
            if not self.accept("("):
                raise self.error(self.next, "Piecewise takes pairs, as in Piecewise((1, x <= y), (y, True))")
            for condition, closing in ((False, ","), (True, ")")):
                start = self.next
                parts.append(self.sorted(self.expression(), condition, start))
                self.expect(closing)
        self.expect(")")
        return self.build(name, "piecewise", *parts)
