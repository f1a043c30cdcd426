"""Read the arithmetic and the cases of LaTeX. What the print and the source would read differently is refused."""

import re
from collections.abc import Collection

from flint import arb

from opcheck.errors import InputError
from opcheck.notation.read import limits
from opcheck.notation.read.cases import UNDEFINED
from opcheck.notation.read.latex_cases import read_cases
from opcheck.notation.read.latex_logic import LINKS, Operand, Row, fold
from opcheck.notation.read.latex_tokens import tokenize_latex
from opcheck.notation.read.latex_words import ADVICE, BRACKETS, RELATIONS, ends_operand, starts_operand
from opcheck.notation.read.limits import Head
from opcheck.notation.read.pseudo_inverse import clamped
from opcheck.notation.read.reader import CALLS, CONSTANTS, DERIVED, MEMBERSHIPS, MIXED_SEPARATORS, Reader
from opcheck.notation.read.scope import Scope, skeleton
from opcheck.notation.read.sets import read_set
from opcheck.notation.read.sorts import INFINITY, NonTerm, Part
from opcheck.notation.read.tokens import REFUSED, Token
from opcheck.verifier.evaluate import Evaluator, Interval, enclosure
from opcheck.verifier.term import FALSE, ONE, PI, POINT_VARIABLES, TRUE, ZERO, Term, call, le, make, piecewise

EULER = CONSTANTS["E"]
_ATOMS: dict[str, Part] = {"euler": EULER, "∞": INFINITY, "true": TRUE, "false": FALSE, "undefined": UNDEFINED}
_OF_LISTS = ("min", "max", "median")
_LOOSE, _SUM, _PRODUCT = range(3)
_VISIBLE_SPACE = re.compile(r"~|\\(?:[\s;:>]|,\s*\\,|(?:en|med|thick)space|hfill|(?:text\w*|[mh]box)\s*\{\s)")


def _is_nonnegative(term: Term) -> bool:
    """Plainly so, on the unit square."""
    unit = Interval(arb(0), arb(1))
    value = Evaluator(dict.fromkeys(POINT_VARIABLES, unit)).value(term)
    return value is not None and bool(enclosure(value).low >= 0)


class LatexReader(Reader):
    def __init__(self, text: str, operators: Collection[str], scope: Scope, in_statement: bool) -> None:
        super().__init__(text, tokenize_latex(text, operators), operators, scope)
        self.in_statement, self.nesting = in_statement, 0
        self.known = {*POINT_VARIABLES, *scope.declared, "e"}  # the names that are surely numbers
        self.closer = ""  # a bar or a square bracket that ends what is being read, and so starts no factor
        self.has_doubtful_bar = False
        self.spaced_factor = 0  # the index of the latest factor that has a visible space before it, and no sign
        self.levels: dict[tuple[int, int], int] = {}  # how tightly the tokens from one index to another bind

    def unexpected(self, token: Token, wanted: str = "") -> InputError:
        if token.kind == "unknown" and re.fullmatch(r"\\?[a-zA-Z]+", token.typed):
            what = "macro" if token.typed.startswith("\\") else "word"
            if advice := ADVICE.get(token.typed.lstrip("\\")):
                return self.error(token, f"{token.typed} isn't read: {advice}")
            return self.error(token, f"unknown {what} {token.typed}: write out what it stands for")
        if token.text == "'":
            return self.error(token, REFUSED["'"])
        return super().unexpected(token, wanted)

    def clause(self, closer: str = "", commas: bool = False) -> Part:
        """Everything up to a closing bracket, a word such as "if", or the end of a cell."""
        outer, self.closer, first, row = self.closer, closer, self.index, Row([], [])
        while True:
            start = self.index
            term = read_set(self) if row.links and row.links[-1].text in MEMBERSHIPS else self.sum()
            row.operands.append(Operand(term, self.levels.get((start, self.index)) == _SUM))
            if self.next.text == ";" and closer in (")", "]", "\\}", "}"):
                self.tokens[self.index] = self.next._replace(text=",")
            if self.next.text not in LINKS and not (commas and self.next.text == ","):
                break
            if row.links and {row.links[-1].text, self.next.text} <= RELATIONS and self.spaced_factor > start:
                problem = r"this space may multiply, or start another comparison: write \cdot, or \text{ and }"
                raise self.error(self.tokens[self.spaced_factor], problem)
            row.links.append(self.take())
        if {",", ";"} <= {link.typed for link in row.links} and not row.is_condition:
            raise self.error(row.having([","])[-1], MIXED_SEPARATORS)
        if row.links:
            self.levels[first, self.index] = _LOOSE
        self.closer = outer
        return fold(self, row)

    def element(self) -> Part:
        outer, self.closer = self.closer, "["
        term, self.closer = self.sum(), outer
        return term

    def sum(self) -> Part:
        start, first, parts = self.next, self.index, list[Part]()
        while not parts or self.next.text in ("+", "-"):
            sign = self.take() if self.next.text in ("+", "-") else None
            part = self.product()
            parts.append(self.negative(sign, part) if sign and sign.text == "-" else part)
        if len(parts) > 1 or start.text == "-":
            self.levels[first, self.index] = _SUM
        return parts[0] if len(parts) == 1 else self.build(start, "add", *parts)

    def starts_factor(self) -> bool:
        return starts_operand(self.next) and self.next.text != self.closer and self.last.text != "end cases"

    def product(self) -> Part:
        start, first, parts = self.next, self.index, [self.factor()]
        while self.next.text in ("*", "/") or self.starts_factor():
            sign = self.take() if self.next.text in ("*", "/") else None
            if sign and sign.typed == "\\ast" and self.in_statement and self.operators:
                raise self.error(sign, r"\ast may be a product or an operator: write \cdot, or call the operator")
            if sign is None:
                self.check_juxtaposition(parts[-1])
            before, negative = self.last, sign is not None and self.accept("-")
            factor = self.build(before, "neg", self.factor()) if negative else self.factor()
            if factor.op == "tuple" and before.kind == "name":
                raise self.unknown_operator(before)
            if sign and sign.text == "/":
                if self.starts_factor():
                    raise self.ambiguous(self.next, r"\frac{a}{b c}", r"\frac{a}{b} c")
                parts = [self.build(sign, "div", self.build(start, "mul", *parts), factor)]
            else:
                parts.append(factor)
            self.levels[first, self.index] = _PRODUCT
        return parts[0] if len(parts) == 1 else self.build(start, "mul", *parts)

    def check_juxtaposition(self, before: Part) -> None:
        last, token = self.last, self.next
        if _VISIBLE_SPACE.search(self.text, last.position, token.position):
            self.spaced_factor = self.index
        if token.kind == "number" and last.text not in (")", "]", "\\}"):
            raise self.error(token, f"an operator is missing before {token.text}: write \\cdot, ^ or _")
        if last.kind == "number" and (written := re.match(r"[eE][-+]?[0-9]+", self.text[token.position :])):
            raise self.ambiguous(token, f"{last.text} \\cdot 10^{{{written[0][1:]}}}", f"{last.text} \\cdot e")
        numbers = r"\\[a-z]+\s*(\{\s*\d+\s*\}|\d)\s*(\{\s*\d+\s*\}|\d)"
        if before.op == "num" and token.text == "frac" and re.match(numbers, self.text[token.position :]):
            raise self.ambiguous(token, rf"{before} + \frac{{a}}{{b}}", rf"{before} \cdot \frac{{a}}{{b}}")
        if token.text == "|" and self.has_doubtful_bar:
            raise self.error(token, r"these bars can be paired in two ways: write \left| and \right|")
        is_parameter = before.op == "var" and before.name not in POINT_VARIABLES
        if is_parameter and (token.text, self.ahead(1).kind, self.ahead(2).text) == ("(", "name", ")"):
            raise self.unknown_operator(last)
        if (token.text, self.ahead(1).kind, self.ahead(2).text, self.ahead(3).kind) == ("(", "number", ")", "end"):
            raise self.error(token, r"this may be a factor or an equation's number: write \cdot, or leave it out")

    def factor(self) -> Part:
        self.nesting += 1
        if self.nesting > limits.MAX_NESTING + 1:
            raise self.too_deep()
        term = self.atom()
        if self.next.text in ("**", "_") and self.accept_plus():
            term = self.build(self.last, "max", term, ZERO)
        if self.next.text == "**":
            sign = self.take()
            if [self.ahead(steps).text for steps in (0, 1, 3, 4)] == ["{", "(", ")", "}"]:
                raise self.error(sign, "a superscript in brackets may be an iterate: for a power, leave them out")
            base, term = term, self.build(sign, "pow", term, exponent := self.script())
            if base.op == "var" and exponent.value == -1 and self.next.text == "(" and base.name not in self.known:
                raise self.error(
                    sign, rf"this may be an inverse function: write out its formula, or \frac{{1}}{{{base}}}"
                )
            if self.next.text == "**":
                raise self.ambiguous(self.next, "(a^b)^c", "a^{b^c}")
            if self.last.text == "1" and self.next.text == "/":
                raise self.ambiguous(self.last, "a^{1/b}", r"\frac{a}{b}")
        self.nesting -= 1
        return term

    def accept_plus(self) -> bool:
        """The positive part, (a)^+ or [a]_+."""
        for script in (["+"], ["{", "+", "}"]):
            if self.last.text in (")", "]", "\\}") and [self.ahead(1 + i).text for i in range(len(script))] == script:
                self.index += 1 + len(script)
                return True
        return False

    def script(self, of_fraction: bool = False) -> Term:
        """A macro's argument, a superscript or a subscript: a group, or else one symbol."""
        token = self.next
        if self.accept("{"):
            return self.sorted(self.group(token), False, token)
        if token.kind == "number" and len(token.text) > 1:
            if not (of_fraction and token.text.isdigit()):
                sign = self.last.typed
                raise self.ambiguous(token, f"{sign}{{{token.text}}}", f"{sign}{{{token.text[0]}}} {token.text[1:]}")
            self.tokens[self.index] = Token("number", token.text[1:], token.position + 1, token.text[1:])
            return self.number(token._replace(text=token.text[0]))
        if token.kind not in ("number", "name", "unknown") and token.text not in ("frac", "sqrt", "euler"):
            raise self.unexpected(token, "one symbol, or more in braces {...},")
        return self.sorted(self.atom(), False, token)

    def group(self, opening: Token) -> Part:
        inner = self.clause(BRACKETS[opening.text], commas=True)
        if opening.text == "{" and self.accept("over"):
            inner = self.build(opening, "div", inner, self.clause())
        self.expect(BRACKETS[opening.text])
        return inner

    def atom(self) -> Part:
        token = self.take()
        if token.kind == "number":
            return self.number(token)
        if token.kind == "name":
            return self.name(token)
        if token.kind == "function":
            return self.function(token)
        if token.text in _ATOMS:
            return _ATOMS[token.text]
        match token.text:
            case "frac":
                return self.build(token, "div", self.script(of_fraction=True), self.script(of_fraction=True))
            case "sqrt" if self.accept("["):
                return self.root(token, self.sorted(self.group(self.last), False, token), self.script())
            case "sqrt":
                return self.build(token, "sqrt", self.script())
            case "~":
                if not (inner := self.factor()).is_condition:
                    raise self.error(token, f"{token.typed} negates a condition; for a number, write 1 - x or the like")
                return self.build(token, "not", inner)
            case "cases":
                return read_cases(self, self.clause, token)
            case "|" | "|(":
                inner = self.group(token)
                self.has_doubtful_bar |= token.text == "|" and starts_operand(self.next) and self.next.text != "|"
                return self.build(token, "abs", inner)
            case "{":
                first, inner = self.index, self.group(token)
                self.check_braces(first)
                return inner
            case "(" | "[" | "\\{":
                inner = self.group(token)
                return NonTerm("finite", inner.args) if inner.op == "tuple" and token.text == "\\{" else inner
        raise self.unexpected(token, "a number, a name or a bracket")

    def root(self, token: Token, degree: Term, radicand: Term) -> Term:
        """An odd root of a negative number is real, though its fractional power is undefined."""
        exponent = self.build(token, "div", ONE, degree)
        power = self.build(token, "pow", radicand, exponent)
        if not degree.is_integer or degree.value % 2 == 0 or _is_nonnegative(radicand):
            return power
        return self.limited(token, piecewise((power, le(0, radicand)), (-((-radicand) ** exponent), TRUE)))

    def check_braces(self, first: int) -> None:
        """Braces don't show in print, where {x + y}^2 is x + y²."""
        level = self.levels.get((first, self.index - 1))
        before, after = self.tokens[first - 2], self.next
        tight = before.text == "/" or after.text == "**"
        in_product = tight or ends_operand(before) or starts_operand(after) or before.text in ("-", "*", "~")
        in_product |= before.kind == "function" or bool({before.text, after.text} & {"*", "/", "∧", "∨"})
        in_sum = in_product or bool({before.text, after.text} & {"+", "-", "and", "or", "=>", "<=>"})
        is_list = before.text in _OF_LISTS
        if level is not None and not is_list and {_PRODUCT: tight, _SUM: in_product, _LOOSE: in_sum}[level]:
            raise self.error(self.tokens[first - 1], "these braces group in the source but not in print: write (...)")

    def name(self, token: Token) -> Term:
        if token.text == "pi":
            return PI
        twins = [name for name in self.operators if skeleton(name) == skeleton(token.text)]
        if (token.text in twins or len(twins) == 1) and token.text not in self.variables:
            return self.applied(token, token.text if token.text in twins else twins[0])
        name = {"x_2": "x2", "y_2": "y2"}.get(token.text) or self.scope.meant_by(token.text)
        if self.in_statement and name in ("x_1", "y_1") and name not in self.scope.declared:
            name = name[0]
        return self.variable(token, name)

    def applied(self, token: Token, name: str) -> Term:
        """A call of an operator, of its inverse f^{-1} or of its pseudo-inverse f^{(-1)}."""
        is_pseudo = any(self.accept_all("**", "{", a, "-", "1", b, "}") for a, b in ("()", "[]"))
        is_inverse = is_pseudo or self.accept_all("**", "{", "-", "1", "}")
        self.expect("(")
        inner = self.group(self.last)
        if not is_inverse:
            arguments = inner.args if inner.op == "tuple" else (self.sorted(inner, False, token),)
            return self.limited(token, call(name, *arguments))
        if inner.op == "tuple":
            raise self.error(token, f"the inverse of {token.typed} takes one argument")
        value = self.sorted(inner, False, token)
        with self.pointing_at(token):
            value = clamped(name, value, self.scope) if is_pseudo else value
        return self.inverted(token, Term("operator", name=name), value)

    def accept_all(self, *texts: str) -> bool:
        is_next = all(self.ahead(steps).text == text for steps, text in enumerate(texts))
        self.index += len(texts) * is_next
        return is_next

    def function(self, token: Token) -> Term:
        op, scripts = token.text, dict[str, Term]()
        while self.next.text in ("**", "_") and self.next.text not in scripts:
            sign = self.take()
            scripts[sign.text] = self.script()
        power, base = scripts.get("**"), scripts.get("_")
        if power and power.value == -1 and op in ("sin", "cos", "tan"):
            op, power = f"a{op}", None
        if (base and op != "log") or (power and (power.value == -1 or op in _OF_LISTS)):
            raise self.error(token, f"{token.typed} has no single meaning with this superscript or subscript")
        if op in _OF_LISTS:
            if self.ahead(1).kind == "name" and self.ahead(2).text in ("in", ":") or self.ahead(2).typed == "\\mid":
                raise self.error(token, f"{token.typed} over a set isn't read: give the closed form")
            inner = self.atom()
            if inner.op not in ("tuple", "finite"):
                raise self.error(token, f"{token.typed} takes two or more arguments, as in {token.typed}(x, y)")
            return self.median(token, *inner.args) if op == "median" else self.build(token, CALLS[op][0], *inner.args)
        head: Head = "sqrt" if op == "root" else (DERIVED.get(op) or CALLS[op])[0]
        term = self.build(token, head, self.argument(token), *([base] if base else []))
        return self.build(token, "pow", term, power) if power else term

    def median(self, token: Token, a: Term, b: Term, *rest: Term) -> Term:
        if len(rest) != 1:
            raise self.error(token, f"{token.typed} takes three arguments")
        return self.limited(token, make("max", make("min", a, b), make("min", make("max", a, b), *rest)))

    def argument(self, function: Token) -> Term:
        """What a function applies to. Without brackets that is one factor, or an angle such as πx."""
        name, opening = function.typed, self.next
        is_angle = function.text in ("sin", "cos", "tan", "cot", "sec", "csc")
        bracketed = opening.text in BRACKETS
        factors = [self.atom() if bracketed else self.factor()]
        if bracketed and self.next.text == "**":
            raise self.ambiguous(self.next, f"({name}(a))^b", f"{name}(a^b)")
        while is_angle and not bracketed and not factors[-1].variables and self.next.kind == "name":
            factors.append(self.factor())
        after = self.ahead(1) if self.next.text in ("*", "/") else self.next
        if bracketed and opening.text != "{":
            doubtful = self.next.text == "(" and function.text not in ("exp", "abs", "root")
        else:
            divided = self.next.text == "/" or (self.next.text == "*" and is_angle and not factors[-1].variables)
            doubtful = (self.starts_factor() or divided) and after.kind != "function"
        if doubtful:
            sign = "/" if self.next.text == "/" else " "
            raise self.ambiguous(self.next, f"{name}(a{sign}b)", f"({name} a){sign}b")
        return self.build(function, "mul", *factors)
