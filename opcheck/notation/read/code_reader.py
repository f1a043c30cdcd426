"""Read one expression of Python, C and their kin. It is parsed, never run, and where languages differ it is refused."""

import re
from collections.abc import Collection, Iterator, Sequence

from opcheck.errors import InputError
from opcheck.notation.read import limits
from opcheck.notation.read.code_functions import LIBRARY, LIBRARY_CONSTANTS, METHOD, NONE, Call
from opcheck.notation.read.left_side import name_variables
from opcheck.notation.read.limits import Head
from opcheck.notation.read.plain_reader import PlainReader
from opcheck.notation.read.reader import COMPARISONS, CONSTANTS
from opcheck.notation.read.scope import Scope
from opcheck.notation.read.sorts import NonTerm, Part
from opcheck.notation.read.tokens import REFUSED, Token, canonical_name, located
from opcheck.verifier.term import ONE, PI, POINT_VARIABLES, TRUE, ZERO, Term, piecewise

_TOKEN = re.compile(
    r"""(?P<space>(?<=;)[ \t]*//.*|\s+|\#.*|/\*.*?\*/)
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?P<suffix>\w*)
      | (?P<name>[^\W\d]\w*)
      | (?P<symbol>\*\*|\.[*/^]|===?|!==?|~=|[<>]=|<<|>>|<-|&&|\|\||::|//|\+\+|--|.)""",
    re.VERBOSE,
)
_SPELLINGS = {
    "&&": "and", "||": "or", "===": "==", "!==": "!=", "~=": "!=", "::": ".",
    ".*": "*", "./": "/", ".^": "**", "^": "**",
}  # fmt: skip
_REFUSED = {
    **REFUSED,
    **{sign: f"{sign} may change a variable: write one sign, or a space between the two" for sign in ("++", "--")},
    **{sign: f"{sign} shifts bits, which a formula can't" for sign in ("<<", ">>")},
}
# What comes before the expression: a name that it is assigned to, and the head of a function.
_HEAD = re.compile(
    r"""\s*(?:(?:[\w.<>,\[\]]+[ ]+){0,8}?[\w.]+\s*(?:=(?![=>])|<-)\s*)?
    (?:(?: lambda\s(?P<python>[^:]*):
         | (?:def\s+\w+|function(?:\s+\w+)?|@)\s*\((?P<named>[^()]*)\)(?:\s*->[^:()]+)?\s*:?
         | (?:[\w:]+[ ]+){1,6}[\w:]+\s*\((?P<typed>[^()]*)\)(?:\s*const)?(?=\s*\{)
         | (?:\w+(?=\([^()]*\)\s*=[^=>]))?\((?P<arrow>[\w\s,:]*)\)\s*(?:=>|->|=(?!=))
    )\s*(?P<brace>\{)?)?\s*(?:return\b)?""",
    re.VERBOSE,
)
# Signs of the language. C and its kin divide whole numbers, and compare a truth value in a < b < c.
_LIKE_C = re.compile(
    r"""[?;] | :: | && | \|\| | \bMath | (?<!\w)[0-9][0-9.]*[fFdD]\b
      | (?<![\w.])(?:math\.(?:[A-Z]|min|max|abs) | f(?:min|max|abs) | M[IA][NX]\( | (?:pow|exp|log|sqrt)f\()""",
    re.VERBOSE,
)
_LIKE_R = re.compile(r"\b(?:ifelse|pmin|pmax)\s*\(|<-\s*function|(?<![0-9])\.[*/^]")  # or MATLAB: there ^ is a power
_OF_ARRAYS = re.compile(r"\b(?:j?np|numpy|torch|tf)\.")
_AS_FLOAT = re.compile(r"astype\((?:np\.)?float(?:32|64)?\)")


def _tokens(text: str, start: int) -> Iterator[Token]:
    for match in _TOKEN.finditer(text, start):
        typed, place = match[0], match.start()
        if digits := match["number"]:
            if not re.fullmatch("[fFdD]?|_?f32|_?f64", match["suffix"]) or re.fullmatch("0[0-9]+", digits):
                raise located(text, place, f"{typed} is no decimal number; a product needs its *")
            yield Token("number", digits, place, typed)
        elif match["name"]:
            yield Token("name", canonical_name(typed), place, typed)
        elif typed in _REFUSED:
            raise located(text, place, _REFUSED[typed])
        elif typed == "^" and not _LIKE_R.search(text):
            raise located(text, place, "in most code ^ is an exclusive or: for a power, write ** or pow(a, b)")
        elif match["symbol"]:
            yield Token("symbol", _SPELLINGS.get(typed, typed), place, typed)
    yield Token("end", "", len(text.rstrip()))


def _is_whole(term: Part) -> bool:
    """Whether it has whole numbers for its only values, as far as its shape tells."""
    if term.op in ("add", "mul", "neg", "min", "max", "abs", "piecewise"):
        return all(_is_whole(part) for part in term.args if not part.is_condition)
    return isinstance(term, Term) and term.is_integer


class CodeReader(PlainReader):
    def __init__(self, text: str, operators: Collection[str], scope: Scope) -> None:
        super().__init__(text, [], operators, scope)
        self.is_like_c = bool(_LIKE_C.search(text))

    def whole(self, condition: bool, least_variables: int) -> Term:
        head = None if condition else _HEAD.match(self.text)
        self.tokens = list(_tokens(self.text, head.end() if head else 0))
        if head and (form := next((form for form in ("python", "named", "typed", "arrow") if head[form]), None)):
            name_variables(self, self.parameters(head[form], head.start(form)), least_variables)
        start, term = self.next, self.expression()
        self.accept(";", ",")
        if head and head["brace"]:
            self.expect("}")
        self.expect("")
        return self.sorted(term, condition, start)

    def parameters(self, text: str, position: int) -> list[Token]:
        """Their names, without their types."""
        if "=" in text or "*" in text:
            raise located(self.text, position, "the function must take just its variables, as in lambda a, b:")
        names = [word for part in text.split(",") for word in re.findall(r"\w+", part.partition(":")[0])[-1:]]
        return [Token("name", canonical_name(name), position, name) for name in names if name not in ("self", "cls")]

    def unexpected(self, token: Token, wanted: str = "") -> InputError:
        if token.text in ("=", "<-", "return") or self.last.text == ";" or (token.text == "if" and wanted):
            return self.error(token, "only one expression is read, and no statements: write each variable out in it")
        if self.last.text == ")" and self.tokens[self.index - 2].text in ("double", "float", "int"):
            return self.error(
                self.tokens[self.index - 2], "a cast isn't understood: leave it out if it changes no value"
            )
        if token.text == "[":
            return self.error(token, "an index isn't understood: write x and y for the entries")
        return super().unexpected(token, wanted)

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(self.next, text and f"'{text}'")

    def expression(self, weakest: int = 0) -> Part:
        value = super().expression(weakest)
        if weakest or not self.accept("?"):
            return value
        sign, self.nesting, self.calls = self.last, self.nesting + 1, self.calls + 1
        chosen = self.expression()
        self.expect(":")
        other = self.expression()
        self.nesting, self.calls = self.nesting - 1, self.calls - 1
        rest = other.args if other.op == "piecewise" else (other, TRUE)
        return self.build(sign, "piecewise", chosen, value, *rest)

    def check_link(self, links: Sequence[Token], left: Sequence[Part], right: Part, first: int) -> None:
        sign = links[-1]
        if sign.text in COMPARISONS:
            if len(links) > 1 and (self.is_like_c or _LIKE_R.search(self.text)):
                raise self.error(sign, "in C and MATLAB a < b < c compares a truth value with c: write a < b && b < c")
        elif sign.text in ("&", "|") and not self.is_like_c and not _LIKE_R.search(self.text):
            if compared := next((text for text in self.unbracketed(first) if text in COMPARISONS), None):
                problem = f"in Python {sign.text} binds more tightly than {compared}"
                raise self.error(sign, f"{problem}: write (a < b) {sign.text} (c < d)")
        elif sign.typed == "&&" and "|" in self.unbracketed(first):  # C and R differ
            raise self.ambiguous(sign, "(a | b) && c", "a | (b && c)")
        elif sign.text == "/" and self.is_like_c and all(p.is_condition or _is_whole(p) for p in (*left, right)):
            numbers = [token for token in self.tokens[first : self.index] if token.kind == "number"]
            if any(part.variables for part in (*left, right)) or all(number.typed.isdigit() for number in numbers):
                raise self.error(sign, "in C and Java a quotient of whole numbers is rounded: write 1.0/2 for a half")

    def unbracketed(self, first: int) -> Iterator[str]:
        """The tokens that have been read from this index on, outside any brackets."""
        depth = 0
        for token in self.tokens[first : self.index]:
            depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
            yield from [token.text] * (not depth)

    def power(self, base: Part) -> Term:
        first, term = self.index, super().power(base)
        exponent = term.args[1].args[0] if term.args[1].op == "neg" else term.args[1]
        if self.tokens[first].typed != "**" and exponent.op == "pow" and self.tokens[first + 1].text != "(":
            raise self.ambiguous(self.tokens[first], "(a^b)^c", "a^(b^c)")  # MATLAB and R differ
        return term

    def build(self, where: Token, head: Head, *args: Part) -> Term:
        """A truth value times a number is that number or 0. Among themselves, NumPy's truth values don't count."""
        if head == "mul" and not all(part.is_condition for part in args):
            args = tuple(
                piecewise((ONE, a), (ZERO, TRUE)) if isinstance(a, Term) and a.is_condition else a for a in args
            )
        return super().build(where, head, *args)

    def operand(self) -> Part:
        token = self.next
        if self.accept("!", "~"):
            if token.text == "~" and not (_OF_ARRAYS.search(self.text) or _LIKE_R.search(self.text)):
                raise self.error(token, "except on arrays, ~ flips the bits of a whole number: write not")
            inner = self.signed()
            if not inner.is_condition:
                raise self.error(token, f"{token.text} binds more tightly than a comparison: write {token.text}(a < b)")
            return self.build(token, "not", inner)
        if token.text in ("-", "+", "not"):
            return super().operand()
        value = self.primary()
        while self.accept("."):
            name = self.take()
            if cast := _AS_FLOAT.match(self.text, name.position):
                self.index += 3 + 2 * ("." in cast[0])
                value = self.applied(name, METHOD, "float", [value], False)
            elif name.kind == "name" and self.next.text == "(":
                value = self.called(name, METHOD, name.text, value)
            else:
                raise self.error(name, f"the attribute .{name.typed} isn't understood")
        return value

    def primary(self) -> Part:
        token = self.next
        if token.kind == "number":
            return self.number(self.take())
        if self.accept("(", "["):
            closing, parts = ")" if token.text == "(" else "]", [self.expression()]
            while self.accept(",") and self.next.text != closing:
                parts.append(self.expression())
            is_list = closing == "]" or len(parts) > 1 or self.last.text == ","
            self.expect(closing)
            return (
                NonTerm("tuple", tuple(self.sorted(p, p.is_condition, token) for p in parts)) if is_list else parts[0]
            )
        if token.kind != "name" or token.text in ("if", "return"):
            raise self.unexpected(token, "a number, a name or '('")
        if token.text in self.operators or token.text in ("Piecewise", "inverse"):
            return super().operand()
        return self.dotted(self.take())

    def dotted(self, token: Token) -> Part:
        """What starts with a name: a variable, a constant, or a call of a function."""
        is_variable = token.text in (self.variables or POINT_VARIABLES)
        if token.text in ("self", "this") and self.next.text == "." and self.ahead(2).text != "(":
            self.take()
            field = self.take()
            if field.text in (*POINT_VARIABLES, *self.variables):
                raise self.error(token, f"{token.text}.{field.text} is no argument: give the parameter another name")
            return self.variable(field._replace(typed=f"{token.text}.{field.typed}"), field.text)
        path = [token.typed]
        while not is_variable and self.next.text == "." and LIBRARY.fullmatch(".".join(path)):
            self.take()
            path.append(self.take().typed)
        library, name = ".".join(path[:-1]), path[-1]
        if self.next.text == "(" and not is_variable:
            return self.called(token, library, name)
        if library and name.lower() in LIBRARY_CONSTANTS:
            return LIBRARY_CONSTANTS[name.lower()]
        is_number = is_variable or token.text in self.scope.declared or len(name) == 1
        if library or (self.next.text == "." and not is_number):
            spelled = re.split(r"[^\w.:]", self.text[token.position :])[0]
            raise self.error(token, f"{spelled} isn't understood: write out what it stands for")
        known: dict[str, Part] = {**CONSTANTS, "M_PI": PI, "M_E": CONSTANTS["E"], "None": NONE}
        return known[token.text] if token.text in known else self.variable(token, token.text)

    def called(self, token: Token, library: str, name: str, *receiver: Part) -> Part:
        args, has_keyword, has_integer = dict(enumerate(receiver)), False, False
        self.expect("(")
        while not self.accept(")"):
            start, place = self.next, len(args)
            if start.kind == "name" and self.ahead(1).text == "=":
                with self.pointing_at(start):
                    place = Call(library, name, self.build).place_of(start.text)
                self.index, has_keyword = self.index + 2, True
            elif has_keyword:
                raise self.error(start, "an argument without a name can't follow one with a name")
            if place in args:
                raise self.error(start, f"{name} is given this argument twice")
            first, args[place] = self.index, self.expression()
            is_typed_whole = all(t.typed.isdigit() or t.kind == "symbol" for t in self.tokens[first : self.index])
            has_integer |= place == 1 and (is_typed_whole or has_keyword)
            if self.next.text != ")":
                self.expect(",")
            if start.text == "axis" and has_keyword and args.get(0, NONE).op != "tuple":
                raise self.error(start, f"{name} reduces one array along an axis: write np.{name[-3:]}imum(a, b)")
        return self.applied(
            token, library, name, [args.get(i, NONE) for i in range(max(args, default=0) + 1)], has_integer
        )

    def applied(self, token: Token, library: str, name: str, args: Sequence[Part], has_integer: bool) -> Part:
        with self.pointing_at(token):
            call = Call(library, name, lambda head, *parts: limits.built(head, parts, self.constants))
            return call.value(args, has_integer)
