"""The paragraphs of prelude.v, and the statements of its lemmas as terms."""

import re
from collections.abc import Iterable
from pathlib import Path

from opcheck.present.coq.syntax import INFIX, NAMES
from opcheck.present.coq.terms import BINDERS, Head, denial, minus, node
from opcheck.verifier.term import FUNCTIONS, Term, call, num, var

FOR_READERS = (  # the definitions that statements use
    "If_then_else", "power", "inverse",
    "continuous_at", "jointly_continuous_at", "left_continuous_at", "right_continuous_at",
)  # fmt: skip
_HEAD = re.compile(r"^(?:Lemma|Definition|Ltac) (\w+)", re.M)
_LEVELS = {symbol: (level, right) for symbol, level, _, right in INFIX.values()}
_LEVELS |= {"-": _LEVELS["+"], "<>": _LEVELS["="], "<->": (95, 94)}
_OPS: dict[str, Head] = {"sqrt": "sqrt", "power": "power"}
_OPS |= {op: op for op in FUNCTIONS} | {name: op for op, name in NAMES.items()} | {v[0]: op for op, v in INFIX.items()}
_BINDERS = {word: op for op, word in BINDERS.items()}
_SOURCE = Path(__file__).with_name("prelude.v").read_text(encoding="utf-8")
PARAGRAPHS = {found[1]: part.strip() for part in _SOURCE.split("\n\n") if (found := _HEAD.search(part))}  # by name


def needed(texts: Iterable[str]) -> dict[str, str]:
    """The paragraphs that these texts name, and those that they name in turn."""
    words = {word for each in texts for word in _words(each)}
    chosen = []
    for name, paragraph in reversed(PARAGRAPHS.items()):
        if name in words:
            words |= _words(paragraph)
            chosen.append((name, paragraph))
    return dict(reversed(chosen))


def uses_coquelicot(names: Iterable[str]) -> bool:
    return not set(_HEAD.findall(_SOURCE.partition("From Coquelicot")[2])).isdisjoint(names)


def _words(source: str) -> set[str]:
    words = set(re.findall(r"\w+", re.sub(r"\(\*.*?\*\)", "", source, flags=re.S)))
    return words | {"If_then_else"} if "If" in words else words


def signature(name: str) -> tuple[tuple[Term, ...], Term]:
    """A lemma's variables and its statement."""
    ((binders, statement),) = re.findall(
        r"Lemma \w+(?: \{A : Type\})?((?:\s+\([^)]*\))*) :(.*?)\.\nProof", PARAGRAPHS[name], re.S
    )
    names = " ".join(re.findall(r"\(([^:]*):", binders)).split()
    tokens = re.findall(r"[\w']+|=>|<->|->|<=|<>|/\\|\\/|\S", statement)
    return tuple(map(var, names)), _expression(["", *reversed(tokens)], 200)


def _expression(tokens: list[str], level: int) -> Term:
    """Takes its tokens off the end of the list."""
    term = _operand(tokens)
    while tokens[-1] in _LEVELS and _LEVELS[tokens[-1]][0] <= level:
        symbol = tokens.pop()
        right = _expression(tokens, _LEVELS[symbol][1])
        if symbol == "<->":
            term = node("and", node("implies", term, right), node("implies", right, term))
        elif symbol == "<=" and term.op == "le":
            term = node("and", term, node("le", term.args[1], right))
        elif symbol == "<>":
            term = denial(node("eq", term, right))
        else:
            term = minus(term, right) if symbol == "-" else node(_OPS[symbol], term, right)
    return term


def _closed(tokens: list[str]) -> Term:
    """An expression, and the bracket or the word that ends it."""
    term = _expression(tokens, 200)
    tokens.pop()
    return term


def _operand(tokens: list[str]) -> Term:
    match token := tokens.pop():
        case "If":
            return node("if", _closed(tokens), _closed(tokens), _expression(tokens, 200))
        case "~":
            return denial(_expression(tokens, 75))
        case "-":
            return node("neg", _expression(tokens, 35))
        case _ if token in _BINDERS:
            names = []
            while (name := tokens.pop()) not in (",", "=>"):
                names.append(var(name))
            return node(_BINDERS[token], *names, _expression(tokens, 200))
    head, arguments = _atom(token, tokens), []
    while re.match(r"\(|(?!then$|else$)\w", tokens[-1]):
        arguments.append(_atom(tokens.pop(), tokens))
    if not arguments:
        return head
    if token in _OPS:
        return node(_OPS[token], *arguments)
    return call(token, *arguments) if token in PARAGRAPHS else node("call", head, *arguments)


def _atom(token: str, tokens: list[str]) -> Term:
    if token == "(":
        return _closed(tokens)
    if token in ("PI", "True", "False"):
        return node(_OPS[token])
    return num(int(token)) if token.isdigit() else var(token)
