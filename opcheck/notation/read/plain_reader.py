"""Read plain text, in SymPy's syntax and with Python's precedence."""

import difflib
import keyword
import re
from collections.abc import Sequence

from opcheck.errors import InputError
from opcheck.notation.read import limits
from opcheck.notation.read.left_side import read_left_side
from opcheck.notation.read.limits import Head
from opcheck.notation.read.reader import (
    ARROWS,
    CALLS,
    COMPARISONS,
    CONSTANTS,
    DERIVED,
    MEMBERSHIPS,
    MIXED_SEPARATORS,
    Reader,
)
from opcheck.notation.read.right_sides import AN_EQUATION, agreed, sides_of
from opcheck.notation.read.sets import read_set
from opcheck.notation.read.sorts import INFINITY, Part
from opcheck.notation.read.tokens import Token
from opcheck.verifier.term import TRUE, Term, call

_IF, _ARROW, _OR, _AND, _NOT, _BAR, _AMPERSAND, _TILDE, _COMPARE, _SUM, _PRODUCT, _SIGN, _POWER = range(13)
_INFIX = {
    "if": _IF, "or": _OR, "and": _AND, "|": _BAR, "∨": _BAR, "&": _AMPERSAND, "∧": _AMPERSAND,
    **dict.fromkeys(ARROWS, _ARROW), **dict.fromkeys([*COMPARISONS, *MEMBERSHIPS], _COMPARE),
    "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "**": _POWER,
}  # fmt: skip
_OPS: dict[int, Head] = {_OR: "or", _BAR: "or", _AND: "and", _AMPERSAND: "and", _SUM: "add", _PRODUCT: "mul"}
_PREFIX = {"not": _NOT, "~": _TILDE, "-": _SIGN, "+": _SIGN, "√": _POWER}


class PlainReader(Reader):
    nesting = calls = 0

    def whole(self, condition: bool, least_variables: int) -> Term:
        if self.next.kind == "end":
            raise InputError("the formula is empty")
        if is_defined := not condition and read_left_side(self, least_variables):
            self.tokens[self.index :] = self.with_implied_products()
        start, term = self.next, self.expression()
        if (
            not condition
            and self.next.text == ","
            and any(t.text in (*COMPARISONS, "in") for t in self.tokens[self.index :])
        ):
            raise self.error(self.next, "the formula ends here; give a parameter's range with --where")
        self.expect("")
        if is_defined and (sides := sides_of(term)) and all(token.typed != "==" for token in self.tokens):
            with self.pointing_at(start):
                return limits.limited(agreed(*sides), self.constants)
        if not condition and sides_of(term) and any(token.typed == "=" for token in self.tokens):
            raise self.error(start, AN_EQUATION)
        return self.sorted(term, condition, start)

    def with_implied_products(self) -> list[Token]:
        """After a left side it is known what xy, 2x and x(1 - y) mean. The stars that are put in have no spelling."""
        own, tokens = [*self.variables] or ["x", "y"], list[Token]()
        for token in self.tokens[self.index :]:
            is_taken = token.text in (*own, *self.operators, *CALLS, *CONSTANTS) or keyword.iskeyword(token.text)
            factors = self.run_together(token.text, own) if token.kind == "name" and not is_taken else []
            for count, part in enumerate([token._replace(text=name, typed=name) for name in factors] or [token]):
                last = tokens[-1] if tokens else token._replace(text="", kind="")
                touches = bool(count) or not self.text[part.position - 1].isspace()
                ends = last.kind == "number" or last.text in (")", *own)
                if touches and ends and part.text in ("(", *own):
                    tokens.append(Token("symbol", "*", part.position))
                tokens.append(part)
        return tokens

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
        first, left = self.index, self.operand()
        while (level := _INFIX.get(self.next.text, -1)) >= weakest:
            left = self.chain(left, level, first)
        self.nesting, self.calls = self.nesting - 1, self.calls - 1
        return left

    def signed(self) -> Part:
        """An operand with its signs and powers."""
        return self.expression(_SIGN)

    def chain(self, first: Part, level: int, index: int) -> Term:
        """Read every further operator of one precedence level. The first operand starts at this index."""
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
            self.check_link(links, parts, right, index)
            if operator.text == "/":
                parts = [self.build(operator, "div", self.build(start, "mul", *parts), right)]
            else:
                parts.append(self.build(operator, "neg", right) if operator.text == "-" else right)
        if level == _ARROW:
            return self.arrow(links, parts)
        return self.compare(links, parts) if level == _COMPARE else self.build(start, _OPS[level], *parts)

    def check_link(self, links: Sequence[Token], left: Sequence[Part], right: Part, first: int) -> None:
        """Refuse the latest operator of a chain, whose tokens start at `first`, if it can be read in two ways."""
        if not links[-1].typed and links[-2:-1] and links[-2].text == "/":
            raise self.ambiguous(links[-1], "a/(b*c)", "a/b*c")

    def power(self, base: Part) -> Term:
        operator = self.take()
        if operator.kind == "superscript":
            exponent: Part = self.number(self.take())
            if self.next.text == "**":
                raise self.ambiguous(self.next, f"(a^{exponent})^b", f"a^({exponent}^b)")
        else:
            exponent = self.signed()
            if (raised := self.tokens[self.index - 2]).kind == "superscript":
                raise self.ambiguous(raised, f"(a^b)^{self.last.text}", f"a^(b^{self.last.text})")
            if self.next.text == "*" and not self.next.typed:
                raise self.ambiguous(self.next, "a^(b*c)", "a^b*c")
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
            if token.text == "√" and self.next.text == "*" and not self.next.typed:
                raise self.ambiguous(self.next, "√(a*b)", "√a*b")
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
        if self.next.text == "[" and token.text.lower() in ("min", "max"):
            return self.call(token)
        if self.next.text == "(" and len(token.text) > 1 and not re.fullmatch("[xy]+", token.text):
            return self.piecewise(token) if token.text == "Piecewise" else self.call(token)
        if self.next.text == "(" and self.has_several_arguments():
            raise self.unknown_operator(token)
        return self.variable(token, token.text)

    def arguments(self) -> list[Part]:
        closing = "]" if self.accept("[") else ")"
        if closing == ")":
            self.expect("(")
        args, separator = [self.expression()], ";" if self.next.text == ";" else ","
        while self.accept(separator) and self.next.text != closing:
            args.append(self.expression())
        if self.next.text in (",", ";"):
            raise self.error(self.next, MIXED_SEPARATORS)
        self.expect(closing)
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
        if not (known := CALLS.get(name.text) or DERIVED.get(name.text)):
            raise self.unknown_function(name)
        op, fewest, most = known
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
