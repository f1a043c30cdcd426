"""The names of one question, so that its formulas, range and values agree on what each name means."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from opcheck.errors import InputError, OpcheckNotice
from opcheck.notation.read.tokens import GREEK_LETTERS, canonical_name
from opcheck.verifier.printer import show
from opcheck.verifier.term import POINT_VARIABLES, Term


def notify(message: str) -> None:
    warnings.warn(message, OpcheckNotice, stacklevel=1)


def skeleton(name: str) -> str:
    """What `alpha1` and `α_1` have in common: LaTeX writes both alike."""
    parts = re.findall(r"[^\W\d_]+|\d+", name)
    return canonical_name("".join(GREEK_LETTERS.get(part, part) for part in parts))


class Scope:
    """Read the values first, then the range, then the formulas, all with one scope."""

    def __init__(self, declared: Iterable[str] = ()) -> None:
        self.declared = set(declared)  # the names that have a value or a range
        self.has_euler = False
        self.classes: dict[str, str] = {}  # of the arbitrary operators
        self.formulas: dict[str, Term] = {}  # of the operators that were defined so far
        self._range: list[Term] = []
        self._spellings: dict[str, str] = {}
        self._spellings_of_setting: dict[str, str] = {}
        self._symbols: dict[str, tuple[object, str]] = {}

    def declare(self, names: Iterable[str]) -> None:
        self.declared.update(names)
        if self.has_euler and "e" in self.declared:
            raise InputError("e is both Euler's number and a parameter here; give the range of e first, or rename it")

    def imply(self, condition: Term) -> None:
        """Keep a condition on parameters that came with a formula."""
        self.declare(condition.variables)
        self._range.append(condition)

    def take_range(self) -> tuple[Term, ...]:
        """The conditions that came with what was read since the last call."""
        taken, self._range = tuple(dict.fromkeys(self._range)), []
        return taken

    def forgo_range(self) -> None:
        """For a reader that has nowhere to put a range."""
        if conditions := self.take_range():
            notify(f"the range {', '.join(map(show, conditions))} can't come with a formula here; give it separately")

    def end_setting(self) -> None:
        """The values and the range are read. They may spell a name as opcheck prints it, not as the formula does."""
        self._spellings_of_setting, self._spellings = self._spellings, {}

    def begin_formula(self) -> None:
        """Each formula has its own x and y."""
        for name in POINT_VARIABLES:
            self._spellings.pop(name, None)
            self._symbols.pop(name, None)

    def note_spelling(self, name: str, spelling: str) -> None:
        spelling = "λ" if spelling == "lambda" else name if spelling == "π" else unicodedata.normalize("NFC", spelling)
        if (known := self._spellings.get(name)) is None:
            self._spellings[name] = spelling
            other = self._spellings_of_setting.get(name, spelling)
            if other != spelling and canonical_name(other) == canonical_name(spelling):
                notify(f"{_told_apart(spelling, other)} are read as one parameter, {name}")
        elif known != spelling:
            raise InputError(
                f"{_told_apart(known, spelling)} would both be read as {name}: "
                "keep to one spelling if they are the same, and rename one if they are not"
            )

    def note_symbol(self, name: str, symbol: object, description: str) -> None:
        known, as_told = self._symbols.setdefault(name, (symbol, description))
        if known != symbol:
            both = f"two of {description}" if as_told == description else f"{as_told} and {description}"
            raise InputError(
                f"{both} are distinct symbols that would both be read as {name}: "
                "use one symbol if they are the same, and rename one if they are not"
            )

    def meant_by(self, name: str) -> str:
        """A name from LaTeX, as the range and the values write it."""
        twins = [other for other in self.declared if skeleton(other) == skeleton(name)]
        return twins[0] if len(twins) == 1 else name


@contextmanager
def scoped(scope: Scope | None) -> Iterator[Scope]:
    """The caller's scope, or else a new one, from which nobody takes a range."""
    yield (names := scope or Scope())
    if scope is None:
        names.forgo_range()


def _told_apart(*spellings: str) -> str:
    codes = (" ".join(f"U+{ord(c):04X}" for c in spelling if not c.isascii()) for spelling in spellings)
    return " and ".join(f"{s} ({code})" if code else s for s, code in zip(spellings, codes, strict=True))
