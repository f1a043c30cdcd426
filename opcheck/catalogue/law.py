"""A law: a statement with a name. The verifier's own properties are laws too."""

import re
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from opcheck.errors import InputError
from opcheck.notation.kind_names import with_article
from opcheck.notation.read.parser import parse_condition, parse_statement
from opcheck.notation.write.sentences import as_text, sentence
from opcheck.verifier.kinds import KINDS, OF_PAIRS
from opcheck.verifier.printer import show
from opcheck.verifier.syntax import is_name, read_statement
from opcheck.verifier.term import CONTINUITIES, Term, replace, subterms

KIND_OF_LETTER = {kind.letter: name for name, kind in KINDS.items()}
_CALLED = re.compile(r"(?<![\w\\])([A-Z]\d?|[fghkt]\d?)(?:\s*\\left|\s*\\[bB]igg?l?)?\(")
_NAME_SHAPE = re.compile(r"\w[-‐‑–\w '’]{0,59}")

# A description, then aliases. The statements are the verifier's.
_OF_THE_VERIFIER = {
    "NP": ("The left neutrality principle", "neutrality"),
    "IP": ("The identity principle", "identity"),
    "OP": ("The ordering property", "ordering"),
    "EP": ("The exchange principle", "exchange"),
    "CP": ("Contraposition for the negation 1 - x",),
    "TC": ("T-conditionality, or modus ponens", "T-conditionality", "modus ponens", "MP"),
    "MTC": ("Monotonicity of the generalized modus ponens",),
    "RP": ("The residuation principle", "residuation"),
    "gmp": ("G is the generalized modus ponens of T and I",),
    "natural_negation": ("N is the natural negation of I",),
    "SYM": ("Symmetry of a generalized modus ponens G",),
}
# Properties of a t-norm that can be asked of any operator.
_OF_ANY_OPERATOR = {
    "commutative": ("T1", "Commutativity", "commutativity"),
    "associative": ("T2", "Associativity", "associativity"),
    "continuous": ("continuous", "Joint continuity", "continuity"),
    "left-continuous": ("left-continuous", "Continuity from the left", "left-continuity"),
    "right-continuous": ("right-continuous", "Continuity from the right", "right-continuity"),
}


@dataclass(frozen=True, kw_only=True)
class Law:
    """A statement with a name, which goes wherever a statement goes. F and F2 in it stand for any operators."""

    kind: ClassVar[str] = "law"
    name: str
    statement: str
    aliases: tuple[str, ...] = ()
    description: str = ""
    source: str = ""
    _file: str = field(default="", compare=False)  # empty unless it comes from a user's folder
    _is_verifiers: bool = False

    def __repr__(self) -> str:
        return f"<Law {self.name}: {self._in_words}>"

    @cached_property
    def _term(self) -> Term:
        if self._is_verifiers:
            return read_statement(self.statement, {*KIND_OF_LETTER, "F"})
        return law_statement(self.statement)

    @property
    def _in_words(self) -> str:
        return as_text(sentence(self._term))

    @property
    def operators(self) -> tuple[str, ...]:
        """The names of the operators that it is about."""
        return operators_in(self._term)

    def to_dict(self) -> dict[str, Any]:
        """The law as plain data, as `opcheck show --json` prints it."""
        return {
            "name": self.name,
            "statement": self.statement,
            "operators": list(self.operators),
            "aliases": list(self.aliases),
            "description": self.description,
            "source": self.source,
            "file": self._file or None,
        }


def verifier_laws() -> Iterator[Law]:
    def law(name: str, statement: str, description: str = "", *aliases: str) -> Law:
        return Law(name=name, statement=statement, description=description, aliases=aliases, _is_verifiers=True)

    extras = {name: text for kind in KINDS.values() for name, text in kind.extras.items() if name not in CONTINUITIES}
    for name, statement in (extras | OF_PAIRS).items():
        yield law(name, statement, *_OF_THE_VERIFIER.get(name, ()))
    of_tnorms = {**KINDS["tnorm"].axioms, **KINDS["tnorm"].extras}
    for name, (original, *words) in _OF_ANY_OPERATOR.items():
        yield law(name, re.sub(r"\bT\b", "F", of_tnorms[original]), *words)
    for kind, definition in KINDS.items():
        for name, statement in definition.axioms.items():
            yield law(name, statement, f"An axiom of {with_article(kind)}")


def called_names(text: str) -> list[str]:
    """What a statement calls like an operator: a capital letter, or f, g, h, k or t, with at most a digit."""
    return [name for name in dict.fromkeys(_CALLED.findall(text)) if is_name(name)]


def operators_in(*terms: Term) -> tuple[str, ...]:
    return tuple(term.name for term in subterms(*terms) if term.op == "operator")


def renamed(statement: Term, names: Mapping[str, str]) -> Term:
    return replace(statement, {Term("operator", name=old): Term("operator", name=new) for old, new in names.items()})


def is_general(name: str) -> bool:
    """Whether this operator of a law stands for any."""
    return name[0] == "F"


def needs(names: Sequence[str]) -> str:
    """Operators as a law's user must give them."""
    kinds = {name: KIND_OF_LETTER.get(name[0]) for name in names}
    *rest, last = (f"{name} ({with_article(kind)})" if kind else name for name, kind in kinds.items())
    return " and ".join(filter(None, [", ".join(rest), last]))


def law_statement(given: object) -> Term:
    """A statement whose operators are known only by the way they are called."""
    if not isinstance(given, str):
        raise InputError(f'expected a statement as text, such as "T(x, y) <= x", not {reprlib.repr(given)}')
    statement = parse_statement(given, called_names(given))
    calls = [term for term in subterms(statement) if term.op == "call"]
    if not calls:
        raise InputError(f"a law must call an operator, such as T or I, and {show(statement)} calls none")
    for name in operators_in(statement):
        if {len(term.args) - 1 for term in calls if term.args[0].name == name} not in ({1}, {2}):
            raise InputError(f"{name} must be called with one argument throughout, or with two")
    return statement


def looks_like_law(text: str) -> bool:
    """Words, unless they are a statement such as `not False`."""
    if not _NAME_SHAPE.fullmatch(text) or not any(map(str.isalpha, text)) or text != text.strip():
        return False
    try:
        parse_condition(text)
    except InputError:
        return True
    return False


def check_law_name(name: object, what: str = "law") -> None:
    if not isinstance(name, str) or not looks_like_law(name):
        raise InputError(
            f"a {what}'s name must have at most 60 letters, digits, underscores, hyphens, apostrophes and spaces, "
            f"and not be a statement; {name!r} is no such name"
        )
