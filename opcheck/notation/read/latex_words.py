"""The macros, environments and words that the reader of LaTeX knows, each with its token's kind and text."""

import re

from opcheck.notation.read.tokens import Token

_SYMBOLS = {
    "<=": "le leq leqslant leqq", ">=": "ge geq geqslant geqq", "<": "lt ngeq", ">": "gt nleq", "!=": "ne neq",
    ":=": "coloneqq coloneq triangleq equiv", "↦": "mapsto longmapsto", ":": "colon",
    "=>": "Rightarrow Longrightarrow implies to rightarrow longrightarrow",
    "<=>": "Leftrightarrow Longleftrightarrow iff leftrightarrow longleftrightarrow",
    "*": "cdot times ast cdotp", "/": "div slash", "∧": "wedge land", "∨": "vee lor", "~": "neg lnot",
    "in": "in", "not in": "notin", "∪": "cup", "∩": "cap", "minus": "setminus smallsetminus backslash", "∞": "infty",
    "\\{": "{ lbrace", "\\}": "} rbrace", "[": "lbrack", "]": "rbrack", "|": "vert mid", "|(": "lvert", "|)": "rvert",
    "frac": "frac dfrac tfrac cfrac nicefrac sfrac", "over": "over", "sqrt": "sqrt",
}  # fmt: skip
_FUNCTIONS = {
    "min": "min Min", "max": "max Max", "exp": "exp", "log": "log", "ln": "ln", "abs": "abs Abs", "tanh": "tanh",
    "sin": "sin", "cos": "cos", "tan": "tan tg", "cot": "cot ctg cotg", "sec": "sec", "csc": "csc cosec",
    "sinh": "sinh", "cosh": "cosh", "coth": "coth", "sech": "sech", "csch": "csch", "median": "med Med median",
    "asin": "arcsin asin", "acos": "arccos acos", "atan": "arctan atan arctg",
}  # fmt: skip
FUNCTIONS = {name: ("function", op) for op, names in _FUNCTIONS.items() for name in names.split()}
FUNCTIONS["sqrt"] = ("function", "root")
# Not read, and no product of letters either.
OTHER_FUNCTIONS = ("arccot", "arcsec", "lg", "sgn", "sign", "floor", "ceil", "sup", "inf", "lim", "mod", "erf")
_UNREAD = {
    "sup inf lim int iint sum prod bigvee bigwedge": "it binds a variable, so give the closed form",
    "ldots dots cdots": "write the formula for two arguments",
    "lfloor lceil floor ceil mod bmod sgn sign": "write its steps as cases",
    "mathbb mathds mathbbm": "write an indicator function as cases",
    "approx simeq sim": "a definition needs an equals sign",
    "cases": r"write \begin{cases} ... \end{cases}",
    "si sinon falls wenn sonst für se altrimenti": "write the cases in English, with if and otherwise",
}
ADVICE = {name: advice for names, advice in _UNREAD.items() for name in names.split()}
END_MARKS = ("\\square", "\\Box", "\\blacksquare", "\\qed", "\\qedsymbol", "\\diamond", "□", "■", "∎")
MACROS = {
    **FUNCTIONS,
    **{name: ("symbol", text) for text, names in _SYMBOLS.items() for name in names.split()},
    "forall": ("word", "for"),
    "&": ("word", "and"),
}
SIGNS = {*_SYMBOLS, *"+-()[],;._'", "**", "=="}
RELATIONS = {"<", "<=", ">", ">=", "==", "!=", "in", "not in"}
OPPOSITES = {"==": "!=", "in": "not in", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}

# The longer phrase goes first.
PHRASES = [
    (r"if\s+and\s+only\s+if|iff", ("symbol", "<=>")),
    (r"(?:else|otherwise),?\s+if", ("word", "else if")),
    (r"otherwise|elsewhere|else|o\.w|o/w|in\s+(?:all\s+|any\s+)?(?:the\s+)?other\s+cases?", ("word", "otherwise")),
    (r"if|when(?:ever)?|provided(?:\s+that)?|such\s+that|in\s+case", ("word", "if")),
    (r"for(?:\s+(?:all|any|each|every))?|where|with", ("word", "for")),
    (r"implies", ("symbol", "=>")),
    (r"not\s+in", ("symbol", "not in")),
    (r"not", ("symbol", "~")),
    *((word, ("word", word)) for word in ("and", "or")),
    *((word, ("symbol", word)) for word in ("in", "true", "false", "undefined")),
]
PHRASE = re.compile("|".join(f"(?P<p{i}>(?i:{p})(?![a-zA-Z]))" for i, (p, _) in enumerate(PHRASES)))

TEXTS = (
    "text", "textrm", "textit", "textnormal", "textup", "textsf", "mbox", "hbox", "emph",
    "mathrm", "mathit", "mathop", "operatorname", "ensuremath",
)  # fmt: skip
FONTS = ("\\bm", "\\mathbf", "\\boldsymbol", "\\mathsf", "\\mathcal", "\\textbf", "\\bf", "\\mathrm")
LAYOUT = {
    "displaystyle", "textstyle", "scriptstyle", "limits", "nolimits", "nonumber", "notag", "rm", "it", "xspace",
    "enspace", "thinspace", "medspace", "thickspace", "hfill", "strut", "mathstrut", "allowbreak", "linebreak",
    "smallskip", "medskip", "small", "footnotesize", "mathopen", "mathclose", "qedhere", "boxed", "deqn", "eqn",
}  # fmt: skip
CASES = ("cases", "dcases")
ENVIRONMENTS = (
    "array", "matrix", "aligned", "alignedat", "gathered", "split",
    "equation", "displaymath", "math", "align", "alignat", "eqnarray", "gather", "multline",
)  # fmt: skip
BRACKETS = {"(": ")", "[": "]", "\\{": "\\}", "{": "}", "|(": "|)", "|": "|"}


def starts_operand(token: Token) -> bool:
    starters = (*BRACKETS, "frac", "sqrt", "cases", "euler", "∞")
    return token.kind in ("name", "number", "function", "unknown") or token.text in starters


def ends_operand(token: Token) -> bool:
    return token.kind in ("name", "number") or token.text in (*BRACKETS.values(), "end cases", "euler", "∞", "ℝ")
