"""An operator: a formula of some kind, with its range and what the catalogue says about it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from typing import Any

from opcheck.catalogue.members import Membership
from opcheck.catalogue.typical import typical_values
from opcheck.errors import InputError
from opcheck.notation.kind_names import with_article
from opcheck.notation.read.inputs import (
    about,
    check_in_range,
    parameters_of,
    read_argument,
    read_claim,
    read_conditions,
    read_definition,
    read_formula,
    read_values,
    within_limits,
)
from opcheck.notation.read.scope import Scope
from opcheck.notation.read.tokens import canonical_name
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.classes import CLASSES
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term, conjuncts, substitute
from opcheck.verifier.theorems import concrete


@dataclass(frozen=True, kw_only=True)
class Operator:
    """An operator or a family of them. It goes wherever a formula goes, and is certified there like one."""

    kind: str
    formula: str
    name: str | None = None
    where: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    description: str = ""
    source: str = ""
    _typical: tuple[tuple[str, str], ...] = ()
    _chosen: frozenset[str] = frozenset()  # parameters that the user named, as in hamacher:q
    _file: str = field(default="", compare=False)  # empty unless it comes from a user's folder
    _arbitrary: tuple[tuple[str, str], ...] = ()  # the operators that are its parameters, with their classes
    _assumptions: tuple[str, ...] = ()
    _theorems: str = field(default="", compare=False)  # a certificate, which is replayed before each use
    _membership: Membership | None = field(default=None, compare=False)  # to be checked once the range is known

    def __repr__(self) -> str:
        name = f" {self.name}" if self.name else ""
        where = f" where {', '.join(self.where)}" if self.where else ""
        arbitrary = f" for any {self._arbitrary_in_words}" if self._arbitrary else ""
        return f"<Operator {self.kind}{name}: {self.formula}{arbitrary}{where}>"

    def _repr_html_(self) -> str:
        from opcheck.notation.write.html import displayed, notebook_output, table
        from opcheck.notation.write.prose import definitions

        problem = Problem({self.kind: self._term}, self._conditions)
        facts = {
            self.name or "formula": displayed(definitions(problem)),
            "for any": escape(self._arbitrary_in_words),
            "assuming": escape(", ".join(self._assumptions)),
            "listed as": escape(with_article(self.kind)),
            "also called": escape(", ".join(self.aliases)),
            "description": escape(self.description),
            "source": escape(self.source),
        }
        return notebook_output(table((), ((f"<b>{escape(key)}</b>", value) for key, value in facts.items() if value)))

    @cached_property
    def _term(self) -> Term:
        scope = Scope(parameters_of(*self._conditions))
        given = read_definition(self.formula, dict(self._arbitrary), scope) if self._arbitrary else self.formula
        term = read_formula(self.kind, given, scope)
        scope.forgo_range()
        return term

    @cached_property
    def _assumed(self) -> tuple[Term, ...]:
        scope = Scope(parameters_of(*self._conditions))
        return tuple(read_claim(text, dict(self._arbitrary), scope) for text in self._assumptions)

    @property
    def _arbitrary_in_words(self) -> str:
        return ", ".join(f"{name}={kind}" for name, kind in self._arbitrary)

    @cached_property
    def _conditions(self) -> tuple[Term, ...]:
        return read_conditions(self.where)

    @property
    def parameters(self) -> tuple[str, ...]:
        """In alphabetical order, which is the order of the values in `name:1,2`."""
        return tuple(sorted(parameters_of(self._term, *self._conditions)))

    @property
    def typical(self) -> dict[str, str]:
        """A value in range for each parameter, so that `family.at(**family.typical)` is a typical member."""
        point = typical_values(self.parameters, self._conditions, read_values(dict(self._typical)))
        return {name: show(value) for name, value in point.items()}

    def at(self, /, *in_order: object, **by_name: object) -> Operator:
        """The member at these parameter values. A name in place of a value renames the parameter.

        A parameter that is an operator, such as a generator, takes a formula or an Operator.
        """
        scope = Scope()
        if self._arbitrary:
            in_order, by_name = self._in_order(in_order, by_name)
            if given := {name: by_name.pop(name) for name, _ in self._arbitrary if name in by_name}:
                return self.at(*in_order, **by_name)._member(given, self.name if not (in_order or by_name) else None)
        arguments = self._arguments(in_order, by_name.items(), scope)
        if not arguments:
            return self
        check_in_range(self._conditions, arguments, self.name or "")
        with about(self.name or self.formula):
            term = substitute(self._term, arguments)
            term = within_limits(term if term.has_operator else tidy(term))  # a generator stays as it is in its inverse
        narrowed = (substitute(condition, arguments) for condition in conjuncts(self._conditions))
        # A condition that tidies to True must stay as it is, or its other parameters would lose their range.
        conditions = [tidy(c) if tidy(c).variables == c.variables else c for c in narrowed if c.variables]
        conditions = list(dict.fromkeys([*conditions, *scope.take_range()]))
        used = parameters_of(term, *conditions)
        renamed = {old: new.name for old, new in arguments.items()}
        typical = {renamed.get(name, name): value for name, value in self._typical}
        member = replace(
            self,
            name=self._member_name(arguments),
            formula=show(term),
            where=tuple(map(show, conditions)),
            aliases=(),
            _assumptions=tuple(show(substitute(assumption, arguments)) for assumption in self._assumed),
            _theorems="",
            _membership=self._membership and self._membership.at(arguments),
            _typical=tuple((name, value) for name, value in typical.items() if name in used),
            _chosen=self._chosen.difference(arguments).union(parameters_of(*arguments.values())),
        )
        return member._with_term(term)

    def _in_order(
        self, values: tuple[object, ...], by_name: dict[str, object]
    ) -> tuple[tuple[object, ...], dict[str, object]]:
        """Values without a name go to the operators first."""
        waiting = [name for name, _ in self._arbitrary if name not in by_name]
        return values[len(waiting) :], by_name | dict(zip(waiting, values, strict=False))

    def _member(self, given: Mapping[str, object], family: str | None) -> Operator:
        owner, classes, scope = self.name or "the family", dict(self._arbitrary), Scope()
        if missing := [name for name in classes if name not in given]:
            raise InputError(f"a member of {owner} needs a formula for {missing[0]} too")
        formulas, conditions = {}, list(self._conditions)
        for name, value in given.items():
            with about(f"{name} of {owner}"):
                if isinstance(value, Operator):
                    value._require_member()
                    conditions, value = [*conditions, *value._conditions], value._term
                formulas[name] = formula = read_formula(classes[name], value, scope)
                if CLASSES[classes[name]].arity == 1 and "y" in formula.variables:
                    raise InputError(f"expected a formula in x alone, not {formula}")
                if CLASSES[classes[name]].slope and (formula.has_operator or "x" not in formula.variables):
                    raise InputError(f"expected a formula that varies with x and has no inverse in it, not {formula}")
        membership = Membership(owner, classes, formulas, self._assumed)
        term = within_limits(concrete(self._term, formulas))
        if not (parameters := parameters_of(*formulas.values(), *self._assumed)):
            membership.require()
        member = replace(
            unnamed(self.kind, term, dict.fromkeys([*conditions, *scope.take_range()]), source=self.source),
            name=family and f"{family}:" + ",".join(f"{name}={formula}" for name, formula in formulas.items()),
            description=self.description,
            _chosen=self._chosen.union(parameters_of(*formulas.values())),
            _membership=membership if parameters else None,
        )
        return member._with_term(term)

    def _require_member(self) -> None:
        if self._arbitrary:
            example = ",".join(f"{name}=FORMULA" for name, _ in self._arbitrary)
            raise InputError(
                f"{self.name or self.formula} is a whole family, for any {self._arbitrary_in_words}, "
                f"and here a member is needed: write {self.name or 'NAME'}:{example}"
            )

    def _with_term(self, term: Term) -> Operator:
        """Spare a second parse, whose limits the printed text may exceed where the user's own didn't."""
        self.__dict__["_term"] = term
        return self

    def to_dict(self) -> dict[str, Any]:
        """The operator as plain data, as `opcheck show --json` prints it."""
        arbitrary = {"any": dict(self._arbitrary), "assume": list(self._assumptions)} if self._arbitrary else {}
        return {
            "kind": self.kind,
            "name": self.name,
            "formula": self.formula,
            **arbitrary,
            "parameters": list(self.parameters),
            "where": list(self.where),
            "typical": self.typical,
            "aliases": list(self.aliases),
            "description": self.description,
            "source": self.source,
            "file": self._file or None,
        }

    def _arguments(
        self, in_order: tuple[object, ...], by_name: Iterable[tuple[str, object]], scope: Scope | None = None
    ) -> dict[str, Term]:
        owner, names = self.name or "the operator", self.parameters
        every = [*dict(self._arbitrary), *names]
        has = f"the parameter{'s' * (len(every) > 1)} {', '.join(every)}" if every else "no parameters"
        if len(in_order) > len(names):
            raise InputError(f"{owner} has {has}, but got {len(in_order)} value{'s' * (len(in_order) > 1)}")
        given = dict(zip(names, in_order, strict=False))
        for spelling, value in by_name:
            name = canonical_name(spelling)
            if name not in names:
                raise InputError(f"{owner} has {has}, but got a value for {spelling!r}")
            if name in given:
                raise InputError(f"{owner} got two values for {name}")
            given[name] = value
        return {name: read_argument(name, given[name], scope) for name in names if name in given}

    def _member_name(self, arguments: Mapping[str, Term]) -> str | None:
        """An operand that gives this member again, if there is a simple one."""
        if self.name is None or ":" in self.name:
            return None
        whole = len(arguments) == len(self.parameters)
        return f"{self.name}:" + ",".join(show(v) if whole else f"{n}={show(v)}" for n, v in arguments.items())


def unnamed(
    kind: str,
    term: Term,
    where: Iterable[Term] = (),
    *,
    typical: Mapping[str, str] | None = None,
    description: str = "",
    source: str = "",
) -> Operator:
    """An operator made from terms. Like a typed formula, it shares its parameters by name."""
    return Operator(
        kind=kind,
        formula=show(term),
        where=tuple(map(show, where)),
        description=description,
        source=source,
        _typical=tuple(sorted((typical or {}).items())),
    )._with_term(term)
