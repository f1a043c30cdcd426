"""Lemmas as text. What a proof uses twice gets a name, so that the text is no larger than the proof."""

from __future__ import annotations

from collections import Counter
from itertools import count

from opcheck.present.coq.facts import CoqLemma, Fact, variables_of
from opcheck.present.coq.functions import arity_of
from opcheck.present.coq.parts import free_variables, unbound
from opcheck.present.coq.syntax import binders, bracketed, identifier, layout, names
from opcheck.verifier.term import Term

_SHORT_TERM = 5  # nodes
_SHORT_PROOF = 300  # characters
_SHORT_STATEMENT = 400  # nodes
_NOTHING = frozenset[Term]()


class _Terms:
    """Names for the larger terms. One with bound variables is a function of them."""

    def __init__(self, limit: int) -> None:
        self.lines: list[str] = []
        self.variables: set[Term] = set()
        self._limit, self._texts = limit, dict[tuple[Term, frozenset[Term]], tuple[int, str]]()

    def text(self, term: Term, level: int, bound: frozenset[Term] = _NOTHING) -> str:
        bound &= free_variables(term)
        if (term, bound) not in self._texts:
            self.variables |= free_variables(term) - bound
            inside = bound.union(unbound(term)[0])
            tightness, words = layout(term, lambda part, level: self.text(part, level, inside))
            if term.size > self._limit:
                name, parameters = f"t'{len(self.lines)}", variables_of(*bound)
                self.lines.append(f"let {name}{f' {binders(parameters)}' if bound else ''} := {words} in")
                tightness, words = (10, f"{name} {names(parameters)}") if bound else (0, name)
            self._texts[term, bound] = tightness, words
        return bracketed(*self._texts[term, bound], level)


class _Proof:
    """A shared fact is named just inside the innermost assumption that it needs."""

    def __init__(self, writer: Writer, body: Fact) -> None:
        self.writer, self.terms, self._numbers = writer, _Terms(_SHORT_TERM), count()
        self._uses, waiting = Counter([body]), [body]
        while waiting:
            for part in (part for part in waiting.pop().parts if isinstance(part, Fact)):
                self._uses[part] += 1
                waiting += [part] if self._uses[part] == 1 else []
        self._scopes: list[tuple[list[str], list[Fact]]] = [([], [])]  # lines, and the facts that they name
        self._depths: dict[Fact, int] = {}
        self._texts: dict[Fact, str] = {}
        last = self._text(body)
        self.lines = [*self.terms.lines, *self._scopes[0][0], last]

    def _text(self, fact: Fact) -> str:
        if fact in self._texts:
            return self._texts[fact]
        words = self._function(fact.supposed, fact) if fact.supposed else self._application(fact)
        if " " in words and (self._uses[fact] > 1 or (len(words) > _SHORT_PROOF and not fact.supposed)):
            lines, named = self._scopes[max((self._depths[a] for a in fact.assumptions), default=0)]
            self._texts[fact] = name = f"h'{next(self._numbers)}"
            lines.append(f"let {name} := {words} in")
            named.append(fact)
            return name
        return f"({words})" if " " in words else words

    def _application(self, fact: Fact) -> str:
        return " ".join([self._text(part) if isinstance(part, Fact) else self._leaf(part) for part in fact.parts])

    def _leaf(self, part: CoqLemma | Term) -> str:
        return self.terms.text(part, 9) if isinstance(part, Term) else self.writer.name(part)

    def _function(self, assumption: Fact, fact: Fact) -> str:
        name = self._texts[assumption] = f"h'{next(self._numbers)}"
        self._depths[assumption] = len(self._scopes)
        self._scopes.append(([], [assumption]))
        last = self._application(fact)
        lines, named = self._scopes.pop()
        for each in named:
            del self._texts[each]
        return f"fun {name} : {self.terms.text(assumption.statement, 199)} =>\n" + "\n".join([*lines, last])


class Writer:
    """Collects the text of each lemma that is named, after those that it needs."""

    def __init__(self) -> None:
        self.paragraphs: list[str] = []
        self._names: dict[CoqLemma, str] = {}

    def name(self, lemma: CoqLemma) -> str:
        if not lemma.name and lemma not in self._names:
            proof = lemma.tactic if lemma.body is None else f"exact (\n{self._term(lemma, lemma.body)})"
            name = f"step'{len(self._names)}"
            self.paragraphs.append(f"Lemma {name}{_binders(lemma)} : {_statement(lemma)}.\nProof. {proof}. Qed.")
            self._names[lemma] = name
        return lemma.name or self._names[lemma]

    def _term(self, lemma: CoqLemma, body: Fact) -> str:
        proof, (early, late) = _Proof(self, body), lemma.late
        premises = "".join(f" p'{k}" for k in range(early))
        spare = variables_of(*proof.terms.variables.difference(lemma.variables, late))  # any value will do
        lines = [f"fun{premises} {binders(late)} =>"] if late else []
        lines += [f"let {identifier(v.name)}{' (_ : R)' * arity_of(v)} := 0 in" for v in spare]
        return "\n".join([*lines, *proof.lines]) + premises

    def undo(self, length: int) -> None:
        """Forget all but the first paragraphs."""
        del self.paragraphs[length:]
        self._names = dict(list(self._names.items())[:length])


def _binders(lemma: CoqLemma) -> str:
    if lemma.propositions:
        return "".join(f" ({v.name} : {'Prop' if v in lemma.propositions else 'R'})" for v in lemma.variables)
    return f" {binders(lemma.variables)}" if lemma.variables else ""


def _statement(lemma: CoqLemma) -> str:
    """A tactic gets the statement written out, since it wouldn't look into a name."""
    is_long = lemma.body is not None and lemma.statement.size > _SHORT_STATEMENT
    terms = _Terms(_SHORT_TERM if is_long else lemma.statement.size)
    words = terms.text(lemma.statement, 200)
    return "\n".join([*terms.lines, words])
