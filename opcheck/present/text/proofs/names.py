"""Give a name to an expression that a proof repeats. One that differs only by x2 for x shares it, as A(x) and A(x2)."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping

from opcheck.notation.write.checked import spelled, unfolded
from opcheck.notation.write.sentences import Chain, Parts, chain
from opcheck.present.text.proofs.argument import Line, listed
from opcheck.verifier.printer import show
from opcheck.verifier.statements import arities
from opcheck.verifier.term import Term, call, replace, substitute, subterms, var

_LETTERS = "ABDHKLMPRW"
_SHORTEST, _LEAST_SAVING = 17, 40  # characters
_MOST = 5  # in one proof
_PRIMED = {"x2": "x", "y2": "y"}


def _terms(parts: Parts) -> Iterator[Term]:
    for part in parts:
        yield from part.terms if isinstance(part, Chain) else [part] if isinstance(part, Term) else []


def _mapped(parts: Parts, change: Callable[[Term], Term]) -> Parts:
    def mapped(part: Term | Chain) -> Term | Chain:
        return Chain(tuple(map(change, part.terms)), part.signs) if isinstance(part, Chain) else change(part)

    return tuple(part if isinstance(part, str) else mapped(part) for part in parts)


def _renaming(variables: Iterable[str]) -> dict[str, Term]:
    names = set(variables)
    return {primed: var(name) for primed, name in _PRIMED.items() if primed in names and name not in names}


def unprimed(parts: Parts) -> Parts:
    renaming = _renaming(name for term in _terms(parts) for name in term.variables)
    return _mapped(parts, lambda term: substitute(term, renaming))


def renamed(line: Line, names: Mapping[str, Term]) -> Line:
    """With other letters for some variables, in the words too. One that an instance replaces is not this line's."""

    def changed(before: str | Term | Chain, part: str | Term | Chain) -> str | Term | Chain:
        if isinstance(part, str):
            return re.sub(r"\w+", lambda word: names[word[0]].name if word[0] in names else word[0], part)
        return part if before == " in place of " else _mapped((part,), lambda term: substitute(term, names))[0]

    return Line(line.depth, *(tuple(map(changed, ("", *parts), parts)) for parts in (line.parts, line.title)))


def _pattern(term: Term) -> Term:
    return substitute(term, _renaming(term.variables))


def _occurrences(term: Term) -> Iterator[Term]:
    yield term
    for argument in term.args:
        yield from _occurrences(argument)


def _is_grouped(term: Term) -> bool:
    """The brackets in a sum of sums are a reason, which a name would hide."""
    return term.op == "add" and any(a.op == "add" for a in term.args)


class Names:
    """An expression keeps its letter throughout a document, and each proof that uses it says what it stands for."""

    def __init__(self, taken: Iterable[str]) -> None:
        initials = {name[0] for name in taken}
        self._free = [letter for letter in _LETTERS if letter not in initials]
        self._letters: dict[Term, str] = {}

    def applied(self, lines: list[Line]) -> list[Line]:
        """The lines were checked as they are, so they get names only if unfolding those gives them back."""
        definitions: dict[Term, Term] = {}
        terms = [term for line in lines for term in _terms((*line.title, *line.parts))]
        wholes = {term: term for term in terms}
        functions = (p.terms[0] for line in lines if "Let " in line.parts for p in line.parts if isinstance(p, Chain))
        moving = {f.args[1].name for f in functions if f.op == "call" and len(f.args) == 2}  # no name may hide these
        while len(definitions) < _MOST:
            bodies = [*(wholes[term] for term in terms), *definitions.values()]
            if not (pattern := self._most_repeated(bodies)):
                break
            if pattern not in self._letters:
                self._letters[pattern] = self._free.pop(0)
            uses = [t for t in subterms(*bodies) if t.size == pattern.size and _pattern(t) is pattern]
            outer = (name for name, body in definitions.items() if not set(uses).isdisjoint(subterms(body)))
            shown = moving.union(*(name.variables for name in outer))
            varying = sorted({v for use in uses for v in pattern.variables if v not in use.variables or v in shown})
            names = {use: self._name(pattern, use, varying) for use in uses}
            wholes, definitions = ({k: replace(t, names) for k, t in each.items()} for each in (wholes, definitions))
            definitions[self._name(pattern, pattern, varying)] = pattern
        if not definitions or any(unfolded(named, definitions) is not term for term, named in wholes.items()):
            return lines
        written = listed((chain(name, "=", definitions[name]),) for name in sorted(definitions, key=str))
        named = (
            Line(a.depth, _mapped(a.parts, wholes.__getitem__), _mapped(a.title, wholes.__getitem__)) for a in lines
        )
        return [Line(0, ("Write ", *spelled(written), ".")), *named]

    def _name(self, pattern: Term, use: Term, varying: list[str]) -> Term:
        arguments = (var(name if name in use.variables else f"{name}2") for name in varying)
        return call(self._letters[pattern], *arguments) if varying else var(self._letters[pattern])

    def _most_repeated(self, bodies: list[Term]) -> Term | None:
        terms = (t for whole in bodies for t in _occurrences(whole))
        counts = Counter(
            _pattern(t) for t in terms if t.size > 6 and not t.is_condition and t.op != "neg" and not _is_grouped(t)
        )
        named = set(self._letters.values())
        savings = {
            term: (count - 1) * (len(show(term)) - 4)
            for term, count in counts.items()
            if count > 1 and len(show(term)) >= _SHORTEST and (self._free or term in self._letters)
            if not arities(term) and named.isdisjoint(term.variables)
        }
        best = max(savings, key=savings.__getitem__, default=None)
        return best if best and savings[best] >= _LEAST_SAVING else None
