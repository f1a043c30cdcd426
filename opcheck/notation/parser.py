"""Read a formula into a term. The text is parsed and never evaluated as Python."""

import difflib
import keyword
import re
from collections.abc import Collection
from fractions import Fraction

from opcheck.errors import InputError
from opcheck.notation import limits
from opcheck.notation.tokens import Token, located, tokenize
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.statements import written_out
from opcheck.verifier.term import FALSE, FUNCTIONS, HALF, ONE, PI, TRUE, Term, call, make, num, var

CONSTANTS = {"pi": PI, "E": make("exp", ONE), "True": TRUE, "False": FALSE, "true": TRUE, "false": FALSE}

# name: (op, fewest arguments, most arguments or None)
_CALLS: dict[str, tuple[str, int, int | None]] = {
    **{name: (name, 1, 1) for name in FUNCTIONS},
    **{f"arc{name}": (f"a{name}", 1, 1) for name in ("sin", "cos", "tan")},
    **{name: (name.lower(), 2, None) for name in ("Min", "Max", "min", "max")},
    **{name: (name.lower(), 2, 2) for name in ("Eq", "Ne", "Lt", "Le", "Gt", "Ge", "Pow", "pow")},
    "And": ("and", 1, None), "Or": ("or", 1, None), "Not": ("not", 1, 1), "Abs": ("abs", 1, 1),
    "log": ("log", 1, 2), "ln": ("log", 1, 1), "sqrt": ("sqrt", 1, 1), "Rational": ("div", 1, 2),
    "Implies": ("implies", 2, 2), "Equivalent": ("equivalent", 2, 2),
}  # fmt: skip

_IF, _OR, _AND, _NOT, _BAR, _AMPERSAND, _TILDE, _COMPARE, _SUM, _PRODUCT, _SIGN, _POWER = range(12)
_COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
_JUNCTIONS = {"or": "or", "|": "or", "and": "and", "&": "and"}
_INFIX = {
    "if": _IF, "or": _OR, "and": _AND, "|": _BAR, "&": _AMPERSAND, **dict.fromkeys(_COMPARISONS, _COMPARE),
    "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "**": _POWER,
}  # fmt: skip
_PREFIX = {"not": _NOT, "~": _TILDE, "-": _SIGN, "+": _SIGN, "√": _POWER}


def parse(text: str) -> Term:
    """A formula whose value is a number."""
    return written_out(_Parser(text).whole(condition=False), {})


def parse_condition(text: str) -> Term:
    """A formula that is true or false, such as a parameter's range."""
    return written_out(_Parser(text).whole(condition=True), {})


def parse_statement(text: str, operators: Collection[str]) -> Term:
    """A condition that may call these operators. `Implies` and `Equivalent` are kept as they were written."""
    return _Parser(text, operators).whole(condition=True)


def parse_definition(text: str, operators: Collection[str]) -> Term:
    """A formula that may call these operators."""
    return _Parser(text, operators).whole(condition=False)


def name_problem(name: str) -> str | None:
    """Why this can't be the name of a variable or a parameter."""
    if name in _CALLS or name == "Piecewise":
        return f"{name} is a function: write {name}(...)"
    if re.fullmatch("[xy]{2,}", name):
        return f"unknown name {name}: did you mean {'*'.join(name)}?"
    if name.lower() in ("oo", "inf", "infinity", "nan", "zoo"):
        return f"{name} is not a real number; leave an unbounded side out, as in p > 0"
    if keyword.iskeyword(name) or not name.isidentifier() or name in CONSTANTS:
        return f"{name!r} can't name a parameter"
    return None


class _Parser:
    def __init__(self, text: str, operators: Collection[str] = ()) -> None:
        if len(text) > limits.MAX_CHARACTERS:
            raise InputError(f"the formula has {len(text):,} characters; the limit is {limits.MAX_CHARACTERS:,}")
        self.text, self.tokens, self.index = text, tokenize(text), 0
        self.nesting = self.calls = 0
        self.constants, self.operators = Evaluator(), operators

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def accept(self, text: str) -> bool:
        return self.next.text == text and bool(self.take())

    def error(self, token: Token, problem: str) -> InputError:
        return located(self.text, token.position, problem)

    def expect(self, text: str) -> None:
        if self.accept(text):
            return
        found, before = self.next, self.tokens[self.index - 1]
        operand = found.kind == "number" or found.text == "(" or (found.kind == "name" and found.text != "else")
        if operand and not keyword.iskeyword(found.text):
            raise self.error(found, f"an operator is missing: did you mean {before.text}*{found.text}?")
        what = repr(found.text) if found.text else "the end of the formula"
        raise self.error(found, f"expected {text!r} but found {what}" if text else f"unexpected {what}")

    def whole(self, condition: bool) -> Term:
        if self.next.kind == "end":
            raise InputError("the formula is empty")
        term = self.expression()
        self.expect("")
        return self.sorted(term, condition, self.tokens[0])

    def sorted(self, term: Term, condition: bool, where: Token) -> Term:
        if problem := limits.wrong_sort(term, condition):
            raise self.error(where, problem)
        return term

    def build(self, where: Token, op: str, *args: Term) -> Term:
        if problem := limits.misplaced(op, args):
            raise self.error(where, problem)
        if op in ("gt", "ge"):
            op, args = op.replace("g", "l"), args[::-1]
        return self.limited(where, make("pow", *args, HALF) if op == "sqrt" else make(op, *args))

    def limited(self, where: Token, term: Term) -> Term:
        if problem := limits.excess(term, self.constants):
            raise self.error(where, problem)
        return term

    def expression(self, weakest: int = _IF) -> Term:
        self.nesting, self.calls = self.nesting + 1, self.calls + 1
        # Each open call is a bracket or a level of the term, and both are limited.
        if self.nesting > limits.MAX_NESTING + 1 or self.calls > 2 * (limits.MAX_NESTING + 2):
            raise self.error(self.next, f"the formula nests more than {limits.MAX_NESTING} levels deep")
        left = self.operand()
        while (level := _INFIX.get(self.next.text, -1)) >= weakest:
            left = self.chain(left, level)
        self.nesting, self.calls = self.nesting - 1, self.calls - 1
        return left

    def chain(self, first: Term, level: int) -> Term:
        """Read every further operator of one precedence level."""
        start, parts, links = self.next, [first], []
        if level == _IF:
            return self.conditional(first)
        while _INFIX.get(self.next.text) == level:
            operator = self.take()
            self.nesting -= level != _POWER  # the operands of a chain lie side by side
            right = self.expression(_SIGN if level == _POWER else level + 1)
            self.nesting += level != _POWER
            if operator.text == "/":
                parts = [self.build(operator, "div", self.build(start, "mul", *parts), right)]
            elif level == _COMPARE:
                links.append(self.build(operator, _COMPARISONS[operator.text], parts.pop(), right))
                parts = [right]
            else:
                parts.append(self.build(operator, "neg", right) if operator.text == "-" else right)
        if level == _COMPARE:
            return self.build(start, "and", *links)
        op = _JUNCTIONS.get(start.text) or {_SUM: "add", _PRODUCT: "mul", _POWER: "pow"}[level]
        return self.build(start, op, *parts)

    def conditional(self, value: Term) -> Term:
        start, parts = self.next, []
        while self.accept("if"):
            parts += [value, self.expression(_OR)]
            self.expect("else")
            value = self.expression(_OR)
        return self.build(start, "piecewise", *parts, value, TRUE)

    def operand(self) -> Term:
        token = self.take()
        if token.text in _PREFIX:
            op = {"-": "neg", "+": "add", "√": "sqrt"}.get(token.text, "not")
            return self.build(token, op, self.expression(_PREFIX[token.text]))
        if token.kind == "number":
            return self.number(token)
        if token.text == "(":
            inner = self.expression()
            self.expect(")")
            return inner
        if token.kind != "name":
            what = repr(token.text) if token.text else "the end of the formula"
            raise self.error(token, f"expected a number, a name or '(' but found {what}")
        if token.text in self.operators:
            return self.limited(token, call(token.text, *(self.sorted(a, False, token) for a in self.arguments())))
        if token.text in CONSTANTS:
            return CONSTANTS[token.text]
        if self.next.text == "(" and len(token.text) > 1 and not re.fullmatch("[xy]+", token.text):
            return self.piecewise(token) if token.text == "Piecewise" else self.call(token)
        if problem := name_problem(token.text):
            raise self.error(token, problem)
        return var(token.text)

    def number(self, token: Token) -> Term:
        digits, _, exponent = token.text.lower().partition("e")
        if len(token.text) > limits.MAX_DIGITS or abs(int(exponent or 0)) + len(digits) > limits.MAX_DIGITS:
            raise self.error(token, f"this number has more than {limits.MAX_DIGITS:,} digits")
        return num(Fraction(token.text))

    def arguments(self) -> list[Term]:
        self.expect("(")
        args = [self.expression()]
        while self.accept(",") and self.next.text != ")":
            args.append(self.expression())
        self.expect(")")
        return args

    def call(self, name: Token) -> Term:
        if name.text not in _CALLS:
            close = difflib.get_close_matches(name.text.capitalize(), [*_CALLS, "Piecewise"], 1, 0.65)
            hint = f"did you mean {close[0]}?" if close else f"for a product, write {name.text}*(...)"
            raise self.error(name, f"unknown function {name.text}: {hint}")
        op, fewest, most = _CALLS[name.text]
        args = self.arguments()
        if not fewest <= len(args) <= (most or len(args)):
            wanted = f"{fewest} or more" if most is None else fewest if fewest == most else f"{fewest} or {most}"
            raise self.error(name, f"{name.text} takes {wanted} argument{'s' * (wanted != 1)}, not {len(args)}")
        if op == "log" and len(args) == 2:
            return self.build(name, "div", *(self.build(name, "log", a) for a in args))
        return self.build(name, "add" if op == "div" and len(args) == 1 else op, *args)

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
